// A node of a level is on the refinement edge if fewer cells of that level touch it than would fit
// around it. If it is no node of the level below, it hangs. Thus no rank needs another's cells.

#include <climits>
#include <utility>

#include "RegionMGForest_Places.hpp"

namespace RegionMG::Details::Adaptive {
namespace {

class Builder {
 public:
  Builder(const Leaves& leaves, const Form& form)
      : leaves_(leaves),
        form_(form),
        cells_(leaves.byLevel()),
        places_(leaves, form, Places::Of::Nodes),
        degree_(form.basis().degree()),
        perCell_(form.basis().size()),
        leafPlaces_(leaves.cells.size() * perCell_) {
    const int span = 2 * degree_ + 1;
    for (int j = 0; j < power(span, form.dimension()); ++j) spots_.push_back(spotAt(j));
    for (int i = 0; i < perCell_; ++i)
      inFirstChild_.push_back(indexOf(digitsOf(i, degree_ + 1), span));
  }

  SpaceLevel roots() {
    std::vector<int> ofCells;
    for (const Cell& cell : cells_[0])
      for (int i = 0; i < perCell_; ++i)
        ofCells.push_back(placeAt(cell, digitsOf(i, degree_ + 1), rootLength / degree_));
    const PlaceOrder order = places_.order(ofCells);
    return levelOf(0, order, std::move(ofCells));
  }

  Space all() {
    Space space;
    space.levels.push_back(roots());
    for (int level = 1; level < leaves_.levels; ++level)
      space.levels.push_back(children(level, space.levels.back().nodes));
    addLeaves(space);
    return space;
  }

 private:
  /// A node of a family.
  struct Spot {
    Triple steps;
    int place;  ///< As Families counts.
    /// The parent's nodes that give its value, as spots. None if it is one of them.
    std::vector<std::pair<int, double>> masters;
  };

  /// The finest level on which a node is free.
  struct Home {
    int level = -1;
    int node = -1;
  };

  Spot spotAt(int index) const {
    const int span = 2 * degree_ + 1;
    Spot spot{digitsOf(index, span), 0, {}};
    Triple doubled = spot.steps;
    Point at{};
    for (int a = 0; a < 3; ++a) {
      at[a] = 0.5 * spot.steps[a] / degree_;
      if (doubled[a] > degree_) ++doubled[a];
    }
    spot.place = indexOf(doubled, 2 * degree_ + 2);
    for (int i = 0; i < perCell_; ++i)
      if (const double weight = form_.basis().value(i, at); weight != 0 && weight != 1)
        spot.masters.emplace_back(2 * indexOf(digitsOf(i, degree_ + 1), span), weight);
    return spot;
  }

  int placeAt(const Cell& cell, const Triple& steps, int step) {
    return places_.at(form_.trees().canonical(cell.node(steps, step)));
  }

  SpaceLevel levelOf(int level, const PlaceOrder& order, std::vector<int> ofCells) {
    SpaceLevel result{order.nodes(1), {}, {}, {}};
    Nodes& nodes = result.nodes;
    for (const LevelCell& cell : cells_[level]) {
      if (cell.isLeaf())
        std::copy_n(&ofCells[nodes.cells.size() * perCell_], perCell_,
                    &leafPlaces_[static_cast<std::size_t>(cell.leaf) * perCell_]);
      nodes.cells.push_back(cell);
    }
    std::vector<int> touching(order.size());
    for (int& node : ofCells) ++touching[node = order.slots[node]];
    nodes.ofCells = std::move(ofCells);
    combine(*order.ghosts, order.owned, touching, 1, std::plus<>());

    homes_.resize(places_.size());
    onEdge_.assign(order.size(), 0);
    for (int node = 0; node < order.size(); ++node) {
      const Key& key = places_.key(order.places[node]);
      onEdge_[node] = touching[node] < form_.trees().cellsAround(key, level) ? 1 : 0;
      if (form_.isFixed(key)) {
        nodes.kinds[node] = NodeKind::Fixed;
      } else if (onEdge_[node] != 0) {
        nodes.kinds[node] = NodeKind::Edge;
      } else {
        homes_[order.places[node]] = {level, node};
      }
    }
    return result;
  }

