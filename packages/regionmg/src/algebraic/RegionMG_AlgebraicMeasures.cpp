#include "RegionMG_AlgebraicMeasures.hpp"

#include <cmath>

namespace RegionMG::Details {

AlgebraicMeasures measureFreeRows(const NodeMatrix& A) {
  // Each sample reads the rows of all its neighbours, so longer rows get fewer.
  constexpr double mostSamples = 1024;
  constexpr double entriesRead = 64 * mostSamples;
  constexpr double goldenRatio = 1.6180339887;
  const SparseMatrix& matrix = A.matrix;
  const Csr& local = matrix.local();
  const int first = A.firstFreeRow();
  const int rows = matrix.rows() - first;
  const auto entries = static_cast<double>((local.entries() - local.start[first / local.height]) *
                                           local.blockSize());
  const double length = std::max(entries / std::max(rows, 1), 1.0);
  const std::size_t longest = longestOrdinaryRow(length);
  const auto samples =
      static_cast<int>(std::clamp(entriesRead / (length * length), mostSamples / 16, mostSamples));

  // Zero for a row without couplings, and for a hub. It leaves the entry in one column in `back`.
  double back = 0;
  const auto largestCoupling = [&](int row, int wanted) {
    double largest = back = 0;
    if (local.length(row / local.height) > longest) return largest;
    matrix.forEachEntry(row, [&](int column, double value) {
      if (column != row) largest = std::max(largest, std::abs(value));
      if (column == wanted) back = value;
    });
    return largest;
  };

  const int count = local.height == 1 ? std::min(rows, samples) : 0;
  int jumping = 0;
  int unequal = 0;
  for (int s = 0; s < count; ++s) {
    const int row =
        first + (count == rows ? s : static_cast<int>(std::fmod(s * goldenRatio, 1.0) * rows));
    const double own = largestCoupling(row, row);
    if (own == 0) continue;
    bool jumps = false;
    double skew = 0;
    matrix.forEachEntry(row, [&](int column, double value) {
      if (column < first || column >= matrix.rows() || column == row) return;
      const double other = largestCoupling(column, row);
      jumps = jumps || other > couplingJump * own;
      if (other > 0) skew = std::max(skew, std::abs(value - back));
    });
    unequal += skew > noticeableSkew * own ? 1 : 0;
    jumping += jumps ? 1 : 0;
  }

  const double weight = count > 0 ? 1.0 * rows / count : 0;
  const auto [allRows, allEntries, allJumping, allUnequal] =
      matrix.comm().sums<4>({1.0 * rows, entries, weight * jumping, weight * unequal});
  AlgebraicMeasures measures;
  measures.rows = static_cast<long long>(allRows);
  measures.entriesPerRow = allEntries / std::max(allRows, 1.0);
  measures.jumpShare = allJumping / std::max(allRows, 1.0);
  measures.skewShare = allUnequal / std::max(allRows, 1.0);
  measures.hasModes = A.modes.count > 0;
  return measures;
}

}  // namespace RegionMG::Details
