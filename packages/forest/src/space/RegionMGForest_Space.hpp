#ifndef REGIONMGFOREST_SPACE_HPP
#define REGIONMGFOREST_SPACE_HPP

#include "RegionMGForest_Form.hpp"
#include "RegionMG_Plan.hpp"

namespace RegionMG::Details::Adaptive {

enum class NodeKind : char {
  Free,
  Edge,  ///< Of a level: the next coarser one decides its value.
  Fixed,
  Hanging  ///< Of the leaves.
};

/// Row r says that node target[r] is, or gains, a weighted sum of other nodes.
struct Sums {
  std::vector<int> target;
  std::vector<int> start = {0};
  std::vector<int> source;
  std::vector<double> weight;

  int rows() const { return static_cast<int>(target.size()); }
  void add(int node, double factor) {
    source.push_back(node);
    weight.push_back(factor);
  }
  void endRow(int node) {
    target.push_back(node);
    start.push_back(static_cast<int>(source.size()));
  }

  /// For nodes below `size`.
  Sums transposed(int size) const;
};

/// The nodes of one rank's cells: those of a level, or the leaves. First come the nodes that it
/// owns, the fixed ones last; then its ghosts; then those that no other rank knows.
struct Nodes {
  int unfixed = 0;
  int owned = 0;
  std::vector<NodeKind> kinds;
  std::shared_ptr<const Plan> ghosts;  ///< In blocks of nodes.
  int block = 1;

  std::vector<Cell> cells;
  std::vector<int> ofCells;
  std::vector<Face> faces;
  /// Those of both cells, each in its side's frame. The boundary has fixed nodes of its own.
  std::vector<int> ofFaces;
  Sums hanging;

  int size() const { return static_cast<int>(kinds.size()); }
  const Communicator& comm() const { return ghosts->channel().comm(); }
};

/// Joins the `width` values of each ghost block to its owner's, and hands the result back.
template <class T, class Join>
void combine(const Plan& ghosts, int ownedBlocks, std::vector<T>& values, std::size_t width,
             const Join& join) {
  T* const first = values.data() + ownedBlocks * width;
  std::vector<T> served =
      ghosts.send(std::vector<T>(first, first + ghosts.order().size() * width), width);
  const auto ownerOf = [&](std::size_t entry) -> T& {
    return values[ghosts.served()[entry / width].index * width + entry % width];
  };
  for (std::size_t entry = 0; entry < served.size(); ++entry)
    ownerOf(entry) = join(ownerOf(entry), served[entry]);
  for (std::size_t entry = 0; entry < served.size(); ++entry) served[entry] = ownerOf(entry);
  const std::vector<T> results = ghosts.reply(served, width);
  std::copy(results.begin(), results.end(), first);
}

/// Adds up `width` values per node over the ranks. Collective.
inline void sumOverRanks(const Nodes& nodes, std::vector<double>& values, int width) {
  combine(*nodes.ghosts, nodes.owned / nodes.block, values, nodes.block * width, std::plus<>());
}

/// How a level takes values from the one below. The children of a parent have 2 (degree + 1) nodes
/// along each axis, counting shared ones twice. Each fine node has one such place, on one rank.
struct Families {
  std::vector<int> parents;  ///< Their nodes, on the level below.
  std::vector<int> start = {0};
  std::vector<int> place;
  std::vector<int> node;

  void add(int at, int fineNode) {
    place.push_back(at);
    node.push_back(fineNode);
  }
  void endFamily(const int* parent, int count) {
    parents.insert(parents.end(), parent, parent + count);
    start.push_back(static_cast<int>(node.size()));
  }
};

struct SpaceLevel {
  Nodes nodes;
  Families families;
  /// The unknowns that no finer level smooths: their nodes among the leaves, and here. One rank
  /// owns both.
  std::vector<int> leafNodes;
  std::vector<int> levelNodes;
};

/// A finite element space on the leaves, and on the cells of each level.
struct Space {
  Nodes leaves;
  std::vector<SpaceLevel> levels;  ///< The coarsest first.
};

/// These are collective.
Space continuousSpace(const Leaves& leaves, const Form& form);
SpaceLevel continuousRoots(const Leaves& leaves, const Form& form);

/// Its coarsest level is the continuous one on the roots, which the next level has once more.
Space discontinuousSpace(const Leaves& leaves, const Form& form);

}  // namespace RegionMG::Details::Adaptive

#endif
