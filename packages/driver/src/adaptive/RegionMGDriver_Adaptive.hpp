#ifndef REGIONMGDRIVER_ADAPTIVE_HPP
#define REGIONMGDRIVER_ADAPTIVE_HPP

#include <iosfwd>

#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_Options.hpp"
#include "RegionMGDriver_Report.hpp"

// What the driver does with the optional forest package.

namespace RegionMG::Driver {

/// As members of the gallery, they are their last cycle's assembled systems.
std::vector<GalleryProblem> adaptiveProblems();

/// Solves, estimates and refines in turn, with a line of log for each cycle, and stops early at one
/// that does not converge. Fills in the last cycle's report and system, which has a matrix only if
/// the options ask to write it. Collective; throws InputError.
void solveAdaptively(const Options& options, const Teuchos::ParameterList& params,
                     const RCP<const Comm>& comm, std::ostream& log, System& system,
                     Report& report);

}  // namespace RegionMG::Driver

#endif
