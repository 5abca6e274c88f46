#ifndef REGIONMG_SMOOTHERPOLICY_HPP
#define REGIONMG_SMOOTHERPOLICY_HPP

/// The smoother that "auto" picks for a level, and its damping. RegionMG_RegionPolicy.hpp says what
/// Gauss-Seidel solves at once in each region.
namespace RegionMG::Details {

/// Undamped Jacobi does not smooth a Laplacian's highest mode at all.
constexpr double usualJacobiDamping = 0.7;

/// The SSAMG paper's factor for l1-Jacobi, whose divisor is about twice a Laplacian's diagonal.
constexpr double ssamgL1Damping = 1.5;

struct SmootherMeasures {
  bool onDevice = false;
  bool asksForJacobi = false;  ///< By "relaxation: type".
  bool plainSsamg = false;     ///< SSAMG coarsens all rows, and no "relaxation: type" is given.
};

enum class SmootherFamily { SsamgL1Jacobi, Chebyshev, Jacobi, GaussSeidel };

SmootherFamily chooseSmootherFamily(const SmootherMeasures& level);

struct SweepMeasures {
  bool star = false;  ///< The stencil has 5 or 7 points.
  bool symmetric = false;
  int equations = 1;
  bool hasSparseEntries = false;
};

/// How Gauss-Seidel sweeps. The defaults are the textbook's.
struct SweepChoice {
  double pointDamping = 1;        ///< Inside boxes.
  bool skeletonBothWays = false;  ///< Each sweep passes over the skeleton forward and back.
};

SweepChoice chooseSweep(const SweepMeasures& level);

}  // namespace RegionMG::Details

#endif
