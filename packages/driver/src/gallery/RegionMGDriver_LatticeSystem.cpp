#include "RegionMGDriver_LatticeSystem.hpp"

#include <algorithm>
#include <utility>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Text.hpp"

namespace RegionMG::Driver {
namespace {

void addBox(const LatticeShare& share, const Piece& piece, RegionLayout<GlobalOrdinal>& layout) {
  std::vector<GlobalOrdinal> nodes;
  nodes.reserve(piece.box.size());
  piece.box.forEach([&](const Index& at) {
    const GlobalOrdinal node = share.node(at);
    nodes.push_back(node < 0 ? RegionLayout<GlobalOrdinal>::noNode : node);
  });
  Range box = piece.box;
  for (int axis = 0; axis < 3; ++axis) {
    box.lower[axis] -= piece.origin[axis];
    box.upper[axis] -= piece.origin[axis];
  }
  layout.addBox(piece.region, box.lower, box.upper, std::move(nodes));
}

std::function<Position(GlobalOrdinal)> positionsIn(const LatticeShare& share) {
  std::vector<int> sites;
  for (std::size_t site = 0; site < share.numbers.size(); ++site)
    if (share.numbers[site] >= 0) sites.push_back(static_cast<int>(site));
  return [lattice = share.lattice, sites = std::move(sites)](GlobalOrdinal node) {
    return positionOf(lattice.indexOf(sites.empty() ? node : sites[node]));
  };
}

}  // namespace

LatticeShare shareLattice(const Lattice& lattice, const Index& regions, int equations,
                          int entriesPerRow, const Comm& comm) {
  const double rows = equations * lattice.nodeCount();
  requireRoomFor(comm, rows, entriesPerRow * rows,
                 formatted("a --size of %.4g cells", lattice.nodeCount()));
  return {lattice, equations, entriesPerRow,
          partitionLattice(lattice, regions, comm.getRank(), comm.getSize())};
}

Range withNeighbours(Range range, const Lattice& lattice) {
  for (int axis = 0; axis < 3; ++axis) {
    range.lower[axis] = std::max(range.lower[axis] - 1, 0);
    range.upper[axis] = std::min(range.upper[axis] + 1, lattice.extents[axis] - 1);
  }
  return range;
}

System assembleLattice(const LatticeShare& share, const RowWriter& addRows,
                       const RCP<const Comm>& comm) {
  std::size_t rowCount = 0;
  for (const Piece& piece : share.pieces) rowCount += share.equations * piece.owned.size();
  LocalRows rows;
  rows.reserve(rowCount, share.entriesPerRow);

  System system;
  system.latticeRows = LatticeRows{share.lattice, {}};
  for (const Piece& piece : share.pieces) {
    addBox(share, piece, system.layout);
    if (piece.owned.size() == 0) continue;
    addRows(piece.owned, rows);
    system.latticeRows->owned.push_back(piece.owned);
  }
  if (!share.numbers.empty()) system.latticeRows.reset();
  system.position = positionsIn(share);
  system.A = assembleMatrix(std::move(rows), comm);
  system.b = randomVector(rowMapOf(*system.A));
  if (share.equations > 1) system.parameters.set("number of equations", share.equations);
  return system;
}

}  // namespace RegionMG::Driver
