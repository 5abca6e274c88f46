#ifndef REGIONMG_LATTICE_HPP
#define REGIONMG_LATTICE_HPP

#include <vector>

#include "RegionMG_Mesh.hpp"
#include "RegionMG_Topology.hpp"

namespace RegionMG::Details {

/// Quadrilaterals or hexahedra that fill a box, with no node in it twice.
struct Lattice {
  int dimension = 3;
  Ijk cells = {1, 1, 1};      ///< One along k in two dimensions
  std::vector<int> elements;  ///< With i fastest
  std::vector<int> nodes;     ///< With i fastest

  Ijk nodeExtent() const { return {cells[0] + 1, cells[1] + 1, dimension == 3 ? cells[2] + 1 : 1}; }
  int elementAt(const Ijk& cell) const { return elements[flatten(cell, cells)]; }
  int nodeAt(const Ijk& at) const { return nodes[flatten(at, nodeExtent())]; }
};

/// The part of a lattice between two of its node layers along an axis.
Lattice slice(const Lattice& lattice, int axis, int firstLayer, int lastLayer);

/// The same lattice, of the same handedness, with its axes ordered from longest to shortest.
Lattice withLongestAxisFirst(const Lattice& lattice);

/// Covers the quadrilaterals or hexahedra of a mesh with few, large lattices, and returns those
/// worth keeping, in the order of their lowest elements. A lattice stays within one group;
/// elements of a negative group join none. Each edge is later cut into `subdivisions` parts.
std::vector<Lattice> findLattices(const std::vector<Element>& elements, std::size_t nodes,
                                  const Neighbours& neighbours, std::vector<int> groups,
                                  int subdivisions);

}  // namespace RegionMG::Details

#endif
