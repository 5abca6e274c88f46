#include "RegionMG_Aggregation.hpp"

#include <cmath>

#include "RegionMG_Aggregates.hpp"
#include "RegionMG_AlgebraicPolicy.hpp"
#include "RegionMG_Prolongator.hpp"
#include "RegionMG_Simd.hpp"

namespace RegionMG::Details {

namespace {

/// A coupling between nodes that is this small beside their diagonals is left to the smoother.
constexpr double negligible = 1e-8;

/// Gram-Schmidt on the `count` columns of `block`, which has `size` rows. The independent ones move
/// to the front, each with a row in `factor`, and the others become zero.
void orthonormalise(std::vector<double>& block, std::size_t size, int count, double* factor,
                    std::size_t stride) {
  constexpr double dependent = 1e-9;
  const auto column = [&](int c) { return &block[c * size]; };
  const auto inner = [&](int a, int b) {
    const double* left = column(a);
    const double* right = column(b);
    double sum = 0;
    REGIONMG_SIMD_SUM(sum)
    for (std::size_t i = 0; i < size; ++i) sum += left[i] * right[i];
    return sum;
  };
  int kept = 0;
  for (int c = 0; c < count; ++c) {
    const double before = std::sqrt(inner(c, c));
    for (int pass = 0; pass < 2; ++pass)
      for (int q = 0; q < kept; ++q) {
        const double along = inner(q, c);
        factor[q * stride + c] += along;
        for (std::size_t i = 0; i < size; ++i) column(c)[i] -= along * column(q)[i];
      }
    const double norm = std::sqrt(inner(c, c));
    if (norm <= dependent * before) continue;
    for (std::size_t i = 0; i < size; ++i) column(kept)[i] = column(c)[i] / norm;
    factor[kept++ * stride + c] = norm;
  }
  std::fill(block.begin() + kept * size, block.end(), 0.0);
}

/// The tentative prolongator, with a block for each row that is fixed or in an aggregate. Those of
/// fixed rows and of constants are filled in.
Csr tentativeRows(const NodeMatrix& A, const Aggregates& aggregates, int width) {
  const int side = A.matrix.local().height;
  const int fixed = A.firstFreeRow() / side;
  Csr T(side, width);
  T.reserve(aggregates.ofRow.size());
  T.start.reserve(aggregates.ofRow.size() + 1);
  for (int row = 0; row < A.matrix.local().size(); ++row, T.endRow()) {
    const int own = aggregates.ofRow[row];
    if (row >= fixed && own < 0) continue;
    const int column = row < fixed ? row : fixed + own;
    if (T.blockSize() == 1) {
      T.add(column, 1);
      continue;
    }
    double* block = T.addBlock(column);
    for (int r = 0; r < side && (row < fixed || A.modes.count == 0); ++r)
      block[r * width + (row < fixed || A.equations.empty() ? r : A.equations[row * side + r])] = 1;
  }
  return T;
}

/// Fills the blocks of T with an orthonormal basis of the modes on each aggregate, and returns the
/// coarse modes, for which fine modes = T coarse modes. An aggregate lies at the mean of its nodes.
NearNullSpace restrictModes(const NodeMatrix& A, const Aggregates& aggregates, Csr& T) {
  const NearNullSpace& modes = A.modes;
  NearNullSpace coarse{modes.count, modes.axes};
  const std::size_t stride = modes.stride();
  if (stride == 0) return coarse;
  const std::size_t side = T.height;
  const std::size_t width = T.width;
  const auto count = static_cast<int>(aggregates.root.size());
  coarse.values.resize(count * width * stride);

  Csr membership;
  for (const int own : aggregates.ofRow) {
    if (own >= 0 && own < count) membership.add(own, 1);
    membership.endRow();
  }
  const Csr members = transposed(membership, count);
  RowRanges(0, count, T.value.size()).forEach("RMG::modes", [&](int first, int end, int) {
    std::vector<double> block;
    for (int a = first; a < end; ++a) {
      const int* rows = &members.column[members.start[a]];
      const std::size_t size = members.length(a) * side;
      double* factor = &coarse.values[a * width * stride];
      block.resize(size * modes.count);
      for (std::size_t i = 0; i < size; ++i) {
        const double* values = &modes.values[(rows[i / side] * side + i % side) * stride];
        for (int m = 0; m < modes.count; ++m) block[m * size + i] = values[m];
        for (std::size_t m = modes.count; m < stride; ++m)
          for (std::size_t c = 0; c < width; ++c)
            factor[c * stride + m] += values[m] / static_cast<double>(size);
      }
      orthonormalise(block, size, modes.count, factor, stride);
      for (std::size_t i = 0; i < size; ++i)
        for (int m = 0; m < modes.count; ++m)
          T.block(T.start[rows[i / side]])[i % side * width + m] = block[m * size + i];
    }
  });
  return coarse;
}

Strength strengthFor(const NodeMatrix& A, const AggregationSettings& settings, bool scalar) {
  if (settings.byDistance() && A.modes.axes > 0)
    return {Strength::Distance, settings.dropTolerance.value_or(usualDistanceTolerance)};
  if (scalar && !settings.dropTolerance) return {Strength::Scaled, aggregationStrength};
  return {Strength::Symmetric, settings.dropTolerance.value_or(negligible)};
}

}  // namespace

AlgebraicCoarsening coarsenByAggregation(const NodeMatrix& A, const AggregationSettings& settings,
                                         bool aggressive) {
  const SparseMatrix& matrix = A.matrix;
  const Communicator& comm = matrix.comm();
  const int side = matrix.local().height;
  const int fixed = A.firstFreeRow() / side;
  const int lastEquation =
      A.equations.empty() ? 0 : *std::max_element(A.equations.begin(), A.equations.end());
  const int equations = 1 + static_cast<int>(comm.max(lastEquation));

  // Every aggregate gets as many unknowns. Those that its modes leave unused are grounded later.
  int width = A.modes.count > 0 ? A.modes.count : equations;
  if (comm.any(fixed > 0)) width = std::max(width, side);
  const bool constants = A.modes.count == 0 && equations == 1;

  const StrongGraph graph(A, strengthFor(A, settings, equations == 1));
  Aggregates aggregates = aggregate(graph, aggressive, A.modes.count == 0);
  const auto count = static_cast<int>(aggregates.root.size());

  AlgebraicCoarsening result;
  for (const int root : aggregates.root) result.nodes.add(width, A.regionOf(root * side));
  Csr rows = tentativeRows(A, aggregates, width);
  result.modes = restrictModes(A, aggregates, rows);
  const std::vector<int> fixedThere =
      Plan(comm, aggregates.foreign).fetch([&](int) { return fixed; });
  for (std::size_t f = 0; f < fixedThere.size(); ++f) aggregates.foreign[f].index += fixedThere[f];
  result.weights = SparseMatrix(comm, std::move(rows), fixed + count, aggregates.foreign);
  if (settings.smoothed && settings.damping != 0)
    result.weights = constants ? smoothConstants(graph, result.weights, settings.damping)
                               : smoothBlocks(graph, result.weights, settings.damping);
  return result;
}

}  // namespace RegionMG::Details
