#ifndef REGIONMG_NODEMATRIX_HPP
#define REGIONMG_NODEMATRIX_HPP

#include "RegionMG_NearNullSpace.hpp"
#include "RegionMG_Skeleton.hpp"
#include "RegionMG_SparseMatrix.hpp"

namespace RegionMG::Details {

/// What algebraic coarsening takes: a square matrix whose unknowns are grouped in nodes. The first
/// `fixedNodes` lie in boxes, which interpolate them, and their rows are incomplete. The others are
/// free.
struct NodeMatrix {
  SparseMatrix matrix;
  const UnstructuredNodes& nodes;
  int fixedNodes;
  std::vector<int> equations;  ///< Of each unknown; empty if there is one equation.
  NearNullSpace modes;         ///< At the unknowns.

  int firstFreeRow() const { return nodes.start[fixedNodes]; }

  int regionOf(int unknown) const {
    if (nodes.size() == nodes.start.back()) return nodes.region[unknown];
    return nodes.region[std::upper_bound(nodes.start.begin(), nodes.start.end(), unknown) -
                        nodes.start.begin() - 1];
  }
};

/// What it makes of them on one rank.
struct AlgebraicCoarsening {
  /// The prolongator. Its own columns are first the fixed rows, each of which takes its own value
  /// from the first unknowns of a block, and then the coarse unknowns.
  SparseMatrix weights;
  UnstructuredNodes nodes;         ///< The coarse ones.
  NearNullSpace modes;             ///< At their unknowns.
  std::vector<int> equations;      ///< Of each; if empty, its position in its node.
  std::vector<char> coarsePoints;  ///< As in a LevelPlan.
};

}  // namespace RegionMG::Details

#endif
