#ifndef REGIONMG_LEVELPLAN_HPP
#define REGIONMG_LEVELPLAN_HPP

#include <vector>

namespace RegionMG::Details {

/// What the coarsening of a level tells its smoother.
struct LevelPlan {
  /// For each unknown that this rank owns in the skeleton, whether classical coarsening keeps it.
  /// Empty under any other method.
  std::vector<char> coarsePoints;
};

}  // namespace RegionMG::Details

#endif
