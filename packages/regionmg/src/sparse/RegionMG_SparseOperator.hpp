#ifndef REGIONMG_SPARSEOPERATOR_HPP
#define REGIONMG_SPARSEOPERATOR_HPP

#include <optional>

#include "RegionMG_Exchange.hpp"
#include "RegionMG_SparseMatrix.hpp"

namespace RegionMG::Details {

/// Compressed rows on the device, whose columns are places in a vector.
class DeviceRows {
 public:
  struct Host {
    std::vector<std::size_t> start = {0};
    std::vector<int> column;
    std::vector<double> value;

    void add(int at, double entry) {
      column.push_back(at);
      value.push_back(entry);
    }
    void endRow() { start.push_back(column.size()); }
    Host transposed(int columns) const;
  };

  template <class Real>
  struct View {
    const std::size_t* start;
    const int* column;
    const Real* value;

    /// Entries `ahead` of the row are prefetched, in either direction.
    template <class X>
    KOKKOS_FORCEINLINE_FUNCTION auto times(int row, const X* x, int ahead = 256) const {
      decltype(Real() * X()) sums[4] = {};
      std::size_t e = start[row];
      const std::size_t end = start[row + 1];
      for (; e + 4 <= end; e += 4) {
        prefetch(value + e + ahead);
        prefetch(column + e + ahead);
        REGIONMG_UNROLL
        for (int l = 0; l < 4; ++l) sums[l] += value[e + l] * x[column[e + l]];
      }
      REGIONMG_UNROLL
      for (int l = 0; l < 3; ++l)
        if (e + l < end) sums[l] += value[e + l] * x[column[e + l]];
      return (sums[0] + sums[1]) + (sums[2] + sums[3]);
    }
  };

  DeviceRows() = default;

  /// Row i writes to `places[i]`.
  DeviceRows(const Host& rows, const std::vector<int>& places, std::size_t elementBytes);

  template <class Real>
  View<Real> view() const {
    return {start_.data(), column_.data(), value_.as<Real>()};
  }
  const Array<int>& places() const { return places_; }

  /// y += scale M x
  void addProduct(double scale, const ConstValues& x, const Values& y) const;

  std::size_t bytes() const {
    return bytesOf(start_) + bytesOf(column_) + bytesOf(places_) + value_.bytes();
  }

 private:
  Array<std::size_t> start_;
  Array<int> column_;
  Array<int> places_;
  Values value_;
};

/// Rows of a SparseMatrix, made ready for the cycle: they read and write region vectors directly,
/// in the cycle's precision, and allocate nothing.
class SparseOperator {
 public:
  /// Takes the rows from `firstRow` on. Row i writes to rowPlaces[i], and owned column j reads
  /// columnPlaces[j].
  SparseOperator(const SparseMatrix& M, int firstRow, const std::vector<int>& rowPlaces,
                 const std::vector<int>& columnPlaces, std::size_t elementBytes, bool transposable);

  /// The entries in this rank's own columns, with one row per row taken.
  const DeviceRows& own() const { return own_; }

  /// y += scale M x
  void addProduct(double scale, const ConstValues& x, const Values& y) const;

  /// The same for the entries in other ranks' columns alone.
  void addGhostProduct(double scale, const ConstValues& x, const Values& y) const;

  /// x += M^T y
  void addTransposeProduct(const ConstValues& y, const Values& x) const;

  std::size_t bytes() const;

 private:
  DeviceRows own_;
  DeviceRows ghost_;
  DeviceRows ownTransposed_;
  DeviceRows ghostTransposed_;
  Values ghosts_;
  std::optional<Exchange> exchange_;
};

}  // namespace RegionMG::Details

#endif
