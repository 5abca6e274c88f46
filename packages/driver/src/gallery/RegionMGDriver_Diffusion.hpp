#ifndef REGIONMGDRIVER_DIFFUSION_HPP
#define REGIONMGDRIVER_DIFFUSION_HPP

#include <array>
#include <functional>

#include "RegionMGDriver_System.hpp"

namespace RegionMG::Driver {

/// Finite volumes for -div(K grad u) on a lattice of cells, with Dirichlet faces all round.
struct Diffusion {
  Lattice lattice;
  /// The diagonal of K in a cell.
  std::function<std::array<double, 3>(const Index& cell)> conductivity;
};

/// Neighbours couple by minus the harmonic mean of their conductivities along that axis, and a
/// boundary face adds the cell's own to the diagonal. b is randomVector. Collective.
System assembleDiffusion(const Diffusion& problem, const Index& regions,
                         const RCP<const Comm>& comm);

}  // namespace RegionMG::Driver

#endif
