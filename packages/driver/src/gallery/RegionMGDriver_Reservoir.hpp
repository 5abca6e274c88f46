#ifndef REGIONMGDRIVER_RESERVOIR_HPP
#define REGIONMGDRIVER_RESERVOIR_HPP

#include "RegionMGDriver_Gallery.hpp"

namespace RegionMG::Driver {

/// Flow through the rock of a permeability file, held on the two sides across y. A cell that no
/// flow from those sides can reach has a row of the identity, and zero in b. Collective; throws
/// InputError.
System reservoir(const Lattice& size, const ProblemRequest& request, const RCP<const Comm>& comm);

}  // namespace RegionMG::Driver

#endif
