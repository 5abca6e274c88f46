#ifndef REGIONMG_LEVELPLAN_HPP
#define REGIONMG_LEVELPLAN_HPP

#include <set>
#include <vector>

namespace RegionMG::Details {

enum class Skipped { None, Some, All };

/// What the survey and the coarsening of a level tell its smoother.
struct LevelPlan {
  /// For each unknown that this rank owns in the skeleton, whether classical coarsening keeps it.
  /// Empty under any other method.
  std::vector<char> coarsePoints;
  /// For each box: the axis that is best for lines, and whether "auto" solves them.
  std::vector<int> strongAxes;
  std::vector<char> wantsLines;
  std::vector<char> wantsIlu;  ///< Whether "auto" takes ILU instead.

  // From SSAMG.
  bool allSsamg = false;              ///< It coarsens all rows of the level.
  std::vector<double> jacobiWeights;  ///< For each box; zero or missing for others' boxes.
  Skipped skipped = Skipped::None;    ///< Over all ranks.
  std::set<int> skippedRegions;       ///< Those of this rank that are not relaxed.
};

}  // namespace RegionMG::Details

#endif
