#ifndef REGIONMG_TOPOLOGY_HPP
#define REGIONMG_TOPOLOGY_HPP

#include <array>
#include <vector>

#include "RegionMG_Mesh.hpp"

namespace RegionMG::Details {

/// A position or an extent in a lattice.
using Ijk = std::array<int, 3>;

struct Topology {
  const char* name;
  int dimension;
  int corners;
  /// The corners of each side, in order around it.
  std::vector<std::vector<int>> sides;
  /// The nodes that one element adds to a large mesh of its kind.
  double nodeShare;
};

const Topology& topologyOf(ElementType type);

inline bool isTensorProduct(ElementType type) {
  return type == ElementType::Quad4 || type == ElementType::Hex8;
}

/// Turns the number of a quadrilateral's or hexahedron's corner into its position i + 2j + 4k, and
/// a position into its corner.
constexpr int swapCornerOrder(int corner) { return corner ^ ((corner >> 1) & 1); }

/// The lattice point at one corner of a cell.
inline Ijk cornerOfCell(const Ijk& cell, int corner) {
  const int bits = swapCornerOrder(corner);
  return {cell[0] + (bits & 1), cell[1] + ((bits >> 1) & 1), cell[2] + (bits >> 2)};
}

/// The place of a position in an array of that extent with i fastest.
inline std::size_t flatten(const Ijk& at, const Ijk& extent) {
  return at[0] + extent[0] * (at[1] + static_cast<std::size_t>(extent[1]) * at[2]);
}

/// Visits every position within an extent, with i fastest.
template <class Visit>
void forEachIjk(const Ijk& extent, Visit visit) {
  for (int k = 0; k < extent[2]; ++k)
    for (int j = 0; j < extent[1]; ++j)
      for (int i = 0; i < extent[0]; ++i) visit(Ijk{i, j, k});
}

/// For each element, the element across each side, or `noElement`.
using Neighbours = std::vector<std::array<int, 6>>;
constexpr int noElement = -1;

/// Throws InputError if more than two elements share a side.
Neighbours findNeighbours(const std::vector<Element>& elements, std::size_t nodes);

bool repeatsANode(const Element& element);

}  // namespace RegionMG::Details

#endif
