#include "RegionMG_SparseMatrix.hpp"

#include <cmath>

namespace RegionMG::Details {

namespace {

/// Drops the ghosts that no entry uses, and returns the others.
std::vector<Ref> usedGhosts(Csr& local, int own, const std::vector<Ref>& ghosts) {
  if (ghosts.empty()) return {};
  std::vector<int> renumbered(ghosts.size());
  for (const int column : local.column)
    if (column >= own) renumbered[column - own] = 1;
  std::vector<Ref> used;
  for (std::size_t g = 0; g < ghosts.size(); ++g) {
    if (renumbered[g] == 0) continue;
    renumbered[g] = own + static_cast<int>(used.size());
    used.push_back(ghosts[g]);
  }
  if (used.size() < ghosts.size())
    for (int& column : local.column)
      if (column >= own) column = renumbered[column - own];
  return used;
}

}  // namespace

SparseMatrix::SparseMatrix(const Communicator& comm, Csr local, int ownColumns,
                           const std::vector<Ref>& ghosts) {
  std::vector<Ref> used = usedGhosts(local, ownColumns, ghosts);
  Plan plan(comm, used);
  data_ =
      std::make_shared<Data>(Data{std::move(local), ownColumns, std::move(used), std::move(plan)});
}

SparseMatrix::SparseMatrix(const Communicator& comm, const Rows& rows, const Numbering& columns) {
  Csr local;
  local.start = rows.start;
  local.value = rows.value;
  local.column.resize(rows.entries());
  std::vector<long long> ghosts;
  std::unordered_map<long long, int> known;
  for (std::size_t e = 0; e < rows.entries(); ++e) {
    const long long id = rows.column[e];
    if (columns.owns(id)) {
      local.column[e] = static_cast<int>(id - columns.first);
      continue;
    }
    const auto [found, isNew] = known.try_emplace(id, columns.count + ghosts.size());
    if (isNew) ghosts.push_back(id);
    local.column[e] = found->second;
  }
  *this = SparseMatrix(comm, std::move(local), columns.count, columns.findOwners(comm, ghosts));
}

std::vector<long long> SparseMatrix::columnIds() const {
  const long long first = comm().countBefore(ownUnknowns());
  return columnValues([&](int index) { return first + index; });
}

const SparseMatrix::Sizes& SparseMatrix::sizes() const {
  if (data_->sizes) return *data_->sizes;
  const Csr& A = local();
  const int side = A.height;
  Sizes found{Buffer<double>(rows()), Buffer<double>(side == 1 ? rows() : 0)};
  RowRanges(0, A.size(), A.entries()).forEach("RMG::sizes", [&](int first, int end, int) {
    const int* columns = A.column.data();
    const double* values = A.value.data();
    for (int row = first; row < end; ++row) {
      const std::size_t last = A.start[row + 1];
      std::size_t center = last;
      double all = 0;
      for (std::size_t e = A.start[row]; e < last; ++e) {
        center = columns[e] == row ? e : center;
        all += side == 1 ? std::abs(values[e]) : 0;
      }
      if (side == 1) found.magnitudes[row] = all;
      for (int r = 0; r < side; ++r)
        found.diagonal[row * side + r] = center == last ? 0 : A.block(center)[r * side + r];
    }
  });
  return data_->sizes.emplace(std::move(found));
}

SparseMatrix SparseMatrix::reblocked(int height, int width) const {
  const int oldWidth = local().width;
  if (height == local().height && width == oldWidth) return *this;

  const int own = ownUnknowns();
  ColumnTable table(comm().rank(), own / width);
  std::vector<int> ghostColumns;
  for (const Ref& ghost : ghosts())
    for (int index = ghost.index * oldWidth; index < (ghost.index + 1) * oldWidth; ++index)
      ghostColumns.push_back(table.columnOf({ghost.rank, index / width}) * width + index % width);

  Csr blocks = gatherBlocks(rows(), table.size(), height, width, local().value.size(),
                            [&](int row, const auto& add) {
                              forEachEntry(row, [&](int column, double value) {
                                add(column < own ? column : ghostColumns[column - own], value);
                              });
                            });
  return {comm(), std::move(blocks), table.own(), table.ghosts()};
}

}  // namespace RegionMG::Details
