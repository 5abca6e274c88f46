#ifndef REGIONMG_SSAMG_HPP
#define REGIONMG_SSAMG_HPP

#include "RegionMG_CoarseningSettings.hpp"
#include "RegionMG_LevelPlan.hpp"
#include "RegionMG_Survey.hpp"

/// SSAMG, after Magri, Falgout and Yang: each part is coarsened along one axis at a time.
namespace RegionMG::Details {

/// The factory: the axis of least spacing, with one-sided weights at the part's boundary.
BoxChoice coarsenFinestAxis(const BoxInfo& box);

/// Each part's metric W, from level to level. It starts as sqrt(max c / c), with c the sum of the
/// part's couplings along an axis, and doubles along the axis that is coarsened.
class SsamgMetric {
 public:
  /// Call it with each level in turn, from the finest. Returns W for each box, infinite along an
  /// axis that the part cannot coarsen. For SSAMG's parts it notes in the plan their Jacobi weights
  /// and, if asked, that they skip relaxation. Returns nothing if a part has run out of layers
  /// along an axis that is still far the strongest, since Jacobi could not smooth it. Collective.
  std::optional<std::vector<std::array<double, 3>>> step(const RegionMatrix& A,
                                                         const Survey& survey,
                                                         const CoarseningSettings& settings,
                                                         LevelPlan& plan);

 private:
  struct Part {
    std::array<double, 3> spacing;
    unsigned coarsened;  ///< The axes, one bit each, since the part was last relaxed.
  };

  std::vector<Part> parts_;  ///< Per box.
};

}  // namespace RegionMG::Details

#endif
