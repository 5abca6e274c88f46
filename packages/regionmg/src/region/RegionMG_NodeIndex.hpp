#ifndef REGIONMG_NODEINDEX_HPP
#define REGIONMG_NODEINDEX_HPP

#include <cstdint>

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
    return node.rank == rank_ ? node.index : table_[bucketOf(node)];
  }

  /// With one equation, a column is its node.
  int nodeOf(int column) const { return equations_ == 1 ? column : columnNode_[column]; }
  int equationOf(int column) const { return equations_ == 1 ? 0 : columnEquation_[column]; }

  /// The node at each position, or -1.
  const int* nodeAt() const { return nodeAt_.data(); }

  std::size_t positions() const { return nodeAt_.size(); }

  /// Where the numbering does not follow the pencils: i + 3 j + 9 k of a copy of each node, modulo
  /// 256. The difference between two neighbours is the slot, less the centre's. Otherwise null.
  const std::uint8_t* siteCodes() const { return codes_.empty() ? nullptr : codes_.data(); }

 private:
  /// The bucket that holds a foreign node, or the empty one that would. Nodes whose numbers are
  /// close get buckets in the same cache line.
  std::size_t bucketOf(const Ref& node) const {
    const std::uint64_t group = node.rank * (1ULL << 32U) + node.index / 4;
    std::size_t bucket = ((group * 0x9e3779b97f4a7c15ULL) >> 30U) * 4 + node.index % 4;
    for (;; bucket += 5) {
      bucket &= table_.size() - 1;
      if (table_[bucket] < 0 || foreign_[table_[bucket] - own_] == node) return bucket;
    }
  }
  void codeSites(const Grid& grid);
  int add(const Ref& node);

  int rank_;
  int equations_;
  int own_;
  std::vector<Ref> foreign_;
  std::vector<int> table_;  ///< A hash table of the foreign nodes, at most half full.
  std::vector<int> columnNode_;
  std::vector<int> columnEquation_;
  std::vector<int> nodeAt_;
  std::vector<std::uint8_t> codes_;
};

/// Starts to fetch the entries of a node's rows.
inline void prefetchNode(const CompositeRows& rows, int node, int equations) {
  const std::size_t first = rows.start[node * equations];
  const auto count = static_cast<std::ptrdiff_t>(rows.start[(node + 1) * equations] - first);
  prefetch(rows.column + first, count);
  prefetch(rows.column + first + count - 1);
  prefetch(rows.value + first, count);
  prefetch(rows.value + first + count - 1);
}

/// An entry of a row in a box that no stencil holds.
struct Leftover {
  int row;
  int column;
  double value;
};

}  // namespace RegionMG::Details

#endif
