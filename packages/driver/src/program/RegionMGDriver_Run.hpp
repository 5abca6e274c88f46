#ifndef REGIONMGDRIVER_RUN_HPP
#define REGIONMGDRIVER_RUN_HPP

#include <string>
#include <vector>

#include "RegionMGDriver_Types.hpp"

namespace RegionMG::Driver {

enum ExitStatus { Converged = 0, NotConverged = 1, BadInput = 2, InternalError = 3 };

/// The regionmg program, on every rank. Bad input ends in an InputError on all of them.
ExitStatus run(const std::vector<std::string>& arguments, const RCP<const Comm>& comm);

}  // namespace RegionMG::Driver

#endif
