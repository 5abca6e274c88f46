#include "RegionMGDriver_LatticeSystem.hpp"

#include <algorithm>
#include <utility>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Text.hpp"

namespace RegionMG::Driver {
namespace {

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
    addBox(share.lattice, piece, system.layout);
    if (piece.owned.size() == 0) continue;
    addRows(piece.owned, rows);
    system.latticeRows->owned.push_back(piece.owned);
  }
  system.A = assembleMatrix(std::move(rows), comm);
  system.b = randomVector(rowMapOf(*system.A));
  if (share.equations > 1) system.parameters.set("number of equations", share.equations);
  return system;
}

}  // namespace RegionMG::Driver
