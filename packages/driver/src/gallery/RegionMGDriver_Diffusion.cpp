#include "RegionMGDriver_Diffusion.hpp"

#include <algorithm>

namespace RegionMG::Driver {
namespace {

void addRows(const Diffusion& problem, const LatticeShare& share, const Range& owned,
             LocalRows& rows) {
  const Lattice& lattice = share.lattice;
  const Range halo = withNeighbours(owned, lattice);
  std::vector<Conductivity> conductivity;
  conductivity.reserve(halo.size());
  halo.forEach([&](const Index& cell) { conductivity.push_back(problem.conductivity(cell)); });
  const int equations = static_cast<int>(problem.factors.size());

  const auto addRow = [&](const Index& cell, int unknown) {
    const GlobalOrdinal row = share.node(cell) * equations + unknown;
    const double factor = problem.factors[unknown];
    double diagonal = problem.absorption ? problem.absorption(cell) : 0;
    const Position velocity = problem.velocity ? problem.velocity(cell) : Position{};
    const auto couple = [&](GlobalOrdinal column, double strength) {
      rows.add(column, -strength);
      diagonal += strength;
    };
    for (int axis = 0; axis < lattice.dimensions; ++axis) {
      const double own = conductivity[halo.offset(cell)][axis];
      for (const int step : {-1, 1}) {
        Index neighbour = cell;
        neighbour[axis] += step;
        const double inflow = std::max(-step * velocity[axis], 0.0);
        if (!halo.contains(neighbour))
          diagonal += problem.dirichlet[axis] ? factor * own + inflow : 0;
        else if (const GlobalOrdinal node = share.node(neighbour); node >= 0)
          couple(node * equations + unknown,
                 factor * harmonicMean(own, conductivity[halo.offset(neighbour)][axis]) + inflow);
      }
    }
    if (unknown > 0) couple(row - 1, problem.exchange(cell));
    if (unknown + 1 < equations) couple(row + 1, problem.exchange(cell));
    rows.add(row, diagonal);
    rows.endRow(row);
  };
  owned.forEach([&](const Index& cell) {
    if (share.node(cell) < 0) return;
    for (int unknown = 0; unknown < equations; ++unknown) addRow(cell, unknown);
  });
}

}  // namespace

LatticeShare shareCells(const Lattice& lattice, const Index& regions, int equations,
                        const Comm& comm) {
  const int entries = 2 * lattice.dimensions + (equations > 1 ? 3 : 1);
  return shareLattice(lattice, regions, equations, entries, comm);
}

System assembleDiffusion(const Diffusion& problem, const LatticeShare& share,
                         const RCP<const Comm>& comm) {
  System system = assembleLattice(
      share, [&](const Range& owned, LocalRows& rows) { addRows(problem, share, owned, rows); },
      comm);
  system.isSymmetric = !problem.velocity;
  return system;
}

}  // namespace RegionMG::Driver
