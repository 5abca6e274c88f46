#ifndef REGIONMG_SSAMG_HPP
#define REGIONMG_SSAMG_HPP

#include "RegionMG_CoarseningSettings.hpp"
#include "RegionMG_LevelPlan.hpp"
#include "RegionMG_SsamgPolicy.hpp"
#include "RegionMG_Survey.hpp"

namespace RegionMG::Details {

/// Follows SSAMG's metric W for this rank's boxes from level to level, and settles its choices
/// between the ranks.
class SsamgMetric {
 public:
  /// Call it with each level in turn, from the finest. Returns W for each box, infinite along an
  /// axis that the part cannot coarsen. For SSAMG's parts it notes in the plan their Jacobi weights
  /// and, if asked, that they skip relaxation. Returns nothing if one of them is stuck. Collective.
  std::optional<std::vector<std::array<double, 3>>> step(const RegionMatrix& A,
                                                         const Survey& survey,
                                                         const CoarseningSettings& settings,
                                                         LevelPlan& plan);

 private:
  std::vector<SsamgPart> parts_;  ///< Per box.
};

}  // namespace RegionMG::Details

#endif
