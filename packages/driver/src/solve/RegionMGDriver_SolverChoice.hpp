#ifndef REGIONMGDRIVER_SOLVERCHOICE_HPP
#define REGIONMGDRIVER_SOLVERCHOICE_HPP

#include <Teuchos_ParameterList.hpp>
#include <optional>
#include <string>

#include "RegionMGDriver_Belos.hpp"
#include "RegionMGDriver_Penalties.hpp"

namespace RegionMG::Driver {

struct SolverChoice {
  Method method;
  std::optional<Method> fallback;  ///< Takes over if the method breaks down.
  bool negate = false;             ///< Solve -A x = -b, because Belos wants positive operators.
  std::string reason;              ///< Why "auto" chose the method.
  bool wantsStencils = false;      ///< It iterates with the preconditioner's systemOperator().
  Penalties penalties;
};

/// Throws InputError unless this is a value for --solver.
void requireSolverName(const std::string& name);

/// Turns --solver into a method for A with the preconditioner M, built from these parameters.
/// Collective.
SolverChoice chooseSolver(const std::string& name, const RCP<const Matrix>& A, const Operator& M,
                          const Teuchos::ParameterList& params);

/// The choice on the fast path: "auto" iterates with systemOperator(), by the fused CG where it
/// chose CG. That one does not show x as it goes, so it is not taken if x is to be watched.
SolverChoice onFastPath(SolverChoice choice, bool watchesX);

}  // namespace RegionMG::Driver

#endif
