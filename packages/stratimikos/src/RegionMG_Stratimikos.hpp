#ifndef REGIONMG_STRATIMIKOS_HPP
#define REGIONMG_STRATIMIKOS_HPP

#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <string>

#include "RegionMG_Error.hpp"

namespace RegionMG {

/// Adds a "Preconditioner Type" of this name to the builder; call it before the builder is given
/// its parameters. The sublist of that name in "Preconditioner Types" takes RegionMG's parameters,
/// and its "user data" may hold a "Layout", a Teuchos::RCP to a RegionLayout. The operator must
/// wrap a Tpetra::RowMatrix. Throws InputError if the builder already has the name.
///
/// It also adds the "Linear Solver Type" "RegionMG", which takes the fast path with that
/// preconditioner. Its sublist holds a "Solver Type", by default "RegionMG CG", and that Belos
/// solver's parameters.
void enableRegionMG(Stratimikos::DefaultLinearSolverBuilder& builder,
                    const std::string& name = "RegionMG");

}  // namespace RegionMG

#endif
