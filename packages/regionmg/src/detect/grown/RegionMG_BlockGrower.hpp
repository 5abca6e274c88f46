#ifndef REGIONMG_BLOCKGROWER_HPP
#define REGIONMG_BLOCKGROWER_HPP

#include "RegionMG_LatticeNodes.hpp"
#include "RegionMG_Seeds.hpp"

namespace RegionMG::Details {

struct Blocks {
  std::vector<LatticeNode> nodes;  ///< This rank's, with their local numbers as ids.
  int count = 0;
  long long covered = 0;  ///< The nodes in any block, over all ranks,
  long long copies = 0;   ///< and their copies.
};

/// Covers a graph with whole boxes, which end at irregular edges, at the boundary and at each
/// other. Under a wide stencil they share the nodes of their faces, as blocks of elements do.
/// All ranks grow one box at a time, by a layer in each step. Collective.
Blocks growBlocks(const NodeGraph& graph, Shape stencil);

}  // namespace RegionMG::Details

#endif
