#ifndef REGIONMG_FORESTSUMMARY_HPP
#define REGIONMG_FORESTSUMMARY_HPP

#include "RegionMG_Forest.hpp"
#include "RegionMG_Summary.hpp"

namespace RegionMG {

/// A level's rows are those that it smooths, and only the coarsest stores nonzeros. Regions are
/// trees, and the operator complexity is the cells of all levels over the leaves.
struct ForestSummary : Summary {
  long long cells = 0;  ///< Leaves.
  PartitionModel partition;
};

std::ostream& operator<<(std::ostream& out, const ForestSummary& summary);

}  // namespace RegionMG

#endif
