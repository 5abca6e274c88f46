#ifndef REGIONMG_DEVICECSR_HPP
#define REGIONMG_DEVICECSR_HPP

#include <cstdint>

#include "RegionMG_Csr.hpp"
#include "RegionMG_Simd.hpp"
#include "RegionMG_Values.hpp"

namespace RegionMG::Details {

/// A Csr as the cycle holds it: in Kokkos views, with 32-bit indices, and with entries of 32 or 64
/// bits. Its columns are places in a vector, each that of the first unknown of a block.
class DeviceCsr {
 public:
  template <class Coef>
  struct View {
    const std::uint32_t* start;
    const int* column;
    const Coef* value;

    /// For single entries.
    template <class X>
    KOKKOS_FORCEINLINE_FUNCTION auto times(int row, const X* x) const {
      decltype(Coef() * X()) sums[2] = {};
      std::size_t e = start[row];
      const std::size_t end = start[row + 1];
      for (; e + 2 <= end; e += 2) {
        sums[0] += value[e] * x[column[e]];
        sums[1] += value[e + 1] * x[column[e + 1]];
      }
      if (e < end) sums[0] += value[e] * x[column[e]];
      return sums[0] + sums[1];
    }
  };

  /// Where the rows or the columns lie in a vector: one after another from `first` on, or else at
  /// the listed places, of which a block of rows has one for each of its unknowns.
  struct Places {
    int first = 0;
    std::vector<int> listed = {};

    /// The shorter form of a list.
    static Places of(const int* begin, const int* end);
    int at(int unknown) const { return listed.empty() ? first + unknown : listed[unknown]; }
  };

  DeviceCsr() = default;
  DeviceCsr(const Csr& rows, std::size_t coefBytes) : DeviceCsr(rows, coefBytes, {}, {}) {}
  DeviceCsr(const Csr& rows, std::size_t coefBytes, const Places& rowPlaces,
            const Places& columnPlaces);

  bool empty() const { return column_.size() == 0; }
  std::size_t coefBytes() const { return value_.elementBytes(); }

  template <class Coef>
  View<Coef> view() const {
    return {start_.data(), column_.data(), value_.as<Coef>()};
  }

  /// y += scale M x. Both vectors have entries of one size, but x may hold floats if M and y hold
  /// doubles.
  void addProduct(double scale, const ConstValues& x, const Values& y) const;

  /// x += M^T y, on one thread.
  void addTransposeProduct(const ConstValues& y, const Values& x) const;

  std::size_t bytes() const {
    return bytesOf(start_) + bytesOf(column_) + bytesOf(places_) + value_.bytes();
  }

 private:
  template <class Kernel>
  void dispatch(const ConstValues& vector, const Kernel& kernel) const;

  int rows_ = 0;
  int height_ = 1;
  int width_ = 1;
  int firstPlace_ = 0;
  Array<int> places_;
  Array<std::uint32_t> start_;
  Array<int> column_;
  Values value_;
};

/// Collects some entries of a matrix, and keeps only the rows that have any.
class RowSelection {
 public:
  RowSelection(int height, int width) : rows_(height, width) {}

  /// Returns the new block, which is zero.
  double* add(int column) { return rows_.addBlock(column); }

  /// placeOf(r) is the place of each unknown of the row.
  template <class F>
  void endRow(const F& placeOf) {
    if (rows_.entries() == rows_.start.back()) return;
    rows_.endRow();
    for (int r = 0; r < rows_.height; ++r) places_.push_back(placeOf(r));
  }

  /// Calls f(place of the row, column, value) for every single entry.
  template <class F>
  void forEachEntry(const F& f) const {
    const int height = rows_.height;
    const int width = rows_.width;
    for (int row = 0; row < rows_.size(); ++row)
      for (std::size_t e = rows_.start[row]; e < rows_.start[row + 1]; ++e)
        for (int r = 0; r < height; ++r)
          for (int c = 0; c < width; ++c)
            f(places_[row * height + r], rows_.column[e] * width + c,
              rows_.block(e)[r * width + c]);
  }

  /// Takes in the rows of another selection.
  void append(const RowSelection& other);

  DeviceCsr upload(std::size_t coefBytes, const DeviceCsr::Places& columns) const {
    return {rows_, coefBytes, {0, places_}, columns};
  }

  /// The same in single entries, for blocks whose columns do not lie side by side.
  DeviceCsr uploadSingles(std::size_t coefBytes, const DeviceCsr::Places& columns) const;

 private:
  Csr rows_;
  std::vector<int> places_;
};

}  // namespace RegionMG::Details

#endif
