#ifndef REGIONMG_TPETRAROWS_HPP
#define REGIONMG_TPETRAROWS_HPP

#include <Tpetra_CrsMatrix.hpp>
#include <optional>
#include <unordered_map>

#include "RegionMG_MovedRows.hpp"
#include "RegionMG_TpetraNodes.hpp"

namespace RegionMG::Details {

/// A CrsMatrix as CompositeRows over a given map. It reads the matrix's own host arrays where
/// their types and numbering allow, which is the usual case, and copies them otherwise.
template <class Matrix>
class TpetraRows {
 public:
  using Map = typename Matrix::map_type;

  /// Collective; throws InputError.
  TpetraRows(const Communicator& comm, const Teuchos::RCP<const Matrix>& A,
             const Teuchos::RCP<const Map>& map, const TpetraNodes<Map>& nodes)
      : matrix_(withWholeRows(A, map)), local_(matrix_->getLocalMatrixHost()) {
    const Map& rowMap = *matrix_->getRowMap();
    rows_.rows = localSize(rowMap);
    const auto& starts = local_.graph.row_map;
    if (starts.size() == 0) starts_.assign(rows_.rows + 1, 0);
    rows_.start = starts.size() == 0 ? starts_.data() : as(starts.data(), starts.size(), starts_);
    const std::size_t entries = rows_.start[rows_.rows];
    rows_.value = as(local_.values.data(), entries, values_);
    rows_.column = as(local_.graph.entries.data(), entries, columns_);
    const Teuchos::Array<GO> ghosts =
        rowMap.isSameAs(*map) ? numberColumns(*map) : moveRows(comm, *map);
    findGhosts(comm, ghosts, nodes);
  }

  const CompositeRows& rows() const { return rows_; }

 private:
  using GO = typename Map::global_ordinal_type;

  /// A row map that overlaps holds parts of rows, which are summed here.
  static Teuchos::RCP<const Matrix> withWholeRows(const Teuchos::RCP<const Matrix>& A,
                                                  const Teuchos::RCP<const Map>& map) {
    const Map& rows = *A->getRowMap();
    if (rows.isSameAs(*map) || rows.isSameAs(*A->getRangeMap())) return A;
    const auto moved = Teuchos::rcp(new Matrix(map, 0));
    moved->doExport(*A, typename Matrix::export_type(A->getRowMap(), map), Tpetra::ADD);
    moved->fillComplete(map, map);
    return moved;
  }

  template <class To, class From>
  static const To* as(const From* data, std::size_t size, std::vector<To>& copy) {
    if constexpr (std::is_same_v<To, From>) {
      return data;
    } else {
      copy.assign(data, data + size);
      return copy.data();
    }
  }

  /// Returns the ids of the ghosts.
  Teuchos::Array<GO> numberColumns(const Map& map) {
    const Map& columns = *matrix_->getColMap();
    const int count = localSize(columns);
    const int fitted = leadingRows(columns, map);
    std::vector<int> renumbered;
    Teuchos::Array<GO> ghosts;
    bool unchanged = true;
    for (int column = fitted; column < count; ++column) {
      const GO id = columns.getGlobalElement(column);
      const bool own = map.isNodeGlobalElement(id);
      renumbered.push_back(own ? map.getLocalElement(id)
                               : rows_.rows + static_cast<int>(ghosts.size()));
      if (!own) ghosts.push_back(id);
      unchanged = unchanged && renumbered.back() == column;
    }
    if (unchanged) return ghosts;

    std::vector<int> entries(rows_.column, rows_.column + rows_.start[rows_.rows]);
    for (int& column : entries)
      if (column >= fitted) column = renumbered[column - fitted];
    columns_ = std::move(entries);
    rows_.column = columns_.data();
    return ghosts;
  }

  /// Copies the rows to the given map. Returns the ids of the ghosts.
  Teuchos::Array<GO> moveRows(const Communicator& comm, const Map& map) {
    std::vector<long long> ids(localSize(map));
    for (int row = 0; row < localSize(map); ++row)
      ids[row] = map.getGlobalElement(row) - matrix_->getRowMap()->getIndexBase();
    const std::vector<Ref> wanted = TpetraNodes<Map>(comm, matrix_->getRowMap(), 1).findOwners(ids);
    const Map& columns = *matrix_->getColMap();
    ids.resize(localSize(columns));
    for (int column = 0; column < localSize(columns); ++column)
      ids[column] = columns.getGlobalElement(column);

    Teuchos::Array<GO> ghosts;
    std::unordered_map<long long, int> columnOfGhost;
    moved_.emplace(comm, rows_, ids, wanted, [&](long long id) {
      const auto row = map.getLocalElement(static_cast<GO>(id));
      if (row != Teuchos::OrdinalTraits<typename Map::local_ordinal_type>::invalid())
        return static_cast<int>(row);
      const auto [entry, isNew] = columnOfGhost.try_emplace(id, localSize(map) + ghosts.size());
      if (isNew) ghosts.push_back(static_cast<GO>(id));
      return entry->second;
    });
    rows_ = {localSize(map), moved_->start(), moved_->column(), moved_->value(), {}, {}};
    return ghosts;
  }

  void findGhosts(const Communicator& comm, const Teuchos::Array<GO>& ghosts,
                  const TpetraNodes<Map>& nodes) {
    rows_.ghosts = nodes.findRows(ghosts);
    for (const GO id : ghosts) rows_.ghostIds.push_back(nodes.nodeIdOf(id));
    std::string fault;
    for (std::size_t g = 0; g < rows_.ghosts.size(); ++g)
      if (rows_.ghosts[g].rank < 0)
        fault = text("the matrix has a column ", ghosts[g], " but no such row");
    comm.throwIfAny(fault);
  }

  /// How many of the first columns are the first rows.
  static int leadingRows(const Map& columns, const Map& rows) {
    const int most = std::min(localSize(columns), localSize(rows));
    if (most == 0 || &columns == &rows) return most;
    const GO first = rows.getGlobalElement(0);
    if (columns.isContiguous() && rows.isContiguous())
      return columns.getGlobalElement(0) == first ? most : 0;
    int same = 0;
    if (rows.isContiguous()) {
      const auto ids = columns.getMyGlobalIndices();
      while (same < most && ids(same) == first + same) ++same;
    } else {
      while (same < most && columns.getGlobalElement(same) == rows.getGlobalElement(same)) ++same;
    }
    return same;
  }

  Teuchos::RCP<const Matrix> matrix_;
  typename Matrix::local_matrix_host_type local_;
  std::vector<std::size_t> starts_;
  std::vector<int> columns_;
  std::vector<double> values_;
  std::optional<MovedRows> moved_;
  CompositeRows rows_;
};

}  // namespace RegionMG::Details

#endif
