#ifndef REGIONMG_CGCONTROL_HPP
#define REGIONMG_CGCONTROL_HPP

#include <functional>

namespace RegionMG::Details {

/// Both functions take an iteration, from 0, and the 2-norm of its residual.
struct CgControl {
  int maxIterations;
  /// It may be asked several times for one iteration, as the true residual replaces the estimate.
  std::function<bool(int, double)> isSmallEnough;
  std::function<void(int, double)> observe;  ///< Once per iteration; may be empty.
  /// Called first if penalty rows are taken out, with the norm of the right-hand side that is left.
  std::function<void(double)> observeReduced = {};
};

struct CgResult {
  /// OutOfIterations also ends a solve whose true residual has stopped falling.
  enum class Outcome { Converged, OutOfIterations, Breakdown };

  Outcome outcome;
  int iterations;
  double residualNorm;       ///< Of the true residual.
  int singleIterations = 0;  ///< Those that ran on 32-bit vectors.
};

}  // namespace RegionMG::Details

#endif
