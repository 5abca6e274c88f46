#ifndef REGIONMG_SSAMGPOLICY_HPP
#define REGIONMG_SSAMGPOLICY_HPP

#include <array>

#include "RegionMG_Factories.hpp"

/// The choices of SSAMG, after Magri, Falgout and Yang: each part is coarsened along one axis at a
/// time.
namespace RegionMG::Details {

/// The factory: the axis of least spacing, with one-sided weights at the part's boundary.
BoxChoice coarsenFinestAxis(const BoxInfo& box);

/// What SSAMG does with one part on one level.
struct SsamgStep {
  std::array<double, 3> spacing;  ///< The metric W; infinite along axes that cannot be coarsened.
  double jacobiWeight;
  bool maySkipRelaxation;  ///< False once per full coarsening.
  /// An axis has run out of layers while it is still far the strongest, so that Jacobi cannot
  /// smooth the part.
  bool stuck;

  static constexpr const char* whyStuck = "a region has run out of layers along its strong axis";
};

/// One part's metric W, from level to level. It starts as sqrt(max c / c), with c the sum of the
/// part's couplings along an axis, and doubles along the axis that is coarsened.
class SsamgPart {
 public:
  explicit SsamgPart(const std::array<double, 3>& couplings);

  /// Call it for each level in turn, with the axes that have more than two layers there.
  SsamgStep step(const std::array<bool, 3>& hasLayers);

 private:
  std::array<double, 3> spacing_ = {};
  unsigned coarsened_ = 7;  ///< The axes, one bit each, since the part was last relaxed.
};

}  // namespace RegionMG::Details

#endif
