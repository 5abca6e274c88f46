#ifndef REGIONMGDRIVER_BELOS_HPP
#define REGIONMGDRIVER_BELOS_HPP

#include <functional>
#include <string>

#include "RegionMGDriver_Types.hpp"

namespace RegionMG::Driver {

struct Method {
  enum class Kind { Cg, FusedCg, Gmres, FlexibleGmres, BiCgStab, FixedPoint, Named };
  Kind kind = Kind::Cg;
  std::string belosName;  ///< For Named: what Belos::SolverFactory is asked for.

  std::string name() const;

  /// Whether x is up to date after every iteration, and a Progress can stop the method.
  bool isStepwise() const {
    return kind == Kind::Cg || kind == Kind::BiCgStab || kind == Kind::FixedPoint;
  }
};

/// A x = b, with M as the preconditioner on the right.
struct Equation {
  RCP<const Operator> A;
  RCP<const Operator> M;
  RCP<const Vector> b;
  RCP<const Operator> stencils = Teuchos::null;  ///< M's systemOperator(), to iterate with.
};

struct Limits {
  double tolerance = 1e-8;  ///< Relative to b.
  int maxIterations = 500;
};

struct Pass {
  int iterations = 0;
  std::string breakdown;  ///< Why the method could not go on, if it could not.
};

/// Hears of iterations 1, 2, ... with the norm of the residual as the method knows it. Returns
/// true to stop a stepwise method.
using Progress = std::function<bool(int iteration, double residualNorm)>;

/// Throws InputError unless Belos::SolverFactory knows the name, with RegionMG's solvers added.
void requireBelosSolver(const std::string& name);

/// Runs one Belos method on an x that is zero, until the method itself believes that it is done.
/// Of the Named methods only the GMRES managers report progress; Belos has no hook in the others.
Pass runBelos(const Method& method, const Equation& equation, const RCP<Vector>& x,
              const Limits& limits, const Progress& progress);

}  // namespace RegionMG::Driver

#endif
