#ifndef REGIONMG_NODEGRAPH_HPP
#define REGIONMG_NODEGRAPH_HPP

#include <cmath>
#include <optional>

#include "RegionMG_Composite.hpp"
#include "RegionMG_Plan.hpp"

namespace RegionMG::Details {

/// The graph of the matrix's nodes. This rank's own come first, and then the ghosts, which are
/// other ranks' nodes in its columns. For one equation it is a view of the matrix.
class NodeGraph {
 public:
  /// A node with a longer row is a hub, such as a well or a constraint. It is part of no lattice.
  static constexpr int longestRow = 64;

  /// Stored zeros keep the pattern of a lattice whole, but they can also hide a narrower one.
  enum class Zeros { Keep, Drop };

  struct Row {
    const int* first;
    const int* last;

    const int* begin() const { return first; }
    const int* end() const { return last; }
    int size() const { return static_cast<int>(last - first); }
  };

  /// Collective.
  NodeGraph(const Communicator& comm, const CompositeRows& rows, int equations, Zeros zeros);
  NodeGraph(const NodeGraph&) = delete;
  NodeGraph& operator=(const NodeGraph&) = delete;

  const Communicator& comm() const { return comm_; }
  int ownNodes() const { return own_; }
  int size() const { return own_ + static_cast<int>(ghosts_.size()); }
  Ref refOf(int node) const { return node < own_ ? Ref{comm_.rank(), node} : ghosts_[node - own_]; }

  /// The neighbours of an own node, usually with itself among them.
  Row row(int node) const { return {column_ + start_[node], column_ + start_[node + 1]}; }
  const std::size_t* startOf(int node) const { return start_ + node; }

  bool isHub(int node) const {
    return node < own_ ? start_[node + 1] - start_[node] > longestRow
                       : ghostIsHub_[node - own_] != 0;
  }

  /// Whether an own node's row has no other node.
  bool isLone(int node) const {
    const Row all = row(node);
    return all.size() == 0 || (all.size() == 1 && *all.first == node);
  }

  /// Calls f(other node, magnitude) for each entry in an own node's rows.
  template <class F>
  void forEachEntry(int node, const F& f) const {
    const std::size_t end = rows_.start[(node + 1) * equations_];
    for (std::size_t e = rows_.start[node * equations_]; e < end; ++e)
      f(nodeOf(rows_.column[e]), std::abs(rows_.value[e]));
  }

  /// The sum of the magnitudes of the entries from an own node to another.
  double coupling(int node, int other) const;

  /// It wants the ghosts.
  const Plan& ghostPlan() const { return *plan_; }

 private:
  int nodeOf(int column) const { return nodeOfColumn_.empty() ? column : nodeOfColumn_[column]; }
  void numberColumns();
  void copyRows(Zeros zeros);

  const Communicator& comm_;
  const CompositeRows& rows_;
  int equations_;
  int own_;
  const std::size_t* start_;
  const int* column_;
  std::vector<Ref> ghosts_;
  std::vector<char> ghostIsHub_;
  std::optional<Plan> plan_;
  std::vector<int> nodeOfColumn_;
  std::vector<std::size_t> starts_;
  std::unique_ptr<int[]> columns_;
};

}  // namespace RegionMG::Details

#endif
