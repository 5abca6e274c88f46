#include "RegionMGDriver_Diffusion.hpp"

namespace RegionMG::Driver {
namespace {

void addRows(const Diffusion& problem, const Lattice& lattice, const Range& owned,
             LocalRows& rows) {
  const Range halo = withNeighbours(owned, lattice);
  std::vector<Conductivity> conductivity;
  conductivity.reserve(halo.size());
  halo.forEach([&](const Index& cell) { conductivity.push_back(problem.conductivity(cell)); });
  const int equations = static_cast<int>(problem.factors.size());

  const auto addRow = [&](const Index& cell, int unknown) {
    const GlobalOrdinal row = lattice.node(cell) * equations + unknown;
    const double factor = problem.factors[unknown];
    double diagonal = 0;
    const auto couple = [&](GlobalOrdinal column, double strength) {
      rows.add(column, -strength);
      diagonal += strength;
    };
    for (int axis = 0; axis < lattice.dimensions; ++axis) {
      const double own = conductivity[halo.offset(cell)][axis];
      for (const int step : {-1, 1}) {
        Index neighbour = cell;
        neighbour[axis] += step;
        if (halo.contains(neighbour))
          couple(lattice.node(neighbour) * equations + unknown,
                 factor * harmonicMean(own, conductivity[halo.offset(neighbour)][axis]));
        else if (problem.dirichlet[axis])
          diagonal += factor * own;
      }
    }
    if (unknown > 0) couple(row - 1, problem.exchange(cell));
    if (unknown + 1 < equations) couple(row + 1, problem.exchange(cell));
    rows.add(row, diagonal);
    rows.endRow(row);
  };
  owned.forEach([&](const Index& cell) {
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
  return assembleLattice(
      share,
      [&](const Range& owned, LocalRows& rows) { addRows(problem, share.lattice, owned, rows); },
      comm);
}

}  // namespace RegionMG::Driver
