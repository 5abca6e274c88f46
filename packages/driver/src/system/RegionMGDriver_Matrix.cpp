#include "RegionMGDriver_Matrix.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Import.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <cmath>
#include <utility>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Random.hpp"

namespace RegionMG::Driver {
namespace {

const auto unknownSize = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();

RCP<const Map> mapOfList(const std::vector<GlobalOrdinal>& ids, const RCP<const Comm>& comm) {
  return Teuchos::rcp(new Map(unknownSize, ids.data(), ids.size(), 0, comm));
}

/// A contiguous map where the rows allow one: it needs no directory and no hash table.
RCP<const Map> makeRowMap(const std::vector<GlobalOrdinal>& rows, const RCP<const Comm>& comm) {
  auto contiguous = Teuchos::rcp(new Map(unknownSize, rows.size(), 0, comm));
  int fits = 1;
  for (std::size_t row = 0; row < rows.size() && fits == 1; ++row)
    fits = rows[row] == contiguous->getGlobalElement(row) ? 1 : 0;
  MPI_Allreduce(MPI_IN_PLACE, &fits, 1, MPI_INT, MPI_MIN, rawComm(*comm));
  return fits == 1 ? contiguous.getConst() : mapOfList(rows, comm);
}

/// The rank's own rows, then the other columns that they touch, grouped by owner.
RCP<const Map> makeColumnMap(const Map& rowMap, const LocalRows& local) {
  std::vector<GlobalOrdinal> remote;
  for (const GlobalOrdinal column : local.columns)
    if (!rowMap.isNodeGlobalElement(column)) remote.push_back(column);
  std::sort(remote.begin(), remote.end());
  remote.erase(std::unique(remote.begin(), remote.end()), remote.end());

  std::vector<int> owners(remote.size());
  rowMap.getRemoteIndexList(Teuchos::arrayViewFromVector(std::as_const(remote)),
                            Teuchos::arrayViewFromVector(owners));
  std::vector<std::pair<int, GlobalOrdinal>> byOwner;
  for (std::size_t at = 0; at < remote.size(); ++at) byOwner.emplace_back(owners[at], remote[at]);
  std::sort(byOwner.begin(), byOwner.end());

  std::vector<GlobalOrdinal> ids = local.rows;
  for (const auto& entry : byOwner) ids.push_back(entry.second);
  return mapOfList(ids, rowMap.getComm());
}

/// Turns the columns into ascending local indices, in place, summing repeated entries.
void localizeAndMerge(LocalRows& local, const Map& columnMap) {
  std::vector<std::pair<LocalOrdinal, double>> entries;
  std::size_t next = 0;
  std::size_t kept = 0;
  for (std::size_t row = 0; row < local.rows.size(); ++row) {
    entries.clear();
    for (; next < local.starts[row + 1]; ++next)
      entries.emplace_back(columnMap.getLocalElement(local.columns[next]), local.values[next]);
    std::sort(entries.begin(), entries.end());
    for (const auto& [column, value] : entries) {
      if (kept > local.starts[row] && local.columns[kept - 1] == column) {
        local.values[kept - 1] += value;
      } else {
        local.columns[kept] = column;
        local.values[kept++] = value;
      }
    }
    local.starts[row + 1] = kept;
  }
  local.columns.resize(kept);
  local.values.resize(kept);
}

/// Frees the source as soon as it is copied, to keep the peak of memory low.
template <class View, class Value>
View moveToView(const char* label, std::vector<Value>& source) {
  View view(Kokkos::ViewAllocateWithoutInitializing(std::string(label)), source.size());
  const auto host = Kokkos::create_mirror_view(view);
  std::copy(source.begin(), source.end(), host.data());
  Kokkos::deep_copy(view, host);
  source = std::vector<Value>();
  return view;
}

}  // namespace

RCP<Matrix> assembleMatrix(LocalRows rows, const RCP<const Comm>& comm) {
  const auto rowMap = makeRowMap(rows.rows, comm);
  const auto columnMap = makeColumnMap(*rowMap, rows);
  localizeAndMerge(rows, *columnMap);

  using Local = Matrix::local_matrix_device_type;
  const auto starts = moveToView<Local::row_map_type::non_const_type>("starts", rows.starts);
  const auto columns = moveToView<Local::index_type::non_const_type>("columns", rows.columns);
  const auto values = moveToView<Local::values_type>("values", rows.values);
  auto A = Teuchos::rcp(new Matrix(rowMap, columnMap, starts, columns, values));
  A->expertStaticFillComplete(rowMap, rowMap);
  return A;
}

LocalRows localRowsOf(const Matrix& A) {
  const auto local = A.getLocalMatrixHost();
  const Map& rowMap = *A.getRowMap();
  const Map& columnMap = *A.getColMap();
  LocalRows result;
  result.columns.reserve(local.nnz());
  result.values.reserve(local.nnz());
  for (LocalOrdinal row = 0; row < local.numRows(); ++row) {
    for (auto at = local.graph.row_map(row); at < local.graph.row_map(row + 1); ++at)
      result.add(columnMap.getGlobalElement(local.graph.entries(at)), local.values(at));
    result.endRow(rowMap.getGlobalElement(row));
  }
  return result;
}

RCP<const Operator> asOperator(const RCP<const Matrix>& A) { return A; }

RCP<const Map> rowMapOf(const Matrix& A) { return A.getRowMap(); }

RCP<Vector> diagonalOf(const Matrix& A) {
  auto diagonal = Teuchos::rcp(new Vector(A.getRowMap()));
  A.getLocalDiagCopy(*diagonal);
  return diagonal;
}

long long longestRowOf(const Matrix& A) {
  return static_cast<long long>(A.getGlobalMaxNumRowEntries());
}

long long bytesOf(const Matrix& A) {
  using Offset = Matrix::local_matrix_device_type::size_type;
  const auto entries = static_cast<long long>(A.getGlobalNumEntries());
  const auto rows = static_cast<long long>(A.getGlobalNumRows());
  return entries * int{sizeof(double) + sizeof(LocalOrdinal)} + rows * int{sizeof(Offset)};
}

RCP<Vector> makeVector(const RCP<const Map>& map,
                       const std::function<double(GlobalOrdinal row)>& entry) {
  auto x = Teuchos::rcp(new Vector(map, false));
  const auto values = x->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (std::size_t row = 0; row < values.extent(0); ++row)
    values(row, 0) = entry(map->getGlobalElement(row));
  return x;
}

RCP<Vector> vectorOf(const RCP<const Map>& map, const std::vector<double>& values) {
  return Teuchos::rcp(new Vector(map, Teuchos::arrayViewFromVector(values)));
}

RCP<Vector> randomVector(const RCP<const Map>& map, std::uint64_t offset) {
  return makeVector(map, [offset](GlobalOrdinal row) { return 2 * hashToUnit(row + offset) - 1; });
}

RCP<Vector> lessItsMean(const Vector& x, double factor) {
  auto result = Teuchos::rcp(new Vector(x.getMap(), false));
  result->putScalar(x.meanValue());
  result->update(factor, x, -factor);
  return result;
}

double infinityNorm(const Matrix& A) {
  const auto local = A.getLocalMatrixHost();
  double norm = 0;
  for (LocalOrdinal row = 0; row < local.numRows(); ++row) {
    double sum = 0;
    for (auto at = local.graph.row_map(row); at < local.graph.row_map(row + 1); ++at)
      sum += std::abs(local.values(at));
    norm = std::max(norm, sum);
  }
  MPI_Allreduce(MPI_IN_PLACE, &norm, 1, MPI_DOUBLE, MPI_MAX, rawComm(*A.getComm()));
  return norm;
}

RCP<Vector> product(const Matrix& A, const Vector& x) {
  auto y = Teuchos::rcp(new Vector(A.getRangeMap()));
  A.apply(x, *y);
  return y;
}

std::vector<double> localValuesOf(const Vector& x) {
  const auto values = x.getLocalViewHost(Tpetra::Access::ReadOnly);
  return {values.data(), values.data() + values.extent(0)};
}

RCP<const Matrix> onRows(const RCP<const Matrix>& A, const std::vector<GlobalOrdinal>& rows) {
  const auto map = mapOfList(rows, A->getComm());
  return Tpetra::importAndFillCompleteCrsMatrix<Matrix>(A, Tpetra::Import<>(A->getRowMap(), map),
                                                        map, map);
}

RCP<const Vector> onMap(const Vector& x, const RCP<const Map>& map) {
  auto result = Teuchos::rcp(new Vector(map));
  result->doImport(x, Tpetra::Import<>(x.getMap(), map), Tpetra::INSERT);
  return result;
}

RCP<const Vector> inGlobalOrder(const Vector& x) {
  const auto map = x.getMap();
  if (map->isContiguous()) return Teuchos::rcp(new Vector(x, Teuchos::View));
  const auto ordered =
      Teuchos::rcp(new Map(map->getGlobalNumElements(), map->getIndexBase(), map->getComm()));
  return onMap(x, ordered);
}

double relativeResidual(const Matrix& A, const Vector& b, const Vector& x) {
  const auto residual = product(A, x);
  residual->update(1, b, -1);
  const double scale = b.norm2();
  return residual->norm2() / (scale > 0 ? scale : 1);
}

}  // namespace RegionMG::Driver
