#ifndef REGIONMG_AGGREGATION_HPP
#define REGIONMG_AGGREGATION_HPP

#include <optional>

#include "RegionMG_Skeleton.hpp"
#include "RegionMG_SparseMatrix.hpp"

namespace RegionMG::Details {

/// A square matrix whose unknowns are grouped in nodes. The first `fixedNodes` lie in boxes: their
/// rows are incomplete, and they join no aggregate.
struct NodeMatrix {
  const SparseMatrix& matrix;
  const UnstructuredNodes& nodes;
  int fixedNodes;
  std::vector<int> equations;  ///< Of each row.

  int firstFreeRow() const { return nodes.start[fixedNodes]; }
};

struct Aggregates {
  std::vector<int> ofNode;   ///< -1 for a fixed node, or one that smoothing alone solves.
  std::vector<int> root;     ///< A node of each aggregate.
  std::vector<char> strong;  ///< Per entry of the matrix; empty if none was dropped.
};

/// Groups each rank's nodes along strong couplings. With a tolerance, a coupling is strong if
/// |a_ij| > tolerance sqrt(|a_ii a_jj|); without, if it is among the strongest of its row. A whole
/// piece of the matrix whose constant has no energy above `noise` is left out.
/// Collective.
Aggregates aggregate(const NodeMatrix& A, std::optional<double> dropTolerance, double noise);

/// The diagonal entry of each row.
std::vector<double> diagonalOf(const SparseMatrix& A);

}  // namespace RegionMG::Details

#endif
