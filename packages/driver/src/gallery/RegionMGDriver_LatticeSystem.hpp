#ifndef REGIONMGDRIVER_LATTICESYSTEM_HPP
#define REGIONMGDRIVER_LATTICESYSTEM_HPP

#include <functional>
#include <vector>

#include "RegionMGDriver_Matrix.hpp"
#include "RegionMGDriver_Partition.hpp"
#include "RegionMGDriver_System.hpp"

namespace RegionMG::Driver {

/// A lattice of unknowns, and this rank's share of it.
struct LatticeShare {
  Lattice lattice;
  int equations = 1;
  int entriesPerRow = 0;  ///< On average, at most.
  std::vector<Piece> pieces;
  /// For each site of a lattice with gaps, its node, or -1. Empty if every site has a node.
  std::vector<int> numbers = {};

  /// The node at a site, or -1.
  GlobalOrdinal node(const Index& at) const {
    return numbers.empty() ? lattice.node(at) : numbers[lattice.node(at)];
  }
};

/// Collective. Throws InputError if the regions do not fit the lattice, or it the memory.
LatticeShare shareLattice(const Lattice& lattice, const Index& regions, int equations,
                          int entriesPerRow, const Comm& comm);

/// The range with the layer of nodes around it, where the lattice has them.
Range withNeighbours(Range range, const Lattice& lattice);

/// Appends the rows of a range's nodes, in the order of Range::forEach.
using RowWriter = std::function<void(const Range& owned, LocalRows& rows)>;

/// The system with these rows, a box for each piece, and randomVector as b. Collective.
System assembleLattice(const LatticeShare& share, const RowWriter& addRows,
                       const RCP<const Comm>& comm);

}  // namespace RegionMG::Driver

#endif
