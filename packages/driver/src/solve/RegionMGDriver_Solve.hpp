#ifndef REGIONMGDRIVER_SOLVE_HPP
#define REGIONMGDRIVER_SOLVE_HPP

#include <iosfwd>
#include <string>
#include <vector>

#include "RegionMGDriver_SolverChoice.hpp"

namespace RegionMG::Driver {

struct Solution {
  RCP<Vector> x;
  bool converged = false;
  int iterations = 0;
  double relativeResidual = 1;        ///< Recomputed with the matrix.
  std::vector<double> history = {1};  ///< Relative residuals; the last is the recomputed one.
  std::string solver;                 ///< The method that ran last.
  std::string observation;            ///< What went wrong, if it did not converge.
};

/// Solves from x = 0 until the true residual meets the tolerance. Where a method's own recurrence
/// stops it too early, it starts again on the true residual. Each iteration is logged as it
/// happens. Collective.
Solution solve(const Equation& equation, const SolverChoice& choice, const Limits& limits,
               std::ostream& log);

}  // namespace RegionMG::Driver

#endif
