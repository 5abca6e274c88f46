#ifndef REGIONMG_SUBDIVISION_HPP
#define REGIONMG_SUBDIVISION_HPP

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "RegionMG_Mesh.hpp"
#include "RegionMG_Topology.hpp"

// Halving every edge R times cuts it into m = 2^R parts. The nodes of a refined element are then
// integer points i, j, k in 0..m, and can be named and placed without visiting any other element:
//
//   quadrilateral, hexahedron   any i, j, k
//   triangle, wedge             i >= j
//   tetrahedron                 i >= j >= k
//   pyramid                     i, j <= m - k

namespace RegionMG::Details {

/// Weights are kept as multiples of 1/m², which must fit an int.
constexpr int mostRefinements = 15;

/// A vertex, edge or face of the unrefined mesh, as its three lowest nodes padded with -1; or the
/// inside of an element, as -1, -1 and its index.
using Entity = std::array<int, 3>;

Entity entityOf(std::vector<int> nodes);
inline Entity insideOf(int element) { return {-1, -1, element}; }

/// Names a node of the refined mesh, alike from every element and rank that holds it.
struct NodeKey {
  Entity entity;
  /// The weights of the entity's three lowest nodes, or the position inside an element.
  std::array<int, 3> place;

  bool isVertex() const { return entity[0] >= 0 && entity[1] < 0; }
  bool operator==(const NodeKey& other) const {
    return entity == other.entity && place == other.place;
  }
};

struct KeyHash {
  std::size_t operator()(const std::array<int, 3>& values, std::uint64_t hash = 0) const {
    for (const int value : values) {
      hash = (hash + static_cast<std::uint32_t>(value)) * 0x9e3779b97f4a7c15U;
      hash ^= hash >> 32;
    }
    return hash;
  }
  std::size_t operator()(const NodeKey& key) const {
    return (*this)(key.place, (*this)(key.entity));
  }
};

struct FineNode {
  NodeKey key;
  Point point;
};

/// The node at an integer point of element `index`, whose corners may be listed in any valid order.
FineNode locate(const Element& element, int index, const Ijk& at, int m,
                const std::vector<Point>& points);

/// The same element with its corners in the order that gives the best-shaped children.
Element orderedForRefinement(Element element, const std::vector<Point>& points);

using ChildVisitor = std::function<void(ElementType, const std::array<Ijk, 8>& corners)>;

/// Visits the cells of a refined element. They are of its own type, except that a pyramid has
/// tetrahedra between its pyramids. Neighbours' cells conform, whatever their types.
void forEachChild(ElementType type, int m, const ChildVisitor& visit);

}  // namespace RegionMG::Details

#endif
