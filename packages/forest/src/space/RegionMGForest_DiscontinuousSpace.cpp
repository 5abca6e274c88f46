// Where a cell meets a coarser leaf, that leaf gets a virtual child, which the forest does not
// have. The child takes its values from the leaf and hands its residual back, so every face lies
// between two cells of one level. On a level, that makes the flux operators of the refinement edge.

#include "RegionMGForest_Places.hpp"

namespace RegionMG::Details::Adaptive {
namespace {

enum State { Virtual, Refined, Leaf };

/// A face with the places of its cells; at the boundary the second is -1.
struct PlacedFace {
  Face face;
  std::array<int, 2> places;
};

class Builder {
 public:
  Builder(const Leaves& leaves, const Form& form)
      : leaves_(leaves),
        form_(form),
        basis_(form.basis()),
        cells_(leaves.byLevel()),
        places_(leaves, form, Places::Of::Cells),
        dimension_(form.dimension()),
        n_(basis_.perAxis()),
        block_(basis_.size()) {}

  Space all() {
    Space space;
    space.levels.push_back(continuousRoots(leaves_, form_));
    for (int level = 0; level < leaves_.levels; ++level)
      space.levels.push_back(levelOf(level, space.levels.back().nodes));
    space.leaves = leafNodes();
    return space;
  }

 private:
  int placeOf(const Cell& cell) { return places_.at(cell.centre(dimension_)); }

  /// Every face of these cells, seen from each of them.
  std::vector<PlacedFace> facesRound(const std::vector<LevelCell>& cells) {
    std::vector<PlacedFace> faces;
    for (const Cell& cell : cells) {
      const int place = placeOf(cell);
      for (int number = 0; number < 2 * dimension_; ++number) {
        const CellSide side = CellSide::of(cell, number, dimension_);
        if (const auto other = form_.trees().across(side)) {
          faces.push_back({{{side, *other}, false}, {place, placeOf(other->cell)}});
        } else if (form_.isFixed(side)) {
          faces.push_back({{{side, side}, true}, {place, -1}});
        }
      }
    }
    return faces;
  }

  SpaceLevel levelOf(int level, const Nodes& below) {
    std::vector<int> needed;
    for (const Cell& cell : cells_[level]) needed.push_back(placeOf(cell));
    const std::vector<PlacedFace> candidates = facesRound(cells_[level]);
    for (const PlacedFace& face : candidates)
      if (!face.face.boundary) needed.push_back(face.places[1]);
    for (std::size_t parent = 0; level > 0 && parent < cells_[level - 1].size(); ++parent)
      if (const LevelCell& cell = cells_[level - 1][parent]; !cell.isLeaf())
        for (int child = 0; child < 1 << dimension_; ++child)
          needed.push_back(placeOf(cell.child(child)));
    const PlaceOrder order = places_.order(needed);

    // A rank's own cells come first, in their order.
    SpaceLevel result{order.nodes(block_), {}, {}, {}};
    std::vector<int> states(order.size(), Virtual);
    for (int slot = 0; slot < static_cast<int>(cells_[level].size()); ++slot) {
      const LevelCell& cell = cells_[level][slot];
      states[slot] = cell.isLeaf() ? Leaf : Refined;
      addCell(result.nodes, cell);
      for (int i = 0; cell.isLeaf() && i < block_; ++i) {
        result.leafNodes.push_back(cell.leaf * block_ + i);
        result.levelNodes.push_back(slot * block_ + i);
      }
    }
    combine(*order.ghosts, order.owned, states, 1, std::plus<>());
    for (int slot = 0; slot < order.size(); ++slot)
      if (states[slot] == Virtual)
        std::fill_n(&result.nodes.kinds[slot * block_], block_, NodeKind::Edge);

    for (const PlacedFace& face : candidates) {
      const int own = states[order.slots[face.places[0]]];
      const int other = face.face.boundary ? own : states[order.slots[face.places[1]]];
      if (other != Virtual && face.face.sides[1].cell.corner < face.face.sides[0].cell.corner)
        continue;
      addFace(result.nodes, order, face);
      if (own == Leaf && other != Refined) leafFaces_.emplace_back(face, other == Virtual);
    }
    result.families = level == 0 ? copiesOfRoots(below) : familiesOf(level, order, below);
    return result;
  }

