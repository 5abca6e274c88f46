#ifndef REGIONMG_AGGREGATES_HPP
#define REGIONMG_AGGREGATES_HPP

#include "RegionMG_StrongGraph.hpp"

namespace RegionMG::Details {

struct Aggregates {
  /// The aggregate of each row: below root.size() one of this rank's, and from there on one of
  /// `foreign`. It is -1 for a fixed row, and for one that smoothing alone solves.
  Buffer<int> ofRow;
  std::vector<int> root;  ///< A row of each aggregate.
  std::vector<Ref> foreign;
};

/// Groups rows along strong couplings. A root takes its neighbours and, if `aggressive`, theirs
/// too. With `acrossRanks`, a row that has strong neighbours on other ranks only may join one of
/// their aggregates. Collective.
Aggregates aggregate(const StrongGraph& graph, bool aggressive, bool acrossRanks);

}  // namespace RegionMG::Details

#endif
