#ifndef REGIONMG_LEVELPLAN_HPP
#define REGIONMG_LEVELPLAN_HPP

#include <vector>

namespace RegionMG::Details {

/// What the survey and the coarsening of a level tell its smoother.
struct LevelPlan {
  /// For each unknown that this rank owns in the skeleton, whether classical coarsening keeps it.
  /// Empty under any other method.
  std::vector<char> coarsePoints;
  /// For each box: the axis that is best for lines, and whether "auto" solves them.
  std::vector<int> strongAxes;
  std::vector<char> wantsLines;
};

}  // namespace RegionMG::Details

#endif
