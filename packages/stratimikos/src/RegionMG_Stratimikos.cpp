#include "RegionMG_Stratimikos.hpp"

#include "RegionMG_ThyraFactories.hpp"

namespace RegionMG {

void enableRegionMG(Stratimikos::DefaultLinearSolverBuilder& builder, const std::string& name) {
  const Teuchos::RCP<const Teuchos::ParameterList> known = builder.getValidParameters();
  if (name == "None" || known->sublist("Preconditioner Types").isSublist(name))
    throw InputError("the builder already has a preconditioner named \"" + name + '"');
  builder.setPreconditioningStrategyFactory(Details::preconditionerStrategy(), name);
  if (!known->sublist("Linear Solver Types").isSublist("RegionMG"))
    builder.setLinearSolveStrategyFactory(Details::solverStrategy(), "RegionMG");
}

}  // namespace RegionMG
