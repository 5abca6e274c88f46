#include "RegionMG_RefinedShare.hpp"

#include <algorithm>
#include <unordered_map>

namespace RegionMG::Details {
namespace {

constexpr int unnumbered = -1;

class Refiner {
 public:
  Refiner(const Mesh& mesh, const FixedEntities& fixed, int subdivisions)
      : mesh_(mesh), fixed_(fixed), m_(subdivisions) {
    result_.nodeOfVertex.assign(mesh.points.size(), unnumbered);
  }

  void addPiece(const Lattice& lattice, const LatticePiece& piece) {
    const int dimension = lattice.dimension;
    const ElementType type = dimension == 3 ? ElementType::Hex8 : ElementType::Quad4;
    Ijk extent{}, cells{};
    for (int axis = 0; axis < 3; ++axis) {
      extent[axis] = piece.upper[axis] - piece.lower[axis] + 1;
      cells[axis] = std::max(extent[axis] - 1, 1);
    }
    const auto parentCell = [&](Ijk at) {
      for (int axis = 0; axis < 3; ++axis)
        at[axis] = std::min((piece.lower[axis] + at[axis]) / m_, lattice.cells[axis] - 1);
      return at;
    };

    std::vector<int>& nodes = result_.nodesOfPiece.emplace_back();
    forEachIjk(extent, [&](Ijk at) {
      const Ijk cell = parentCell(at);
      Element parent{type, 0, {}};
      for (int c = 0; c < 1 << dimension; ++c)
        parent.corners[c] = lattice.nodeAt(cornerOfCell(cell, c));
      bool onSurface = false;
      for (int axis = 0; axis < dimension; ++axis) {
        onSurface = onSurface || at[axis] == 0 || at[axis] == extent[axis] - 1;
        at[axis] += piece.lower[axis] - cell[axis] * m_;
      }
      const FineNode node = locate(parent, lattice.elementAt(cell), at, m_, mesh_.points);
      nodes.push_back(onSurface ? findOrAdd(node) : add(node));
    });
    result_.nodesInBoxes = static_cast<int>(result_.points.size());

    forEachIjk(cells, [&](const Ijk& at) {
      Element& cell = addCell(type, lattice.elementAt(parentCell(at)));
      for (int c = 0; c < 1 << dimension; ++c)
        cell.corners[c] = nodes[flatten(cornerOfCell(at, c), extent)];
    });
  }

  void addUnstructured(int index) {
    const Element parent = orderedForRefinement(mesh_.elements[index], mesh_.points);
    const Ijk extent = {m_ + 1, m_ + 1, mesh_.dimension == 3 ? m_ + 1 : 1};
    nodesOfParent_.assign(static_cast<std::size_t>(extent[0]) * extent[1] * extent[2], unnumbered);
    forEachChild(parent.type, m_, [&](ElementType type, const std::array<Ijk, 8>& corners) {
      Element& cell = addCell(type, index);
      for (int c = 0; c < topologyOf(type).corners; ++c) {
        int& node = nodesOfParent_[flatten(corners[c], extent)];
        if (node == unnumbered)
          node = findOrAdd(locate(parent, index, corners[c], m_, mesh_.points));
        cell.corners[c] = node;
      }
    });
  }

  RefinedShare finish(std::size_t firstUnstructuredCell) {
    std::vector<bool> used(result_.points.size(), false);
    for (std::size_t n = firstUnstructuredCell; n < result_.cells.size(); ++n)
      for (int c = 0; c < topologyOf(result_.cells[n].type).corners; ++c)
        used[result_.cells[n].corners[c]] = true;
    for (int node = 0; node < static_cast<int>(used.size()); ++node)
      if (used[node]) result_.unstructuredNodes.push_back(node);
    return std::move(result_);
  }

  std::size_t cells() const { return result_.cells.size(); }

 private:
  Element& addCell(ElementType type, int parent) {
    result_.parents.push_back(parent);
    return result_.cells.emplace_back(Element{type, mesh_.elements[parent].block, {}});
  }

  int add(const FineNode& node) {
    const int number = static_cast<int>(result_.points.size());
    result_.points.push_back(node.point);
    result_.fixed.push_back(fixed_.contains(node.key.entity) ? 1 : 0);
    if (node.key.isVertex()) result_.nodeOfVertex[node.key.entity[0]] = number;
    return number;
  }

  int findOrAdd(const FineNode& node) {
    int& number = node.key.isVertex() ? result_.nodeOfVertex[node.key.entity[0]]
                                      : numbers_.try_emplace(node.key, unnumbered).first->second;
    if (number == unnumbered) {
      number = add(node);
      result_.exposed.push_back({node.key, number});
    }
    return number;
  }

  const Mesh& mesh_;
  const FixedEntities& fixed_;
  int m_;
  RefinedShare result_;
  std::unordered_map<NodeKey, int, KeyHash> numbers_;  ///< Of exposed nodes other than vertices
  std::vector<int> nodesOfParent_;
};

}  // namespace

RefinedShare refineShare(const Mesh& mesh, const std::vector<Lattice>& lattices, const Share& share,
                         const FixedEntities& fixed, int subdivisions) {
  Refiner refiner(mesh, fixed, subdivisions);
  for (const LatticePiece& piece : share.pieces) refiner.addPiece(lattices[piece.lattice], piece);
  const std::size_t cellsInBoxes = refiner.cells();
  for (const int element : share.unstructured) refiner.addUnstructured(element);
  return refiner.finish(cellsInBoxes);
}

}  // namespace RegionMG::Details
