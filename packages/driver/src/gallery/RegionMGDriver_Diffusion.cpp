#include "RegionMGDriver_Diffusion.hpp"

#include <algorithm>
#include <utility>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMGDriver_Partition.hpp"
#include "RegionMGDriver_Text.hpp"

namespace RegionMG::Driver {
namespace {

Range withNeighbours(Range range, const Lattice& lattice) {
  for (int axis = 0; axis < 3; ++axis) {
    range.lower[axis] = std::max(range.lower[axis] - 1, 0);
    range.upper[axis] = std::min(range.upper[axis] + 1, lattice.extents[axis] - 1);
  }
  return range;
}

void addRows(const Diffusion& problem, const Range& owned, LocalRows& rows) {
  const Lattice& lattice = problem.lattice;
  const Range halo = withNeighbours(owned, lattice);
  std::vector<std::array<double, 3>> conductivity;
  conductivity.reserve(halo.size());
  halo.forEach([&](const Index& cell) { conductivity.push_back(problem.conductivity(cell)); });

  owned.forEach([&](const Index& cell) {
    double diagonal = 0;
    for (int axis = 0; axis < lattice.dimensions; ++axis) {
      const double own = conductivity[halo.offset(cell)][axis];
      for (const int step : {-1, 1}) {
        Index neighbour = cell;
        neighbour[axis] += step;
        if (neighbour[axis] < 0 || neighbour[axis] == lattice.extents[axis]) {
          diagonal += own;
          continue;
        }
        const double other = conductivity[halo.offset(neighbour)][axis];
        const double mean = 2 * (own * other) / (own + other);
        rows.add(lattice.node(neighbour), -mean);
        diagonal += mean;
      }
    }
    rows.add(lattice.node(cell), diagonal);
    rows.endRow(lattice.node(cell));
  });
}

void addBox(const Lattice& lattice, const Piece& piece, RegionLayout<GlobalOrdinal>& layout) {
  std::vector<GlobalOrdinal> nodes;
  nodes.reserve(piece.box.size());
  piece.box.forEach([&](const Index& at) { nodes.push_back(lattice.node(at)); });
  Range box = piece.box;
  for (int axis = 0; axis < 3; ++axis) {
    box.lower[axis] -= piece.origin[axis];
    box.upper[axis] -= piece.origin[axis];
  }
  layout.addBox(piece.region, box.lower, box.upper, std::move(nodes));
}

}  // namespace

System assembleDiffusion(const Diffusion& problem, const Index& regions,
                         const RCP<const Comm>& comm) {
  const Lattice& lattice = problem.lattice;
  const int points = 2 * lattice.dimensions + 1;
  requireRoomFor(*comm, lattice.nodeCount(), points * lattice.nodeCount(),
                 formatted("a --size of %.4g cells", lattice.nodeCount()));
  const auto pieces = partitionLattice(lattice, regions, comm->getRank(), comm->getSize());

  std::size_t rowCount = 0;
  for (const Piece& piece : pieces) rowCount += piece.owned.size();
  LocalRows rows;
  rows.rows.reserve(rowCount);
  rows.starts.reserve(rowCount + 1);
  rows.columns.reserve(points * rowCount);
  rows.values.reserve(points * rowCount);

  System system;
  system.latticeRows = LatticeRows{lattice, {}};
  for (const Piece& piece : pieces) {
    addBox(lattice, piece, system.layout);
    if (piece.owned.size() == 0) continue;
    addRows(problem, piece.owned, rows);
    system.latticeRows->owned.push_back(piece.owned);
  }
  system.A = assembleMatrix(std::move(rows), comm);
  system.b = randomVector(rowMapOf(*system.A));
  return system;
}

}  // namespace RegionMG::Driver
