#ifndef REGIONMGDRIVER_SOURCES_HPP
#define REGIONMGDRIVER_SOURCES_HPP

#include "RegionMGDriver_Options.hpp"
#include "RegionMGDriver_System.hpp"

namespace RegionMG::Driver {

/// A text parameter in lower case, or nothing.
std::string wordIn(const Teuchos::ParameterList& params, const std::string& name);

/// Builds or reads the system that the options name. Its parameters come back with the user's
/// laid over them. Collective; throws InputError.
System loadSystem(const Options& options, const Teuchos::ParameterList& userParameters,
                  const RCP<const Comm>& comm);

}  // namespace RegionMG::Driver

#endif
