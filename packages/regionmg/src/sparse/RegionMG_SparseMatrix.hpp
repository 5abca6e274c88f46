#ifndef REGIONMG_SPARSEMATRIX_HPP
#define REGIONMG_SPARSEMATRIX_HPP

#include <memory>
#include <unordered_map>

#include <optional>
#include "RegionMG_Plan.hpp"
#include "RegionMG_Rows.hpp"

namespace RegionMG::Details {

/// Numbers the columns that a rank meets: its own by their index, and then those of other ranks,
/// the ghosts, in the order in which they are met.
class ColumnTable {
 public:
  ColumnTable(int rank, int ownColumns, const std::vector<Ref>& ghosts = {})
      : rank_(rank), own_(ownColumns) {
    for (const Ref& ghost : ghosts) columnOf(ghost);
  }

  int columnOf(const Ref& owner) {
    if (owner.rank == rank_) return owner.index;
    const auto [found, isNew] = known_.try_emplace(owner.rank * (1LL << 32U) + owner.index, size());
    if (isNew) ghosts_.push_back(owner);
    return found->second;
  }

  Ref ownerOf(int column) const {
    return column < own_ ? Ref{rank_, column} : ghosts_[column - own_];
  }

  int own() const { return own_; }
  int size() const { return own_ + static_cast<int>(ghosts_.size()); }
  const std::vector<Ref>& ghosts() const { return ghosts_; }

 private:
  int rank_;
  int own_;
  std::vector<Ref> ghosts_;
  std::unordered_map<long long, int> known_;
};

/// A distributed matrix for setup. A default one stands for zero, and copies share storage. The
/// constructors are collective, and all ranks have blocks of the same shape.
class SparseMatrix {
 public:
  SparseMatrix() = default;

  /// The columns of `local` below `ownColumns` are this rank's, and the others are the ghosts.
  SparseMatrix(const Communicator& comm, Csr local, int ownColumns, const std::vector<Ref>& ghosts);

  SparseMatrix(const Communicator& comm, const Rows& rows, const Numbering& columns);

  explicit operator bool() const { return data_ != nullptr; }
  const Communicator& comm() const { return data_->ghostPlan.channel().comm(); }

  // These count in blocks.

  const Csr& local() const { return data_->local; }
  int ownColumns() const { return data_->ownColumns; }
  int columns() const { return ownColumns() + static_cast<int>(ghosts().size()); }
  const std::vector<Ref>& ghosts() const { return data_->ghosts; }
  const Plan& ghostPlan() const { return data_->ghostPlan; }  ///< It wants the ghosts, in order.

  Ref ownerOf(int column) const {
    return column < ownColumns() ? Ref{comm().rank(), column} : ghosts()[column - ownColumns()];
  }

  /// With `width` values for each column: the ghosts take their owners' values. Collective.
  template <class T>
  void updateGhosts(T* values, std::size_t width = 1) const {
    std::vector<T> served;
    served.reserve(ghostPlan().served().size() * width);
    for (const Ref& item : ghostPlan().served())
      served.insert(served.end(), values + item.index * width, values + (item.index + 1) * width);
    const std::vector<T> received = ghostPlan().reply(served, width);
    std::copy(received.begin(), received.end(), values + ownColumns() * width);
  }

  // These count in single unknowns, whatever the blocks. This rank's columns come first.

  int rows() const { return local().size() * local().height; }
  int ownUnknowns() const { return ownColumns() * local().width; }

  /// Calls f(column, value) for the nonzero entries of a row.
  template <class F>
  void forEachEntry(int row, const F& f) const {
    const Csr& blocks = local();
    const int width = blocks.width;
    const int at = blocks.height == 1 ? row : row / blocks.height;
    const int offset = (row - at * blocks.height) * width;
    for (std::size_t e = blocks.start[at], end = blocks.start[at + 1]; e < end; ++e)
      for (int c = 0; c < width; ++c)
        if (const double value = blocks.block(e)[offset + c]; value != 0)
          f(blocks.column[e] * width + c, value);
  }

  /// valueOf(index) for every column, evaluated by the column's owner. Collective.
  template <class F>
  auto columnValues(const F& valueOf) const {
    std::vector<std::decay_t<decltype(valueOf(0))>> values(columns() * local().width);
    for (int c = 0, own = ownUnknowns(); c < own; ++c) values[c] = valueOf(c);
    updateGhosts(values.data(), local().width);
    return values;
  }

  /// The columns' ids, numbered rank by rank. Collective.
  std::vector<long long> columnIds() const;

  /// Of a square matrix. Both are found together, when one is first asked for.
  const Buffer<double>& diagonal() const { return sizes().diagonal; }
  const Buffer<double>& rowMagnitudes() const {
    return sizes().magnitudes;
  }  ///< For single entries.

  /// The same matrix in other blocks, whose sides divide every rank's rows and columns. Collective.
  SparseMatrix reblocked(int height, int width) const;

 private:
  struct Sizes {
    Buffer<double> diagonal;
    Buffer<double> magnitudes;
  };

  struct Data {
    Csr local;
    int ownColumns;
    std::vector<Ref> ghosts;
    Plan ghostPlan;
    mutable std::optional<Sizes> sizes = {};
  };

  const Sizes& sizes() const;

  std::shared_ptr<const Data> data_;
};

}  // namespace RegionMG::Details

#endif
