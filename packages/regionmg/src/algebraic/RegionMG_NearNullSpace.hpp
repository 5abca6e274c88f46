#ifndef REGIONMG_NEARNULLSPACE_HPP
#define REGIONMG_NEARNULLSPACE_HPP

#include <vector>

#include "RegionMG_Skeleton.hpp"

namespace RegionMG::Details {

/// The vectors that aggregation must reproduce, such as rigid-body modes, on the host.
struct NearNullSpace {
  /// Zero stands for the constant of each equation, which needs no storage.
  int count = 0;
  std::vector<double> values;  ///< `count` for each unknown or place in turn.

  /// The values at some places.
  NearNullSpace at(const std::vector<int>& places) const {
    NearNullSpace picked{count, {}};
    picked.values.reserve(places.size() * count);
    for (const std::size_t place : places)
      for (int m = 0; m < count; ++m) picked.values.push_back(values[place * count + m]);
    return picked;
  }
};

/// The unknowns that algebraic coarsening makes on one rank.
struct CoarseUnknowns {
  UnstructuredNodes nodes;
  NearNullSpace modes;
  std::vector<int> equations;  ///< Of each unknown; if empty, its position in its node.
};

}  // namespace RegionMG::Details

#endif
