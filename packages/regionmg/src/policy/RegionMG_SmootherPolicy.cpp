#include "RegionMG_SmootherPolicy.hpp"

namespace RegionMG::Details {
namespace {

/// A little over-relaxation smooths 5 and 7-point stencils better, and is safe if they are
/// symmetric.
constexpr double starOverRelaxation = 1.15;

}  // namespace

SmootherFamily chooseSmootherFamily(const SmootherMeasures& level) {
  if (level.plainSsamg) return SmootherFamily::SsamgL1Jacobi;
  // Ordered sweeps have too little parallelism for a device.
  if (level.onDevice) return SmootherFamily::Chebyshev;
  return level.asksForJacobi ? SmootherFamily::Jacobi : SmootherFamily::GaussSeidel;
}

SweepChoice chooseSweep(const SweepMeasures& level) {
  // A second pass over the skeleton saves iterations with several equations, and is cheap where the
  // skeleton holds only the seams of a 5 or 7-point stencil.
  return {level.star && level.symmetric ? starOverRelaxation : 1,
          level.equations > 1 || (level.star && !level.hasSparseEntries)};
}

}  // namespace RegionMG::Details
