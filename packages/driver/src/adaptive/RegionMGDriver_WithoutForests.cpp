// Takes the place of the other files of this folder in a build without the forest package.

#include "RegionMGDriver_Adaptive.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {

std::vector<GalleryProblem> adaptiveProblems() { return {}; }

void solveAdaptively(const Options& options, const Teuchos::ParameterList&, const RCP<const Comm>&,
                     std::ostream&, System&, Report&) {
  throw InputError((options.problem.empty() ? "--adapt" : options.problem) +
                   " needs adaptive meshes, but this build has no forest package; install p4est "
                   "and rebuild");
}

}  // namespace RegionMG::Driver
