#ifndef REGIONMG_TILING_HPP
#define REGIONMG_TILING_HPP

#include "RegionMG_LatticeNodes.hpp"

namespace RegionMG::Details {

/// A lattice cut by planes into tiles. Each tile belongs to one share of the work; there are as
/// many shares as ranks.
struct Tiling {
  /// Per axis, the first layer of each tile, and then the number of layers.
  std::array<std::vector<int>, 3> cuts;
  int firstShare = 0;

  int parts(int axis) const { return static_cast<int>(cuts[axis].size()) - 1; }
  int shareAt(const Motion::Point& at) const {
    int tile = 0;
    for (int a = 2; a >= 0; --a)
      if (parts(a) > 1)
        tile = tile * parts(a) +
               static_cast<int>(std::upper_bound(cuts[a].begin(), cuts[a].end(), at[a]) -
                                cuts[a].begin() - 1);
    return firstShare + tile;
  }
  Span spanOf(int share) const;
};

/// Cuts the lattices into equal shares, with few nodes on the cuts, and so that many of the nodes
/// that a rank lists fall into one share. Collective.
std::vector<Tiling> tileLattices(const Communicator& comm, const std::vector<LatticeNode>& nodes,
                                 const std::vector<LatticeOutline>& lattices);

}  // namespace RegionMG::Details

#endif
