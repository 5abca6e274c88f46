#include "RegionMG_LatticeGrower.hpp"

#include <algorithm>

namespace RegionMG::Details {
namespace {

constexpr int noNode = -1;

Ijk minus(const Ijk& a, const Ijk& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }

/// The node at position i + 2j + 4k of an element, in its own axes.
int nodeAtBits(const Element& element, int bits) { return element.corners[swapCornerOrder(bits)]; }

}  // namespace

LatticeGrower::LatticeGrower(const std::vector<Element>& elements, std::size_t nodes,
                             const Neighbours& neighbours, const std::vector<int>& groups)
    : elements_(elements),
      neighbours_(neighbours),
      groups_(groups),
      lastSeenIn_(nodes, 0),
      position_(nodes) {}

GrownLattice LatticeGrower::grow(int seed) {
  ++growth_;
  dimension_ = topologyOf(elements_[seed].type).dimension;
  group_ = groups_[seed];
  lower_ = {0, 0, 0};
  upper_ = {1, 1, dimension_ - 2};
  cells_.clear();
  nodes_.clear();
  for (auto& face : faces_) face.clear();
  addCell({seed, lower_});
  for (int c = 0; c < 1 << dimension_; ++c)
    addNode({elements_[seed].corners[c], cornerOfCell(lower_, c)});

  GrownLattice grown;
  grown.closes = growFaces(dimension_, [&](int face) { return advance(face); });
  grown.lattice = collect();
  return grown;
}

Advance LatticeGrower::advance(int face) {
  const int axis = face / 2, u = (axis + 1) % 3, v = (axis + 2) % 3;
  layerCells_.clear();
  layerNodes_.assign(
      static_cast<std::size_t>(upper_[u] - lower_[u] + 1) * (upper_[v] - lower_[v] + 1),
      {noNode, {}});
  for (const Placed& cell : faces_[face])
    if (!stepAcross(cell, face)) return Advance::Blocked;

  for (std::size_t n = 0; n < layerNodes_.size(); ++n) {
    if (lastSeenIn_[layerNodes_[n].id] == growth_) {
      while (n > 0) lastSeenIn_[layerNodes_[--n].id] = 0;
      return Advance::Closed;
    }
    lastSeenIn_[layerNodes_[n].id] = growth_;
  }

  (face % 2 == 1 ? upper_ : lower_)[axis] = layerNodes_[0].at[axis];
  faces_[face].clear();
  for (const Placed& cell : layerCells_) addCell(cell);
  for (const Placed& node : layerNodes_) addNode(node);
  return Advance::Done;
}

bool LatticeGrower::stepAcross(const Placed& cell, int face) {
  const int axis = face / 2, u = (axis + 1) % 3, v = (axis + 2) % 3;
  const int step = face % 2 == 1 ? 1 : -1;
  const int plane = step > 0 ? upper_[axis] : lower_[axis];
  const auto onFace = [&](int node) {
    if (lastSeenIn_[node] != growth_) return false;
    const Ijk offset = minus(position_[node], cell.at);
    return position_[node][axis] == plane && (offset[u] & ~1) == 0 && (offset[v] & ~1) == 0;
  };
  // The element's own axis and end at which all its nodes lie on this cell's face.
  const auto facing = [&](const Element& element) {
    int on = 0;
    for (int bits = 0; bits < 1 << dimension_; ++bits)
      if (onFace(nodeAtBits(element, bits))) on |= 1 << bits;
    constexpr std::array<int, 6> cornersOfFace = {0x55, 0xaa, 0x33, 0xcc, 0x0f, 0xf0};
    const int all = dimension_ == 3 ? 0xff : 0x0f;
    int own = 0;
    while (own < 2 * dimension_ && (cornersOfFace[own] & all) != on) ++own;
    return own;
  };

  constexpr std::array<int, 6> sideOfFace = {3, 1, 0, 2, 4, 5};
  const int next = neighbours_[cell.id][sideOfFace[facing(elements_[cell.id])]];
  if (next == noElement || groups_[next] != group_) return false;
  const Element& element = elements_[next];
  const int entry = facing(element);
  if (entry == 2 * dimension_) return false;

  const int through = 1 << entry / 2;
  for (int bits = 0; bits < 1 << dimension_; ++bits) {
    if (((bits & through) != 0) != (entry % 2 == 1)) continue;
    Placed far = {nodeAtBits(element, bits ^ through), position_[nodeAtBits(element, bits)]};
    far.at[axis] += step;
    Placed& slot =
        layerNodes_[far.at[u] - lower_[u] + (upper_[u] - lower_[u] + 1) * (far.at[v] - lower_[v])];
    if (slot.id != noNode && slot.id != far.id) return false;
    slot = far;
  }
  layerCells_.push_back({next, cell.at});
  layerCells_.back().at[axis] += step;
  return true;
}

void LatticeGrower::addCell(const Placed& cell) {
  cells_.push_back(cell);
  for (int axis = 0; axis < dimension_; ++axis) {
    if (cell.at[axis] == lower_[axis]) faces_[2 * axis].push_back(cell);
    if (cell.at[axis] + 1 == upper_[axis]) faces_[2 * axis + 1].push_back(cell);
  }
}

void LatticeGrower::addNode(const Placed& node) {
  nodes_.push_back(node);
  lastSeenIn_[node.id] = growth_;
  position_[node.id] = node.at;
}

Lattice LatticeGrower::collect() const {
  Lattice lattice{dimension_, minus(upper_, lower_), std::vector<int>(cells_.size()),
                  std::vector<int>(nodes_.size())};
  lattice.cells[2] = std::max(lattice.cells[2], 1);
  for (const Placed& cell : cells_)
    lattice.elements[flatten(minus(cell.at, lower_), lattice.cells)] = cell.id;
  for (const Placed& node : nodes_)
    lattice.nodes[flatten(minus(node.at, lower_), lattice.nodeExtent())] = node.id;
  return lattice;
}

}  // namespace RegionMG::Details
