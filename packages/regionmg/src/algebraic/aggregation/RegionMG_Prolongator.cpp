#include "RegionMG_Prolongator.hpp"

#include <cmath>
#include <numeric>

#include "RegionMG_SparseOperator.hpp"

namespace RegionMG::Details {
namespace {

/// Gram-Schmidt on the `count` columns of `block`, which has `size` rows. The independent ones
/// move to the front, and `factor` gains a row for each. Returns their number.
int orthonormalise(std::vector<double>& block, std::size_t size, int count,
                   std::vector<double>& factor) {
  constexpr double dependent = 1e-9;
  const std::size_t first = factor.size();
  const auto column = [&](int c) { return &block[c * size]; };
  const auto inner = [&](int a, int b) {
    return std::inner_product(column(a), column(a) + size, column(b), 0.0);
  };
  int kept = 0;
  for (int c = 0; c < count; ++c) {
    const double before = std::sqrt(inner(c, c));
    for (int pass = 0; pass < 2; ++pass)
      for (int q = 0; q < kept; ++q) {
        const double along = inner(q, c);
        factor[first + q * count + c] += along;
        for (std::size_t i = 0; i < size; ++i) column(c)[i] -= along * column(q)[i];
      }
    const double norm = std::sqrt(inner(c, c));
    if (norm <= dependent * before) continue;
    for (std::size_t i = 0; i < size; ++i) column(kept)[i] = column(c)[i] / norm;
    factor.resize(factor.size() + count);
    factor[first + kept++ * count + c] = norm;
  }
  return kept;
}

/// An aggregate gets an unknown for each equation that occurs in it.
Tentative fromConstants(const NodeMatrix& A, const Aggregates& aggregates) {
  constexpr int absent = -1;
  const std::vector<int>& start = A.nodes.start;
  std::size_t width = 0;
  for (const std::size_t equation : A.equations) width = std::max(width, equation + 1);
  std::vector<int> unknownOf(aggregates.root.size() * width, absent);
  for (int node = A.fixedNodes; node < A.nodes.size(); ++node)
    for (int row = start[node]; row < start[node + 1] && aggregates.ofNode[node] >= 0; ++row)
      unknownOf[aggregates.ofNode[node] * width + A.equations[row]] = 0;

  Tentative result;
  for (std::size_t a = 0; a < aggregates.root.size(); ++a) {
    for (std::size_t equation = 0; equation < width; ++equation) {
      if (unknownOf[a * width + equation] == absent) continue;
      unknownOf[a * width + equation] = static_cast<int>(result.equations.size());
      result.equations.push_back(static_cast<int>(equation));
    }
    result.nodes.add(static_cast<int>(result.equations.size()) - result.nodes.start.back(),
                     A.nodes.region[aggregates.root[a]]);
  }
  result.rows.reserve(start.back());
  for (int node = A.fixedNodes; node < A.nodes.size(); ++node)
    for (int row = start[node]; row < start[node + 1]; ++row) {
      const int own = aggregates.ofNode[node];
      if (own >= 0) result.rows.add(unknownOf[own * width + A.equations[row]], 1);
      result.rows.endRow();
    }
  return result;
}

/// D^-1 F, entry by entry, with zeros in the fixed rows.
std::vector<double> scaledFilter(const NodeMatrix& A, const std::vector<char>& strong) {
  // Moving entries must not leave a diagonal much smaller than what remains beside it.
  constexpr double leastShare = 0.5;
  const SparseMatrix::Local& rows = A.matrix.local();
  const int rank = A.matrix.comm().rank();
  std::vector<double> scaled(rows.start.back());
  for (int row = A.firstFreeRow(); row < rows.rows(); ++row) {
    const std::size_t none = rows.start.back();
    std::size_t center = none;
    double weak = 0;
    double beside = 0;
    for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e) {
      if (rows.columnOwner[rows.column[e]] == Ref{rank, row}) {
        center = e;
      } else if (strong.empty() || strong[e] != 0) {
        beside += std::abs(scaled[e] = rows.value[e]);
      } else {
        weak += rows.value[e];
      }
    }
    const double diagonal = center == none ? 0 : rows.value[center];
    const double sign = diagonal < 0 ? -1 : 1;
    const double divisor =
        weak == 0 ? diagonal : sign * std::max(sign * (diagonal + weak), leastShare * beside);
    const bool smoothed = diagonal != 0 && beside > 0;
    if (smoothed) scaled[center] = diagonal + weak;
    const double inverse = smoothed ? 1 / divisor : 0;
    for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e) scaled[e] *= inverse;
  }
  return scaled;
}

