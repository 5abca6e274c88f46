#ifndef REGIONMG_CSR_HPP
#define REGIONMG_CSR_HPP

#include <exception>
#include <vector>

#include "RegionMG_Buffer.hpp"
#include "RegionMG_HostThreads.hpp"

namespace RegionMG::Details {

/// The most unknowns in a dense block. A larger node is several blocks.
constexpr int largestBlock = 12;

/// Compressed rows on the host, the form in which setup holds every sparse matrix and graph. Each
/// entry is a dense block of height x width numbers, row by row, and rows and columns count blocks.
/// The columns of a row are in no particular order.
template <class Column>
struct BasicCsr {
  Buffer<std::size_t> start{1, 0};
  Buffer<Column> column;
  Buffer<double> value;
  int height = 1;
  int width = 1;

  BasicCsr() = default;
  BasicCsr(int blockHeight, int blockWidth) : height(blockHeight), width(blockWidth) {}

  int size() const { return static_cast<int>(start.size()) - 1; }
  std::size_t entries() const { return column.size(); }
  std::size_t length(int row) const { return start[row + 1] - start[row]; }
  std::size_t blockSize() const { return static_cast<std::size_t>(height) * width; }
  const double* block(std::size_t entry) const { return value.data() + entry * blockSize(); }
  double* block(std::size_t entry) { return value.data() + entry * blockSize(); }

  void reserve(std::size_t count) {
    column.reserve(count);
    value.reserve(count * blockSize());
  }

  // What follows builds the rows in order.

  /// For blocks of one number.
  void add(Column at, double entry) {
    column.push_back(at);
    value.push_back(entry);
  }

  /// Returns the new block, which is zero.
  double* addBlock(Column at) {
    column.push_back(at);
    double* added = value.room(blockSize());
    std::fill_n(added, blockSize(), 0.0);
    value.advance(blockSize());
    return added;
  }

  void addRowOf(const BasicCsr& other, int row) {
    column.append(other.column.data() + other.start[row],
                  other.column.data() + other.start[row + 1]);
    value.append(other.block(other.start[row]), other.block(other.start[row + 1]));
  }

  void endRow() { start.push_back(column.size()); }
};

/// The columns are indices on this rank.
using Csr = BasicCsr<int>;

Csr transposed(const Csr& matrix, int columns);

/// The rows of all parts, one after another. It copies them on the host's threads.
Csr concatenated(std::vector<Csr> parts);

/// The ranges of rows that threads take: piece p runs from first(p) to first(p + 1).
struct RowRanges {
  int begin;
  int end;
  int pieces;

  /// For rows that hold so many numbers in all.
  RowRanges(int firstRow, int endRow, std::size_t numbers)
      : begin(firstRow), end(endRow), pieces(hostPieces(numbers / numbersPerRow)) {}

  int first(int piece) const {
    return begin + static_cast<int>(1LL * (end - begin) * piece / pieces);
  }

  /// Calls f(first, end, piece) on the host's threads. Unlike in onHostThreads, f may throw.
  template <class F>
  void forEach(const char* label, const F& f) const {
    std::vector<std::exception_ptr> errors(pieces);
    onHostThreads(label, pieces, [&](int piece) {
      try {
        f(first(piece), first(piece + 1), piece);
      } catch (...) {
        errors[piece] = std::current_exception();
      }
    });
    for (const std::exception_ptr& error : errors)
      if (error) std::rethrow_exception(error);
  }

  /// The matrix to which build(first, end, part) adds the rows of each range.
  template <class F>
  Csr build(const char* label, int height, int width, const F& build) const {
    std::vector<Csr> parts(pieces);
    forEach(label, [&](int from, int to, int piece) {
      Csr part(height, width);
      part.start.reserve(to - from + 1);
      build(from, to, part);
      parts[piece] = std::move(part);
    });
    return concatenated(std::move(parts));
  }

 private:
  /// hostPieces() counts the rows of a stencil, which have about this many.
  static constexpr std::size_t numbersPerRow = 8;
};

/// Calls f with a block's side as a compile-time constant, or with zero for an unusual one.
template <class F>
void withBlockSide(int side, const F& f) {
  if (side == 1) return f(std::integral_constant<int, 1>());
  if (side == 3) return f(std::integral_constant<int, 3>());
  if (side == 6) return f(std::integral_constant<int, 6>());
  f(std::integral_constant<int, 0>());
}

/// The same for both sides. The usual shapes are those of scalar problems and of 3D elasticity.
template <class F>
void withBlockShape(int height, int width, const F& f) {
  using std::integral_constant;
  if (height == 1 && width == 1) return f(integral_constant<int, 1>(), integral_constant<int, 1>());
  if (height == 3 && width == 3) return f(integral_constant<int, 3>(), integral_constant<int, 3>());
  if (height == 3 && width == 6) return f(integral_constant<int, 3>(), integral_constant<int, 6>());
  if (height == 6 && width == 6) return f(integral_constant<int, 6>(), integral_constant<int, 6>());
  f(integral_constant<int, 0>(), integral_constant<int, 0>());
}

/// Rows in blocks, from single entries: entriesOf(row, add) calls add(column, value) for each entry
/// of a single row. `columns` counts blocks, and `numbers` is about the number of entries.
template <class F>
Csr gatherBlocks(int rows, int columns, int height, int width, std::size_t numbers,
                 const F& entriesOf) {
  const double inverseWidth = 1.0 / width;
  return RowRanges(0, rows / height, numbers)
      .build("RMG::blocks", height, width, [&](int first, int end, Csr& out) {
        out.reserve(numbers / out.blockSize() / (rows / height + 1) * (end - first) + end - first);
        // One more than the entry in which each column was last seen.
        Buffer<std::size_t> seenAt(columns, 0);
        for (int row = first; row < end; ++row) {
          const std::size_t rowStart = out.entries();
          for (int r = 0; r < height; ++r)
            entriesOf(row * height + r, [&](int column, double value) {
              const auto at = static_cast<int>((column + 0.5) * inverseWidth);
              if (seenAt[at] <= rowStart) {
                out.addBlock(at);
                seenAt[at] = out.entries();
              }
              out.block(seenAt[at] - 1)[(r - at) * std::ptrdiff_t{width} + column] += value;
            });
          out.endRow();
        }
      });
}

}  // namespace RegionMG::Details

#endif
