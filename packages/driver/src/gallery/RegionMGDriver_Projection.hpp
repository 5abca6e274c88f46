#ifndef REGIONMGDRIVER_PROJECTION_HPP
#define REGIONMGDRIVER_PROJECTION_HPP

#include "RegionMGDriver_Gallery.hpp"

namespace RegionMG::Driver {

/// Trilinear elements for -div(grad p / ρ) on a lattice of nodes a unit apart, with no flow through
/// the boundary. ρ is 1 below a wrinkled sheet and 1000 above it. The constants are its null space,
/// so b is randomVector less its mean. The request's scale multiplies both sides. Collective.
System projection(const Lattice& size, const ProblemRequest& request, const RCP<const Comm>& comm);

}  // namespace RegionMG::Driver

#endif
