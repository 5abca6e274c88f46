#ifndef REGIONMGFOREST_PARAMETERS_HPP
#define REGIONMGFOREST_PARAMETERS_HPP

#include <Teuchos_ParameterList.hpp>

#include "RegionMGForest_LocalSmoothing.hpp"

namespace RegionMG::Details::Adaptive {

/// Takes what concerns the forest's levels out of a list, and leaves the coarse solver's
/// parameters. Throws InputError.
CycleSettings takeCycleSettings(Teuchos::ParameterList& params, const ForestProblem& problem);

}  // namespace RegionMG::Details::Adaptive

#endif
