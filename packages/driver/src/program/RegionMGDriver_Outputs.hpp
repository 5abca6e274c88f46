#ifndef REGIONMGDRIVER_OUTPUTS_HPP
#define REGIONMGDRIVER_OUTPUTS_HPP

#include "RegionMGDriver_Options.hpp"
#include "RegionMGDriver_Report.hpp"
#include "RegionMGDriver_System.hpp"

// The files that the options ask for. Both calls are collective and throw InputError.

namespace RegionMG::Driver {

/// Refuses an output that cannot be written, or that is an input or another output by any path or
/// link. A slip on the command line should cost the user neither a file nor a finished solve.
void requireUsableOutputs(const Options& options, const Comm& comm);

void writeOutputs(const Options& options, const System& system, const Report& report,
                  const Comm& comm);

}  // namespace RegionMG::Driver

#endif
