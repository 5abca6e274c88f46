#include "RegionMG_SparseMatrix.hpp"

#include <TpetraExt_MatrixMatrix.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_RowMatrixTransposer.hpp>
#include <algorithm>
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

/// Owned columns come first and the others follow in order, as Tpetra itself would have them.
RCP<const TpetraMatrix> build(const Communicator& comm, const Rows& rows,
                              const Numbering& columns) {
  std::vector<long long> ghosts;
  for (const long long id : rows.column)
    if (!columns.owns(id)) ghosts.push_back(id);
  std::sort(ghosts.begin(), ghosts.end());
  ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());

  using LocalMatrix = TpetraMatrix::local_matrix_device_type;
  const auto blank = Kokkos::view_alloc(Kokkos::WithoutInitializing, "RegionMG");
  const LocalMatrix::row_map_type::non_const_type start(blank, rows.start.size());
  const LocalMatrix::index_type::non_const_type column(blank, rows.column.size());
  const LocalMatrix::values_type::non_const_type value(blank, rows.column.size());
  const auto hostStart = Kokkos::create_mirror_view(start);
  const auto hostColumn = Kokkos::create_mirror_view(column);
  const auto hostValue = Kokkos::create_mirror_view(value);
  std::copy(rows.start.begin(), rows.start.end(), hostStart.data());
  for (int row = 0; row < rows.size(); ++row) {
    std::size_t out = rows.start[row];
    for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e) {
      if (!columns.owns(rows.column[e])) continue;
      hostColumn(out) = static_cast<int>(rows.column[e] - columns.first);
      hostValue(out++) = rows.value[e];
    }
    for (std::size_t e = rows.start[row]; out < rows.start[row + 1]; ++e) {
      if (columns.owns(rows.column[e])) continue;
      const auto ghost = std::lower_bound(ghosts.begin(), ghosts.end(), rows.column[e]);
      hostColumn(out) = columns.count + static_cast<int>(ghost - ghosts.begin());
      hostValue(out++) = rows.value[e];
    }
  }
  Kokkos::deep_copy(start, hostStart);
  Kokkos::deep_copy(column, hostColumn);
  Kokkos::deep_copy(value, hostValue);

  const RCP<const Map> rowMap = mapByRank(comm, rows.size());
  const RCP<const Map> domainMap = mapByRank(comm, columns.count);
  RCP<const Map> columnMap = domainMap;
  if (comm.any(!ghosts.empty())) {
    Teuchos::Array<Id> ids(columns.count);
    std::iota(ids.begin(), ids.end(), static_cast<Id>(columns.first));
    for (const long long id : ghosts) ids.push_back(static_cast<Id>(id));
    columnMap = Teuchos::rcp(new Map(countThem, ids(), 0, comm.teuchos()));
  }
  const auto matrix = Teuchos::rcp(new TpetraMatrix(rowMap, columnMap, start, column, value));
  matrix->expertStaticFillComplete(domainMap, rowMap);
  return matrix;
}

RCP<const TpetraMatrix> multiply(const TpetraMatrix& left, const TpetraMatrix& right) {
  const auto product = Teuchos::rcp(new TpetraMatrix(left.getRowMap(), 0));
  Tpetra::MatrixMatrix::Multiply(left, false, right, false, *product);
  return product;
}

std::vector<Ref> ghostsOf(const std::vector<Ref>& owners, int rank) {
  std::vector<Ref> ghosts;
  std::copy_if(owners.begin(), owners.end(), std::back_inserter(ghosts),
               [&](const Ref& owner) { return owner.rank != rank; });
  return ghosts;
}

}  // namespace

struct SparseMatrix::Data {
  Communicator comm;
  RCP<const TpetraMatrix> matrix;
  TpetraMatrix::local_matrix_host_type host;
  Local local;
  Plan ghosts;

  Data(Communicator communicator, const RCP<const TpetraMatrix>& A)
      : comm(std::move(communicator)),
        matrix(A),
        host(A->getLocalMatrixHost()),
        local(describe()),
        ghosts(comm, ghostsOf(local.columnOwner, comm.rank())) {}

  Local describe() const {
    Local rows;
    rows.start.assign(host.graph.row_map.data(),
                      host.graph.row_map.data() + host.graph.row_map.size());
    rows.start.resize(localSize(*matrix->getRowMap()) + 1);
    rows.column = host.graph.entries.data();
    rows.value = host.values.data();

    const Map& columns = *matrix->getColMap();
    const Map& domain = *matrix->getDomainMap();
    const long long first = domain.getMinGlobalIndex();
    const long long owned = localSize(domain);
    Teuchos::Array<Id> foreign;
    for (int c = 0; c < localSize(columns); ++c) {
      const long long id = columns.getGlobalElement(c);
      const bool own = owned > 0 && id >= first && id - first < owned;
      rows.columnId.push_back(id);
      rows.columnOwner.push_back(own ? Ref{comm.rank(), static_cast<int>(id - first)} : Ref{-1, 0});
      if (!own) foreign.push_back(static_cast<Id>(id));
    }
    Teuchos::Array<int> ranks(foreign.size());
    Teuchos::Array<int> indices(foreign.size());
    if (comm.size() > 1) domain.getRemoteIndexList(foreign(), ranks(), indices());
    int next = 0;
    for (Ref& owner : rows.columnOwner) {
      if (owner.rank >= 0) continue;
      owner = {ranks[next], indices[next]};
      ++next;
    }
    return rows;
  }
};

SparseMatrix::SparseMatrix(const Communicator& comm, const Rows& rows, const Numbering& columns)
    : SparseMatrix(comm, build(comm, rows, columns)) {}

SparseMatrix::SparseMatrix(const Communicator& comm, const RCP<const TpetraMatrix>& matrix)
    : data_(std::make_shared<Data>(comm, matrix)) {}

const Communicator& SparseMatrix::comm() const { return data_->comm; }
const SparseMatrix::Local& SparseMatrix::local() const { return data_->local; }
const RCP<const TpetraMatrix>& SparseMatrix::tpetra() const { return data_->matrix; }
const Plan& SparseMatrix::ghostPlan() const { return data_->ghosts; }
int SparseMatrix::ownedColumns() const { return localSize(*tpetra()->getDomainMap()); }

bool SparseMatrix::isNumberedByRank(const TpetraMatrix& matrix, int rows) {
  const auto plain = [](const Map& map) { return map.isContiguous() && map.getIndexBase() == 0; };
  return matrix.isFillComplete() && plain(*matrix.getRowMap()) && plain(*matrix.getDomainMap()) &&
         localSize(*matrix.getRowMap()) == rows;
}

SparseMatrix SparseMatrix::times(const SparseMatrix& right) const {
  return {comm(), multiply(*tpetra(), *right.tpetra())};
}

SparseMatrix SparseMatrix::galerkin(const SparseMatrix& P) const {
  const RCP<const TpetraMatrix> AP = multiply(*tpetra(), *P.tpetra());
  const RCP<const TpetraMatrix> R =
      Tpetra::RowMatrixTransposer<double>(P.tpetra()).createTranspose();
  return {comm(), multiply(*R, *AP)};
}

}  // namespace RegionMG::Details