  static void addCell(Nodes& nodes, const Cell& cell) {
    nodes.cells.push_back(cell);
    for (int i = 0; i < nodes.block; ++i)
      nodes.ofCells.push_back(static_cast<int>(nodes.ofCells.size()));
  }

  void addFace(Nodes& nodes, const PlaceOrder& order, const PlacedFace& face) const {
    nodes.faces.push_back(face.face);
    for (int s = 0; s < 2; ++s)
      for (int i = 0; i < block_; ++i)
        nodes.ofFaces.push_back(
            face.places[s] < 0
                ? nodes.size() + i % (block_ / n_)
                : order.slots[face.places[s]] * block_ +
                      indexOf(face.face.sides[s].inCell(digitsOf(i, n_), n_ - 1), n_));
    if (face.face.boundary) nodes.kinds.resize(nodes.size() + block_ / n_, NodeKind::Fixed);
  }

  /// Each node of a root is at the place of one of its children's.
  Families copiesOfRoots(const Nodes& continuous) const {
    Families families;
    for (int root = 0; root < static_cast<int>(cells_[0].size()); ++root) {
      for (int i = 0; i < block_; ++i) {
        Triple place = digitsOf(i, n_);
        for (int& digit : place) digit = 2 * digit + digit / (n_ - 1);
        families.add(indexOf(place, 2 * n_), root * block_ + i);
      }
      families.endFamily(&continuous.ofCells[root * block_], block_);
    }
    return families;
  }

  Families familiesOf(int level, const PlaceOrder& order, const Nodes& below) const {
    Families families;
    for (std::size_t parent = 0; parent < cells_[level - 1].size(); ++parent) {
      for (int child = 0; child < 1 << dimension_; ++child) {
        const int place = places_.find(cells_[level - 1][parent].child(child).centre(dimension_));
        const int first = n_ * indexOf(digitsOf(child, 2), 2 * n_);
        for (int i = 0; place >= 0 && i < block_; ++i)
          families.add(first + indexOf(digitsOf(i, n_), 2 * n_), order.slots[place] * block_ + i);
      }
      if (static_cast<int>(families.node.size()) > families.start.back())
        families.endFamily(&below.ofCells[parent * block_], block_);
    }
    return families;
  }

  Nodes leafNodes() {
    std::vector<int> needed;
    for (const Cell& cell : leaves_.cells) needed.push_back(placeOf(cell));
    for (const auto& [face, isVirtual] : leafFaces_)
      if (!face.face.boundary)
        needed.push_back(isVirtual ? placeOf(face.face.sides[1].cell.parent()) : face.places[1]);
    PlaceOrder order = places_.order(needed);

    Nodes nodes = order.nodes(block_);
    for (const auto& [face, isVirtual] : leafFaces_) {
      if (!isVirtual || order.slots[face.places[1]] >= 0) continue;
      order.append(face.places[1]);
      const Cell& child = face.face.sides[1].cell;
      addLentChild(nodes, child, order.slots[placeOf(child.parent())]);
    }
    for (const Cell& cell : leaves_.cells) addCell(nodes, cell);
    for (const auto& [face, isVirtual] : leafFaces_) addFace(nodes, order, face);
    return nodes;
  }

  void addLentChild(Nodes& nodes, const Cell& child, int parentSlot) const {
    for (Point at : basis_.nodes()) {
      for (int a = 0; a < dimension_; ++a) at[a] = (at[a] + child.childDigits()[a]) / 2;
      for (int i = 0; i < block_; ++i)
        if (const double weight = basis_.value(i, at); weight != 0)
          nodes.hanging.add(parentSlot * block_ + i, weight);
      nodes.hanging.endRow(nodes.size());
      nodes.kinds.push_back(NodeKind::Hanging);
    }
  }

  const Leaves& leaves_;
  const Form& form_;
  const Basis& basis_;
  std::vector<std::vector<LevelCell>> cells_;
  Places places_;
  int dimension_;
  int n_;
  int block_;
  std::vector<std::pair<PlacedFace, bool>>
      leafFaces_;  ///< With whether the second cell is virtual.
};

}  // namespace

Space discontinuousSpace(const Leaves& leaves, const Form& form) {
  return Builder(leaves, form).all();
}

}  // namespace RegionMG::Details::Adaptive
