#ifndef REGIONMG_ROWSUM_HPP
#define REGIONMG_ROWSUM_HPP

#include <cmath>
#include <cstdint>

#include "RegionMG_Csr.hpp"

namespace RegionMG::Details {

/// Which entries of a row are kept. Those that are left keep the row's sum.
struct Truncation {
  int mostEntries = 0;  ///< Zero for any number.
  double share = 0;     ///< Entries below this share of the row's largest are dropped.
};

/// Forms one row of a sparse product after another, in a dense array over the columns.
///
/// Rows are short, so mispredicted branches would cost more than the arithmetic. No branch here
/// depends on whether a column was met before, and the shortest rows are first copied in groups
/// of four entries into a queue, which one loop then sums.
class RowSum {
 public:
  explicit RowSum(int columns) : slots_(columns, {0, 0}), met_(columns + 1) {}

  /// Adds a multiple of some entries.
  void add(const int* columns, const double* values, std::size_t count, double scale) {
    Slot* slots = slots_.data();
    int* met = met_.data();
    std::size_t size = size_;
    for (std::size_t e = 0; e < count; ++e) {
      const int column = columns[e];
      Slot& slot = slots[column];
      met[size] = column;
      size += 1 - slot.seen;
      slot = {slot.sum + scale * values[e], 1};
    }
    size_ = size;
  }

  void add(int column, double value) { add(&column, &value, 1, 1); }

  void addRow(const Csr& matrix, int row, double scale) {
    const std::size_t first = matrix.start[row];
    add(&matrix.column[first], &matrix.value[first], matrix.start[row + 1] - first, scale);
  }

  /// The same for `count` short rows. For each n below count, term(n, take) calls
  /// take(matrix, row, scale).
  template <class Term>
  void addShortRows(std::size_t count, const Term& term) {
    int* columns = queuedColumns_;
    double* values = queuedValues_;
    std::size_t queued = 0;
    for (std::size_t n = 0; n < count; ++n)
      term(n, [&](const Csr& matrix, int row, double scale) {
        const std::size_t first = matrix.start[row];
        const std::size_t length = matrix.start[row + 1] - first;
        if (length > group) return addRow(matrix, row, scale);
        double scaled[group];
        for (std::size_t l = 0; l < group; ++l) scaled[l] = scale * matrix.value[first + l];
        std::memcpy(values + queued, scaled, sizeof scaled);
        std::memcpy(columns + queued, &matrix.column[first], group * sizeof(int));
        queued += length;
        if (queued > queueLength - group) add(columns, values, std::exchange(queued, 0), 1);
      });
    add(columns, values, queued, 1);
  }

  /// The columns of the row so far.
  std::size_t size() const { return size_; }
  int column(std::size_t n) const { return met_[n]; }

  /// Returns the sum in a column, and forgets it. Once all are taken, call restart().
  double take(int column) { return std::exchange(slots_[column], {0, 0}).sum; }
  void restart() { size_ = 0; }

  /// Ends the row, and adds it to `out`.
  void moveTo(Csr& out) {
    const std::size_t count = std::exchange(size_, 0);
    int* columns = out.column.room(count);
    double* values = out.value.room(count);
    for (std::size_t n = 0; n < count; ++n) values[n] = take(columns[n] = met_[n]);
    out.column.advance(count);
    out.value.advance(count);
    out.endRow();
  }

  /// The same with only the largest entries. rescale(sum) gives the factor for a row of that sum.
  template <class Rescale>
  void moveTo(Csr& out, const Truncation& truncation, const Rescale& rescale) {
    std::size_t count = std::exchange(size_, 0);
    int* columns = out.column.room(count);
    double* values = out.value.room(count);
    double all = 0;
    for (std::size_t n = 0; n < count; ++n) all += values[n] = take(columns[n] = met_[n]);
    double factor = rescale(all);
    const auto most = static_cast<std::size_t>(truncation.mostEntries);
    if ((most > 0 && count > most) || truncation.share > 0) {
      count = keepLargest(columns, values, count, truncation);
      double kept = 0;
      for (std::size_t n = 0; n < count; ++n) kept += values[n];
      if (kept * all > 0) factor *= all / kept;
    }
    for (std::size_t n = 0; n < count; ++n) values[n] *= factor;
    out.column.advance(count);
    out.value.advance(count);
    out.endRow();
  }

 private:
  struct Slot {
    double sum;
    std::size_t seen;
  };
  static constexpr std::size_t group = 4;
  static constexpr std::size_t queueLength = 512;

  /// Moves the entries that are kept to the front, and returns their number.
  std::size_t keepLargest(int* columns, double* values, std::size_t count,
                          const Truncation& truncation);

  Buffer<Slot> slots_;
  Buffer<int> met_;
  std::size_t size_ = 0;
  int queuedColumns_[queueLength];
  double queuedValues_[queueLength];
};

/// The same for rows of dense blocks.
class BlockRowSum {
 public:
  BlockRowSum(int columns, std::size_t blockSize) : blockSize_(blockSize), placeOf_(columns, -1) {}

  /// The sum in a column, which starts as zeros. It moves when another column is met.
  double* at(int column) {
    int& place = placeOf_[column];
    if (place < 0) {
      place = static_cast<int>(met_.size());
      met_.push_back(column);
      std::fill_n(blocks_.room(blockSize_), blockSize_, 0.0);
      blocks_.advance(blockSize_);
    }
    return &blocks_[place * blockSize_];
  }

  std::size_t size() const { return met_.size(); }
  int column(std::size_t n) const { return met_[n]; }
  const double* block(std::size_t n) const { return &blocks_[n * blockSize_]; }

  void restart() {
    for (const int column : met_) placeOf_[column] = -1;
    met_.resize(0);
    blocks_.resize(0);
  }

  void moveTo(Csr& out) {
    out.column.append(met_.begin(), met_.end());
    out.value.append(blocks_.begin(), blocks_.end());
    out.endRow();
    restart();
  }

 private:
  std::size_t blockSize_;
  Buffer<int> placeOf_;
  Buffer<int> met_;
  Buffer<double> blocks_;
};

/// c += a b, for a of m x k and b of k x n. A side that is not zero as a template argument is that.
template <int M, int K, int N>
inline void addBlockProduct(int m, int k, int n, const double* __restrict a,
                            const double* __restrict b, double* __restrict c) {
  const int rows = M > 0 ? M : m;
  const int inner = K > 0 ? K : k;
  const int columns = N > 0 ? N : n;
  for (int r = 0; r < rows; ++r)
    for (int i = 0; i < inner; ++i)
      for (int j = 0; j < columns; ++j) c[r * columns + j] += a[r * inner + i] * b[i * columns + j];
}

}  // namespace RegionMG::Details

#endif
