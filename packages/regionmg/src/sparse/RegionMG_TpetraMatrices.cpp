#include "RegionMG_TpetraMatrices.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <numeric>

#include "RegionMG_TrilinosVersions.hpp"

namespace RegionMG::Details {
namespace {

using Map = TpetraMatrix::map_type;
using Id = TpetraMatrix::global_ordinal_type;
using Teuchos::RCP;

constexpr Tpetra::global_size_t countThem = std::numeric_limits<Tpetra::global_size_t>::max();

RCP<const Map> mapByRank(const Communicator& comm, int count) {
  return Teuchos::rcp(new Map(countThem, static_cast<std::size_t>(count), 0, comm.teuchos()));
}

/// A matrix whose arrays fill(start, column, value) writes on the host. It is not fill-complete.
template <class Fill>
RCP<TpetraMatrix> fromLocal(const RCP<const Map>& rowMap, const RCP<const Map>& columnMap,
                            std::size_t entries, const Fill& fill) {
  using LocalMatrix = TpetraMatrix::local_matrix_device_type;
  const auto blank = Kokkos::view_alloc(Kokkos::WithoutInitializing, "RegionMG");
  const LocalMatrix::row_map_type::non_const_type start(blank, localSize(*rowMap) + 1);
  const LocalMatrix::index_type::non_const_type column(blank, entries);
  const LocalMatrix::values_type::non_const_type value(blank, entries);
  const auto hostStart = Kokkos::create_mirror_view(start);
  const auto hostColumn = Kokkos::create_mirror_view(column);
  const auto hostValue = Kokkos::create_mirror_view(value);
  hostStart(0) = 0;
  fill(hostStart.data(), hostColumn.data(), hostValue.data());
  Kokkos::deep_copy(start, hostStart);
  Kokkos::deep_copy(column, hostColumn);
  Kokkos::deep_copy(value, hostValue);
  return Teuchos::rcp(new TpetraMatrix(rowMap, columnMap, start, column, value));
}

}  // namespace

// Owned columns come first and the others follow in order, as Tpetra itself would have them.
RCP<const TpetraMatrix> toTpetra(const Communicator& comm, const Rows& rows,
                                 const Numbering& columns) {
  std::vector<long long> ghosts;
  for (const long long id : rows.column)
    if (!columns.owns(id)) ghosts.push_back(id);
  std::sort(ghosts.begin(), ghosts.end());
  ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());

  const RCP<const Map> rowMap = mapByRank(comm, rows.size());
  const RCP<const Map> domainMap = mapByRank(comm, columns.count);
  RCP<const Map> columnMap = domainMap;
  if (comm.any(!ghosts.empty())) {
    Teuchos::Array<Id> ids(columns.count);
    std::iota(ids.begin(), ids.end(), static_cast<Id>(columns.first));
    for (const long long id : ghosts) ids.push_back(static_cast<Id>(id));
    columnMap = Teuchos::rcp(new Map(countThem, ids(), 0, comm.teuchos()));
  }
  const auto fill = [&](auto* start, int* column, double* value) {
    std::copy(rows.start.begin(), rows.start.end(), start);
    for (std::size_t e = 0; e < rows.column.size(); ++e)
      column[e] = static_cast<int>(rows.column[e] - columns.first);
    std::copy(rows.value.begin(), rows.value.end(), value);
    for (int row = 0; row < rows.size(); ++row) {
      const std::size_t first = rows.start[row];
      const std::size_t end = rows.start[row + 1];
      if (first == end || (columns.owns(rows.column[first]) && columns.owns(rows.column[end - 1])))
        continue;
      std::size_t out = first;
      for (const bool own : {true, false})
        for (std::size_t e = first; e < end; ++e) {
          const long long id = rows.column[e];
          if (columns.owns(id) != own) continue;
          column[out] = static_cast<int>(
              own ? id - columns.first
                  : columns.count +
                        (std::lower_bound(ghosts.begin(), ghosts.end(), id) - ghosts.begin()));
          value[out++] = rows.value[e];
        }
    }
  };
  const auto matrix = fromLocal(rowMap, columnMap, rows.column.size(), fill);
  matrix->expertStaticFillComplete(domainMap, rowMap);
  return matrix;
}

RCP<const TpetraMatrix> toTpetra(const SparseMatrix& A) {
  const std::vector<long long> ids = A.columnIds();
  Rows rows;
  rows.reserve(A.local().value.size() + A.rows());
  for (int row = 0; row < A.rows(); ++row) {
    A.forEachEntry(row, [&](int column, double value) { rows.add(ids[column], value); });
    rows.add(ids[row], 0);
    endSortedRow(rows);
  }
  return toTpetra(A.comm(), rows, Numbering(A.comm(), A.rows()));
}

bool isNumberedByRank(const TpetraMatrix& matrix, int rows) {
  const auto plain = [](const Map& map) { return map.isContiguous() && map.getIndexBase() == 0; };
  return matrix.isFillComplete() && plain(*matrix.getRowMap()) && plain(*matrix.getDomainMap()) &&
         localSize(*matrix.getRowMap()) == rows;
}

SparseMatrix fromTpetra(const Communicator& comm, const TpetraMatrix& matrix) {
  const auto local = matrix.getLocalMatrixHost();
  const Map& columns = *matrix.getColMap();
  Rows rows;
  rows.reserve(local.nnz());
  for (int row = 0; row < localSize(*matrix.getRowMap()); ++row) {
    for (auto e = local.graph.row_map(row); e < local.graph.row_map(row + 1); ++e)
      rows.add(columns.getGlobalElement(local.graph.entries(e)), local.values(e));
    rows.endRow();
  }
  return {comm, rows, Numbering(comm, localSize(*matrix.getDomainMap()))};
}

}  // namespace RegionMG::Details
