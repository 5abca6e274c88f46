#ifndef REGIONMG_DIRECTSOLVER_HPP
#define REGIONMG_DIRECTSOLVER_HPP

#include "RegionMG_Smoother.hpp"

namespace RegionMG::Details {

/// Amesos2's name for a solver. "auto" and "Klu" mean KLU2.
std::string amesosName(const std::string& name);

/// Whether Amesos2 has a solver of this name.
bool isDirectSolverName(const std::string& name);

/// Factors the assembled level with Amesos2, on one rank. As a smoother it is exact, and ignores
/// the guess. A singular level is solved too, for compatible right-hand sides. Collective.
std::unique_ptr<Smoother> makeDirectSolver(const RegionMatrix& A, const std::string& name,
                                           const Teuchos::ParameterList& params);

}  // namespace RegionMG::Details

#endif
