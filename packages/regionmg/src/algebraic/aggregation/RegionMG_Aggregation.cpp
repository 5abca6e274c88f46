#include "RegionMG_Aggregation.hpp"

#include <cmath>

namespace RegionMG::Details {
namespace {

/// Trilinear elements couple the corners of a cube half as strongly as its edges, and the weak
/// directions of a flat cell a quarter as strongly as the strong one. This lies between.
constexpr double relativeStrength = 0.3;

/// A coupling that is this small beside the diagonal is left to the smoother.
constexpr double negligible = 1e-8;

/// The strong couplings between this rank's free nodes.
struct StrengthGraph {
  std::vector<std::size_t> start = {0};
  std::vector<int> neighbour;
  std::vector<float> strength;
  std::vector<char> coupled;  ///< Whether a node has any strong coupling, on this rank or not.
};

class StrengthJudge {
 public:
  StrengthJudge(const NodeMatrix& A, std::optional<double> dropTolerance)
      : A_(A), rows_(A.matrix.local()), dropTolerance_(dropTolerance) {
    std::vector<int> nodeOfRow;
    for (int node = 0; node < A.nodes.size(); ++node)
      nodeOfRow.resize(A.nodes.start[node + 1], node);
    diagonal_ = diagonalOf(A.matrix);
    struct Column {
      int node;
      double diagonal;
    };
    const auto columns = A.matrix.columnValues([&](int row) {
      return Column{nodeOfRow[row], row < A.firstFreeRow() ? 0 : diagonal_[row]};
    });
    std::map<Ref, int> ghostNodes;
    for (std::size_t c = 0; c < columns.size(); ++c) {
      const Ref node{rows_.columnOwner[c].rank, columns[c].node};
      const int next = A.nodes.size() + static_cast<int>(ghostNodes.size());
      nodeOf_.push_back(node.rank == A.matrix.comm().rank()
                            ? node.index
                            : ghostNodes.try_emplace(node, next).first->second);
      scale_.push_back(scaleOf(columns[c].diagonal));
    }
    measure_.assign(A.nodes.size() + ghostNodes.size(), 0);
    scalar_ = A.matrix.comm().all(A.nodes.size() == rows_.rows());
  }

  StrengthGraph judge(std::vector<char>& strong) {
    StrengthGraph graph;
    graph.start.resize(A_.fixedNodes + 1);
    graph.coupled.resize(A_.nodes.size());
    graph.neighbour.reserve(scalar_ ? rows_.start.back() : 0);
    graph.strength.reserve(graph.neighbour.capacity());
    strong.assign(rows_.start.back(), 1);
    bool dropped = false;
    for (int node = A_.fixedNodes; node < A_.nodes.size(); ++node) {
      if (scalar_) {
        dropped = judgeScalarRow(node, graph, strong) || dropped;
        continue;
      }
      const double threshold = measureRow(node);
      for (std::size_t e = rows_.start[A_.nodes.start[node]];
           e < rows_.start[A_.nodes.start[node + 1]]; ++e) {
        const int other = nodeOf_[rows_.column[e]];
        if (other == node || measure_[other] > threshold || !dropTolerance_) continue;
        strong[e] = 0;
        dropped = true;
      }
      for (const int other : met_) {
        if (measure_[other] > threshold) link(node, other, measure_[other], graph);
        measure_[other] = 0;
      }
      graph.start.push_back(graph.neighbour.size());
    }
    if (!dropped) strong.clear();
    return graph;
  }

 private:
  static double scaleOf(double diagonal) { return diagonal == 0 ? 0 : 1 / std::abs(diagonal); }

  /// a_ij^2 / |a_ii a_jj|, given the scale of row i.
  double sizeOf(std::size_t entry, double own) const {
    const double a = rows_.value[entry];
    const double other = scale_[rows_.column[entry]];
    return (a * own) * (a * (other == 0 ? own : other));
  }

  double thresholdFor(double strongest) const {
    if (dropTolerance_) return *dropTolerance_ * *dropTolerance_;
    return std::max(relativeStrength * relativeStrength * strongest, negligible * negligible);
  }

  /// Without a tolerance, a coupling of the diagonal's sign is weak. Returns whether any was.
  bool judgeScalarRow(int row, StrengthGraph& graph, std::vector<char>& strong) const {
    const double own = scaleOf(diagonal_[row]);
    const double sign = dropTolerance_ ? 0 : std::copysign(1.0, diagonal_[row]);
    const auto measure = [&](std::size_t e) {
      return sign * rows_.value[e] > 0 ? 0 : sizeOf(e, own);
    };
    const std::size_t end = rows_.start[row + 1];
    double strongest = 0;
    for (std::size_t e = rows_.start[row]; e < end; ++e)
      strongest = std::max(strongest, measure(e));
    const double threshold = thresholdFor(strongest);
    bool dropped = false;
    for (std::size_t e = rows_.start[row]; e < end; ++e) {
      const int other = nodeOf_[rows_.column[e]];
      const double size = measure(e);
      if (other == row) continue;
      if (size > threshold) {
        link(row, other, size, graph);
      } else {
        strong[e] = 0;
        dropped = true;
      }
    }
    graph.start.push_back(graph.neighbour.size());
    return dropped;
  }

  void link(int node, int other, double size, StrengthGraph& graph) const {
    graph.coupled[node] = 1;
    if (other < A_.fixedNodes || other >= A_.nodes.size()) return;
    graph.neighbour.push_back(other);
    graph.strength.push_back(static_cast<float>(size));
  }

