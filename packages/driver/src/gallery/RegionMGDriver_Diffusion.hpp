#ifndef REGIONMGDRIVER_DIFFUSION_HPP
#define REGIONMGDRIVER_DIFFUSION_HPP

#include <array>
#include <functional>
#include <vector>

#include "RegionMGDriver_LatticeSystem.hpp"

namespace RegionMG::Driver {

/// The diagonal of K.
using Conductivity = std::array<double, 3>;

/// Finite volumes for -div(K grad u) on a lattice of cells.
struct Diffusion {
  std::function<Conductivity(const Index& cell)> conductivity;
  /// Whether the two faces across each axis are Dirichlet; the others let nothing through.
  std::array<bool, 3> dirichlet = {true, true, true};
  /// One unknown of a cell for each factor of K.
  std::vector<double> factors = {1};
  /// The rate at which consecutive unknowns of a cell exchange heat.
  std::function<double(const Index& cell)> exchange = nullptr;
  /// What a cell adds to its diagonal.
  std::function<double(const Index& cell)> absorption = nullptr;
  /// For first-order upwind convection, in cells per unit of time. What flows in is zero.
  std::function<Position(const Index& cell)> velocity = nullptr;
};

inline double harmonicMean(double a, double b) { return a + b > 0 ? 2 * (a * b) / (a + b) : 0; }

/// shareLattice, for the rows of assembleDiffusion.
LatticeShare shareCells(const Lattice& lattice, const Index& regions, int equations,
                        const Comm& comm);

/// Neighbours couple by minus the harmonic mean of their conductivities along that axis, and a
/// Dirichlet face adds the cell's own to the diagonal. Nothing flows into a cell that the share
/// leaves out. b is randomVector. Collective.
System assembleDiffusion(const Diffusion& problem, const LatticeShare& share,
                         const RCP<const Comm>& comm);

}  // namespace RegionMG::Driver

#endif
