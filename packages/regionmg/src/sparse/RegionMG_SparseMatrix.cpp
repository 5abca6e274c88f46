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

/// Owned columns come first and the others follow in order, as Tpetra itself would have them.
RCP<const TpetraMatrix> build(const Communicator& comm, const Rows& rows,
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

RCP<const TpetraMatrix> multiply(const TpetraMatrix& left, const TpetraMatrix& right, bool sorted) {
  const auto params = Teuchos::parameterList();
  params->set("sort entries", sorted).set("compute global constants", sorted);
  const auto product = Teuchos::rcp(new TpetraMatrix(left.getRowMap(), 0));
  Tpetra::MatrixMatrix::Multiply(left, false, right, false, *product, true, "", params);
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

SparseMatrix SparseMatrix::relax(const std::vector<double>& values, double step,
                                 const SparseMatrix& T) const {
  const Local& rows = local();
  const auto nonzeros = values.size() - std::count(values.begin(), values.end(), 0.0);
  const auto F =
      fromLocal(tpetra()->getRowMap(), tpetra()->getColMap(), nonzeros,
                [&](auto* start, int* column, double* value) {
                  std::size_t out = 0;
                  for (int row = 0; row < rows.rows(); ++row) {
                    for (std::size_t e = rows.start[row], end = rows.start[row + 1]; e < end; ++e) {
                      if (values[e] == 0) continue;
                      column[out] = rows.column[e];
                      value[out++] = values[e];
                    }
                    start[row + 1] = out;
                  }
                });
  F->expertStaticFillComplete(tpetra()->getDomainMap(), tpetra()->getRangeMap(),
                              tpetra()->getCrsGraph()->getImporter());
  Tpetra::Vector<double> ones(F->getRowMap(), false);
  ones.putScalar(1);
  const auto product = Teuchos::rcp(new TpetraMatrix(F->getRowMap(), 0));
  Tpetra::MatrixMatrix::Jacobi(step, ones, *F, *T.tpetra(), *product);
  return {comm(), product};
}

SparseMatrix SparseMatrix::times(const SparseMatrix& B) const {
  return {comm(), multiply(*tpetra(), *B.tpetra(), true)};
}

SparseMatrix SparseMatrix::galerkin(const SparseMatrix& P) const {
  const RCP<const TpetraMatrix> AP = multiply(*tpetra(), *P.tpetra(), false);
  // Threads fill a transposed row in any order, which would decide the rounding of the product.
  const bool threaded = TpetraMatrix::execution_space().concurrency() > 1;
  const auto params = Teuchos::parameterList();
  params->set("sort", threaded).set("compute global constants", false);
  const RCP<const TpetraMatrix> R =
      Tpetra::RowMatrixTransposer<double>(P.tpetra()).createTranspose(params);
  return {comm(), multiply(*R, *AP, true)};
}

}  // namespace RegionMG::Details