  /// Sums the sizes over each block of a node's rows; returns the largest that is weak.
  double measureRow(int node) {
    met_.clear();
    for (int row = A_.nodes.start[node]; row < A_.nodes.start[node + 1]; ++row) {
      const double own = scaleOf(diagonal_[row]);
      for (std::size_t e = rows_.start[row]; e < rows_.start[row + 1]; ++e) {
        const int other = nodeOf_[rows_.column[e]];
        const double size = sizeOf(e, own);
        if (other == node || size == 0) continue;
        if (measure_[other] == 0) met_.push_back(other);
        measure_[other] += size;
      }
    }
    return thresholdFor(0);
  }

  const NodeMatrix& A_;
  const SparseMatrix::Local& rows_;
  std::optional<double> dropTolerance_;
  bool scalar_;
  std::vector<double> diagonal_;
  std::vector<int> nodeOf_;    ///< Per column; other ranks' nodes follow this rank's.
  std::vector<double> scale_;  ///< Per column; zero where the diagonal is not known.
  std::vector<double> measure_;
  std::vector<int> met_;
};

/// Such an aggregate's coarse row would be nothing but rounding errors.
void dropFloating(const NodeMatrix& A, double noise, Aggregates& aggregates) {
  const SparseMatrix::Local& rows = A.matrix.local();
  const std::vector<int>& start = A.nodes.start;
  std::vector<int> ofRow;
  for (int node = 0; node < A.nodes.size(); ++node)
    ofRow.resize(start[node + 1], aggregates.ofNode[node]);
  struct Piece {
    bool whole = true;
    double energy = 0;
    double size = 0;
  };
  std::vector<Piece> pieces(aggregates.root.size());
  const int rank = A.matrix.comm().rank();
  for (int row = A.firstFreeRow(); row < rows.rows(); ++row) {
    if (ofRow[row] < 0) continue;
    Piece& piece = pieces[ofRow[row]];
    for (std::size_t e = rows.start[row]; piece.whole && e < rows.start[row + 1]; ++e) {
      const Ref& owner = rows.columnOwner[rows.column[e]];
      piece.whole = rows.value[e] == 0 || (owner.rank == rank && ofRow[owner.index] == ofRow[row]);
      piece.energy += rows.value[e];
      piece.size += std::abs(rows.value[e]);
    }
  }
  std::vector<int> renumbered(pieces.size(), -1);
  int kept = 0;
  for (std::size_t a = 0; a < pieces.size(); ++a) {
    if (pieces[a].whole && std::abs(pieces[a].energy) <= noise * pieces[a].size) continue;
    aggregates.root[kept] = aggregates.root[a];
    renumbered[a] = kept++;
  }
  aggregates.root.resize(kept);
  for (int& own : aggregates.ofNode) own = own < 0 ? own : renumbered[own];
}

}  // namespace

std::vector<double> diagonalOf(const SparseMatrix& A) {
  const SparseMatrix::Local& rows = A.local();
  const int rank = A.comm().rank();
  std::vector<double> diagonal(rows.rows());
  for (int row = 0; row < rows.rows(); ++row)
    for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e)
      if (rows.columnOwner[rows.column[e]] == Ref{rank, row}) diagonal[row] += rows.value[e];
  return diagonal;
}

Aggregates aggregate(const NodeMatrix& A, std::optional<double> dropTolerance, double noise) {
  Aggregates result;
  const StrengthGraph graph = StrengthJudge(A, dropTolerance).judge(result.strong);
  std::vector<int>& of = result.ofNode;
  of.assign(A.nodes.size(), -1);
  const auto isOpen = [&](int node) { return of[node] < 0 && graph.coupled[node] != 0; };
  const auto gather = [&](int root) {
    of[root] = static_cast<int>(result.root.size());
    for (std::size_t e = graph.start[root]; e < graph.start[root + 1]; ++e)
      if (isOpen(graph.neighbour[e])) of[graph.neighbour[e]] = of[root];
    result.root.push_back(root);
  };

  // A node whose whole neighbourhood is free starts an aggregate.
  for (int node = A.fixedNodes; node < A.nodes.size(); ++node) {
    const int* first = graph.neighbour.data() + graph.start[node];
    const int* end = graph.neighbour.data() + graph.start[node + 1];
    if (isOpen(node) && first != end &&
        std::all_of(first, end, [&](int other) { return of[other] < 0; }))
      gather(node);
  }

  // The others join the one of those that pulls hardest, or start their own.
  const std::vector<int> cores = of;
  std::vector<float> pull(result.root.size());
  for (int node = A.fixedNodes; node < A.nodes.size(); ++node) {
    if (!isOpen(node)) continue;
    for (std::size_t e = graph.start[node]; e < graph.start[node + 1]; ++e) {
      const int core = cores[graph.neighbour[e]];
      if (core < 0) continue;
      pull[core] += graph.strength[e];
      if (of[node] < 0 || pull[core] > pull[of[node]]) of[node] = core;
    }
    for (std::size_t e = graph.start[node]; e < graph.start[node + 1]; ++e)
      if (cores[graph.neighbour[e]] >= 0) pull[cores[graph.neighbour[e]]] = 0;
    if (of[node] < 0) gather(node);
  }
  dropFloating(A, noise, result);
  return result;
}

}  // namespace RegionMG::Details