/// By power iterations, which fall a little short.
double spectralRadius(const SparseMatrix& A, int firstRow, const std::vector<double>& values) {
  constexpr int iterations = 7;
  constexpr double allowance = 1.05;
  const SparseMatrix::Local& rows = A.local();
  const Communicator& comm = A.comm();
  std::vector<double> x(rows.rows());
  std::uint64_t random = comm.rank() + 1;
  for (double& entry : x) {
    random = random * 6364136223846793005ULL + 1442695040888963407ULL;
    entry = static_cast<double>(random >> 40U) * 0x1p-23 - 1;
  }
  const DeviceRows::View<double> view{rows.start.data(), rows.column, values.data()};
  double previous = 0;
  double norm = 0;
  for (int step = 0; step < iterations; ++step) {
    const std::vector<double> columns = A.columnValues([&](int row) { return x[row]; });
    double squares = 0;
    std::fill_n(x.begin(), firstRow, 0);
    for (int row = firstRow; row < rows.rows(); ++row) {
      x[row] = view.times(row, columns.data());
      squares += x[row] * x[row];
    }
    previous = norm;
    norm = std::sqrt(comm.sum(squares));
  }
  return previous > 0 ? std::max(allowance * norm / previous, 1.0) : 1;
}

}  // namespace

Tentative makeTentative(const NodeMatrix& A, const Aggregates& aggregates,
                        const NearNullSpace& modes) {
  if (modes.count == 0) return fromConstants(A, aggregates);

  const std::vector<int>& start = A.nodes.start;
  const std::size_t count = modes.count;
  std::vector<std::vector<int>> members(aggregates.root.size());
  for (int node = A.fixedNodes; node < A.nodes.size(); ++node)
    for (int row = start[node]; row < start[node + 1] && aggregates.ofNode[node] >= 0; ++row)
      members[aggregates.ofNode[node]].push_back(row);

  Tentative result;
  result.modes.count = modes.count;
  std::vector<double> basis(modes.values.size());
  std::vector<std::pair<int, int>> unknownsOf(start.back());
  std::vector<double> block;
  for (std::size_t a = 0; a < members.size(); ++a) {
    const std::vector<int>& rows = members[a];
    block.resize(rows.size() * count);
    for (std::size_t i = 0; i < rows.size(); ++i)
      for (std::size_t m = 0; m < count; ++m)
        block[m * rows.size() + i] = modes.values[rows[i] * count + m];
    const int kept = orthonormalise(block, rows.size(), modes.count, result.modes.values);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      unknownsOf[rows[i]] = {result.nodes.start.back(), kept};
      for (int m = 0; m < kept; ++m) basis[rows[i] * count + m] = block[m * rows.size() + i];
    }
    if (kept > 0) result.nodes.add(kept, A.nodes.region[aggregates.root[a]]);
  }
  for (int row = A.firstFreeRow(); row < start.back(); ++row) {
    for (int m = 0; m < unknownsOf[row].second; ++m)
      if (basis[row * count + m] != 0)
        result.rows.add(unknownsOf[row].first + m, basis[row * count + m]);
    result.rows.endRow();
  }
  return result;
}

SparseMatrix smoothProlongator(const NodeMatrix& A, const Aggregates& aggregates,
                               const SparseMatrix& T, double damping) {
  const std::vector<double> scaled = scaledFilter(A, aggregates.strong);
  return A.matrix.relax(scaled, damping / spectralRadius(A.matrix, A.firstFreeRow(), scaled), T);
}

}  // namespace RegionMG::Details
