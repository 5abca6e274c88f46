#ifndef REGIONMG_NODEINDEX_HPP
#define REGIONMG_NODEINDEX_HPP

#include <unordered_map>

#include "RegionMG_Placement.hpp"

namespace RegionMG::Details {

/// One numbering for every node that conversion meets on this rank: its own, then those in its
/// rows' columns, then those in its boxes. Only nodes of other ranks are hashed.
class NodeIndex {
 public:
  NodeIndex(int rank, const CompositeRows& rows, const Placement& placement);

  int ownNodes() const { return own_; }
  int size() const { return own_ + static_cast<int>(foreign_.size()); }

  Ref refOf(int node) const { return node < own_ ? Ref{rank_, node} : foreign_[node - own_]; }

  /// -1 for a node that this rank does not know.
  int find(const Ref& node) const {
    if (node.rank == rank_) return node.index;
    const auto found = indexOf_.find(keyOf(node));
    return found == indexOf_.end() ? -1 : found->second;
  }

  /// With one equation, a column is its node.
  int nodeOf(int column) const { return equations_ == 1 ? column : columnNode_[column]; }
  int equationOf(int column) const { return equations_ == 1 ? 0 : columnEquation_[column]; }

  /// The node at each position, or -1.
  const int* nodeAt() const { return nodeAt_.data(); }

 private:
  static long long keyOf(const Ref& node) { return node.rank * (1LL << 32U) + node.index; }
  int add(const Ref& node);

  int rank_;
  int equations_;
  int own_;
  std::vector<Ref> foreign_;
  std::unordered_map<long long, int> indexOf_;
  std::vector<int> columnNode_;
  std::vector<int> columnEquation_;
  std::vector<int> nodeAt_;
};

/// An entry of a row in a box that no stencil holds.
struct Leftover {
  int row;
  int column;
  double value;
};

}  // namespace RegionMG::Details

#endif