  SpaceLevel children(int level, const Nodes& below) {
    const std::vector<LevelCell>& cells = cells_[level];
    std::vector<int> ofFamilies;
    std::vector<int> ofCells;
    ofCells.reserve(cells.size() * perCell_);
    for (const LevelCell& cell : cells) {
      if (cell.isFirstChild() || ofFamilies.empty()) {
        const Cell parent = cell.parent();
        for (const Spot& spot : spots_)
          ofFamilies.push_back(placeAt(parent, spot.steps, cell.length() / degree_));
      }
      const int* first = &ofFamilies[ofFamilies.size() - spots_.size()] +
                         degree_ * indexOf(cell.childDigits(), 2 * degree_ + 1);
      for (const int spot : inFirstChild_) ofCells.push_back(first[spot]);
    }
    const PlaceOrder order = places_.order(ofFamilies);
    SpaceLevel result = levelOf(level, order, std::move(ofCells));
    noteHanging(order, ofFamilies);

    // Only the first family can have its parent on another rank.
    if (!cells.empty() && !cells[0].isFirstChild())
      ofFamilies.erase(ofFamilies.begin(), ofFamilies.begin() + spots_.size());
    for (int& node : ofFamilies) node = order.slots[node];
    result.families = familiesOf(result.nodes, ofFamilies, cells_[level - 1], below);
    return result;
  }

  void noteHanging(const PlaceOrder& order, const std::vector<int>& ofFamilies) {
    hangs_.resize(places_.size());
    for (std::size_t first = 0; first < ofFamilies.size(); first += spots_.size()) {
      for (std::size_t j = 0; j < spots_.size(); ++j) {
        const int place = ofFamilies[first + j];
        if (onEdge_[order.slots[place]] == 0 || spots_[j].masters.empty() || hangs_[place] != 0)
          continue;
        hangs_[place] = 1;
        for (const auto& [spot, weight] : spots_[j].masters)
          hanging_.add(ofFamilies[first + spot], weight);
        hanging_.endRow(place);
      }
    }
  }

  /// A node goes to the first family that has it, on the lowest rank that has one.
  Families familiesOf(const Nodes& nodes, const std::vector<int>& ofFamilies,
                      const std::vector<LevelCell>& parents, const Nodes& below) const {
    const int rank = leaves_.comm.rank();
    std::vector<int> taker(nodes.size(), INT_MAX);
    for (const int node : ofFamilies) taker[node] = rank;
    combine(*nodes.ghosts, nodes.owned, taker, 1, [](int a, int b) { return std::min(a, b); });

    Families families;
    families.place.reserve(nodes.size());
    families.node.reserve(nodes.size());
    const int* next = ofFamilies.data();
    for (std::size_t parent = 0; parent < parents.size(); ++parent) {
      if (parents[parent].isLeaf()) continue;
      for (const Spot& spot : spots_) {
        const int node = *next++;
        if (taker[node] == rank && nodes.kinds[node] != NodeKind::Fixed)
          families.add(spot.place, node);
        taker[node] = INT_MAX;
      }
      families.endFamily(&below.ofCells[parent * perCell_], perCell_);
    }
    return families;
  }

  void addLeaves(Space& space) {
    hangs_.resize(places_.size());
    std::vector<int> needed;
    needed.reserve(places_.size());
    std::vector<char> skipped = hangs_;
    for (const std::vector<int>* list : {&leafPlaces_, &hanging_.source})
      for (const int place : *list)
        if (std::exchange(skipped[place], 1) == 0) needed.push_back(place);
    PlaceOrder order = places_.order(needed);
    const int shared = order.size();
    for (const int place : hanging_.target) order.append(place);

    Nodes& nodes = space.leaves = order.nodes(1);
    for (int node = order.unfixed; node < shared; ++node)
      if (form_.isFixed(places_.key(order.places[node]))) nodes.kinds[node] = NodeKind::Fixed;
    std::fill(nodes.kinds.begin() + shared, nodes.kinds.end(), NodeKind::Hanging);
    for (std::vector<int>* list : {&leafPlaces_, &hanging_.source, &hanging_.target})
      for (int& place : *list) place = order.slots[place];
    nodes.cells = leaves_.cells;
    nodes.ofCells = std::move(leafPlaces_);
    nodes.hanging = std::move(hanging_);

    for (int node = 0; node < order.unfixed; ++node) {
      const Home& home = homes_[order.places[node]];
      space.levels[home.level].leafNodes.push_back(node);
      space.levels[home.level].levelNodes.push_back(home.node);
    }
  }

  const Leaves& leaves_;
  const Form& form_;
  std::vector<std::vector<LevelCell>> cells_;
  Places places_;
  int degree_;
  int perCell_;
  std::vector<Spot> spots_;
  std::vector<int> inFirstChild_;  ///< The spots of its nodes.
  std::vector<int> leafPlaces_;
  std::vector<char> onEdge_;  ///< By node of the last level built.
  std::vector<Home> homes_;   ///< By place, as are the next two.
  std::vector<char> hangs_;
  Sums hanging_;
};

}  // namespace

Space continuousSpace(const Leaves& leaves, const Form& form) {
  return Builder(leaves, form).all();
}

SpaceLevel continuousRoots(const Leaves& leaves, const Form& form) {
  return Builder(leaves, form).roots();
}

}  // namespace RegionMG::Details::Adaptive
