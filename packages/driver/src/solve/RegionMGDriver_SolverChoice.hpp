#ifndef REGIONMGDRIVER_SOLVERCHOICE_HPP
#define REGIONMGDRIVER_SOLVERCHOICE_HPP

#include <Teuchos_ParameterList.hpp>
#include <optional>
#include <string>

#include "RegionMGDriver_Belos.hpp"

namespace RegionMG::Driver {

struct SolverChoice {
  Method method;
  std::optional<Method> fallback;  ///< Takes over if the method breaks down.
  bool negate = false;             ///< Solve -A x = -b, because Belos wants positive operators.
  std::string reason;              ///< Why "auto" chose the method.
};

/// Throws InputError unless this is a value for --solver.
void requireSolverName(const std::string& name);

/// Turns --solver into a method for A with the preconditioner M, built from these parameters.
/// Collective.
SolverChoice chooseSolver(const std::string& name, const RCP<const Matrix>& A, const Operator& M,
                          const Teuchos::ParameterList& params);

}  // namespace RegionMG::Driver

#endif
