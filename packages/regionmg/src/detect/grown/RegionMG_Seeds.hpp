#ifndef REGIONMG_SEEDS_HPP
#define REGIONMG_SEEDS_HPP

#include "RegionMG_NodeGraph.hpp"
#include "RegionMG_StencilShape.hpp"

namespace RegionMG::Details {

/// Whether a stencil couples along the axes only, as finite volumes do.
inline bool isNarrow(Shape stencil) { return (stencil & ~points7) == 0; }

inline int dimensionsOf(Shape stencil) { return (stencil & ~points9) == 0 ? 2 : 3; }

/// A node whose neighbours are coupled among themselves like those of a stencil.
struct Seed {
  Shape stencil;
  std::vector<std::pair<int, int>> star;  ///< Nodes and their slots, from the centre on.
  bool isLocal;                           ///< None of them is a ghost.
};

/// Some of the numbers below `count`, spread evenly, in an order that looks random.
std::vector<int> sampleOf(int count, int most = 256);

/// The same among the own nodes that have neighbours and pass a test.
template <class F>
std::vector<int> sampleWhere(const NodeGraph& graph, const F& passes) {
  std::vector<int> nodes;
  for (int node = 0; node < graph.ownNodes(); ++node)
    if (passes(node) && !graph.isLone(node)) nodes.push_back(node);
  std::vector<int> sample = sampleOf(static_cast<int>(nodes.size()));
  for (int& node : sample) node = nodes[node];
  return sample;
}

/// Tries own nodes in turn, and stops after a few dozen that have as many neighbours as a stencil.
/// Collective.
std::vector<Seed> findSeeds(const NodeGraph& graph, const std::vector<int>& candidates);

/// The 3x3x3 or 3x3 nodes around a seed, by slot and otherwise -1. Empty unless all are own nodes.
std::vector<int> cubeAround(const NodeGraph& graph, const Seed& seed);

/// The stencil of most seeds on all ranks, or 0 if there are no seeds. Collective.
Shape commonStencil(const Communicator& comm, const std::vector<Seed>& seeds);

}  // namespace RegionMG::Details

#endif
