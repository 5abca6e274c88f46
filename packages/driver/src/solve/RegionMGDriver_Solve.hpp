#ifndef REGIONMGDRIVER_SOLVE_HPP
#define REGIONMGDRIVER_SOLVE_HPP

#include <iosfwd>
#include <string>
#include <vector>

#include "RegionMGDriver_SolverChoice.hpp"

namespace RegionMG::Driver {

/// The norm-wise backward error is |b - A x|₂ / (|b|₂ + |A|∞ |x|₂).
struct BackwardError {
  double matrixNorm = 0;  ///< |A|∞.
  bool stopOnIt = false;  ///< The tolerance is for it, not for the relative residual.
};

struct Solution {
  RCP<Vector> x;
  bool converged = false;
  int iterations = 0;
  double relativeResidual = 1;  ///< Recomputed with the matrix.
  double backwardError = 1;
  std::vector<double> history = {1};  ///< Relative residuals; the last is the recomputed one.
  std::string solver;                 ///< The method that ran last.
  std::string observation;            ///< What went wrong, if it did not converge.
};

/// Solves from x = 0 until the true residual meets the tolerance. Where a method's own recurrence
/// stops it too early, it starts again on the true residual. Each iteration is logged as it
/// happens. If penalty rows swamp b, the tolerance is for the system that takeOut() leaves.
/// Collective.
Solution solve(const Equation& equation, const SolverChoice& choice, const Limits& limits,
               std::ostream& log, const BackwardError& backward = {});

}  // namespace RegionMG::Driver

#endif
