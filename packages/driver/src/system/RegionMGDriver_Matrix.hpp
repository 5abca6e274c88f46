#ifndef REGIONMGDRIVER_MATRIX_HPP
#define REGIONMGDRIVER_MATRIX_HPP

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "RegionMGDriver_Types.hpp"

// What the driver does with Tpetra objects, declared without Tpetra's costly headers.

namespace RegionMG::Driver {

/// One rank's rows, compressed, with global column numbers.
struct LocalRows {
  std::vector<GlobalOrdinal> rows;
  std::vector<std::size_t> starts = {0};
  std::vector<GlobalOrdinal> columns;
  std::vector<double> values;

  void reserve(std::size_t rowCount, std::size_t entriesPerRow) {
    rows.reserve(rowCount);
    starts.reserve(rowCount + 1);
    columns.reserve(entriesPerRow * rowCount);
    values.reserve(entriesPerRow * rowCount);
  }

  void add(GlobalOrdinal column, double value) {
    columns.push_back(column);
    values.push_back(value);
  }

  /// Makes the entries added since the last call a row.
  void endRow(GlobalOrdinal row) {
    rows.push_back(row);
    starts.push_back(columns.size());
  }
};

/// A square, fill-complete matrix. Together the ranks hold each of the rows 0 to n - 1 once.
/// Entries may come in any order, and repeated ones are summed.
RCP<Matrix> assembleMatrix(LocalRows rows, const RCP<const Comm>& comm);

LocalRows localRowsOf(const Matrix& A);
RCP<const Operator> asOperator(const RCP<const Matrix>& A);
RCP<const Map> rowMapOf(const Matrix& A);
RCP<Vector> diagonalOf(const Matrix& A);

/// The most entries in a row, on any rank.
long long longestRowOf(const Matrix& A);

/// The bytes of the values, column indices and row offsets on all ranks.
long long bytesOf(const Matrix& A);

RCP<Vector> makeVector(const RCP<const Map>& map,
                       const std::function<double(GlobalOrdinal row)>& entry);

/// The vector with these entries on this rank, in local order.
RCP<Vector> vectorOf(const RCP<const Map>& map, const std::vector<double>& values);

/// Entry r is 2 h(r + offset) - 1, so it is the same on any number of ranks.
RCP<Vector> randomVector(const RCP<const Map>& map, std::uint64_t offset = 0);

/// factor times (x - the mean of its entries).
RCP<Vector> lessItsMean(const Vector& x, double factor);

/// The largest sum of magnitudes in a row. Collective.
double infinityNorm(const Matrix& A);

RCP<Vector> product(const Matrix& A, const Vector& x);
std::vector<double> localValuesOf(const Vector& x);

/// A, redistributed so that this rank has these rows, in this order.
RCP<const Matrix> onRows(const RCP<const Matrix>& A, const std::vector<GlobalOrdinal>& rows);

/// x, redistributed onto another map.
RCP<const Vector> onMap(const Vector& x, const RCP<const Map>& map);

/// x, redistributed so that its entries ascend through the ranks.
RCP<const Vector> inGlobalOrder(const Vector& x);

/// |b - A x| / |b|, or |A x| when b is zero.
double relativeResidual(const Matrix& A, const Vector& b, const Vector& x);

}  // namespace RegionMG::Driver

#endif
