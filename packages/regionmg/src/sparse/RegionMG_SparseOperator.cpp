#include "RegionMG_SparseOperator.hpp"

#include <numeric>

namespace RegionMG::Details {
namespace {

template <class Real, class X>
void productKernel(const DeviceRows::View<Real>& M, const int* places, std::size_t rows, Real scale,
                   const X* x, X* y) {
  Kokkos::parallel_for(
      "RMG::sparse", Range(0, rows),
      KOKKOS_LAMBDA(int row) { y[places[row]] += static_cast<X>(scale * M.times(row, x)); });
}

void renumber(std::vector<int>& columns, const std::vector<int>& places) {
  for (int& column : columns) column = places[column];
}

}  // namespace

DeviceRows::Host DeviceRows::Host::transposed(int columns) const {
  Host result{std::vector<std::size_t>(columns + 1), std::vector<int>(column.size()),
              std::vector<double>(column.size())};
  for (const int c : column) ++result.start[c + 1];
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  std::vector<std::size_t> next = result.start;
  for (std::size_t row = 0; row + 1 < start.size(); ++row)
    for (std::size_t e = start[row]; e < start[row + 1]; ++e) {
      result.column[next[column[e]]] = static_cast<int>(row);
      result.value[next[column[e]]++] = value[e];
    }
  return result;
}

DeviceRows::DeviceRows(const Host& rows, const std::vector<int>& places, std::size_t elementBytes)
    : start_(upload(rows.start)),
      column_(upload(rows.column)),
      places_(upload(places)),
      value_(rows.value, elementBytes) {}

void DeviceRows::addProduct(double scale, const ConstValues& x, const Values& y) const {
  if (column_.size() == 0) return;
  withBoth(value_, y, [&](auto* entries, auto* to) {
    using Real = std::remove_pointer_t<decltype(entries)>;
    productKernel(view<Real>(), places_.data(), places_.size(), static_cast<Real>(scale),
                  x.as<std::remove_pointer_t<decltype(to)>>(), to);
  });
}

SparseOperator::SparseOperator(const SparseMatrix& M, int firstRow,
                               const std::vector<int>& rowPlaces,
                               const std::vector<int>& columnPlaces, std::size_t elementBytes,
                               bool transposable) {
  const SparseMatrix::Local& local = M.local();
  // An own column's index, or the complement of a ghost's.
  std::vector<int> indexOf;
  std::vector<int> ghostPlaces;
  for (const Ref& owner : local.columnOwner) {
    const int ghost = static_cast<int>(ghostPlaces.size());
    indexOf.push_back(owner.rank == M.comm().rank() ? owner.index : ~ghost);
    if (indexOf.back() < 0) ghostPlaces.push_back(ghost);
  }

  DeviceRows::Host own;
  DeviceRows::Host ghost;
  std::vector<int> ghostRowPlaces;
  own.column.resize(local.start.back() - local.start[firstRow]);
  own.value.resize(own.column.size());
  own.start.resize(local.rows() - firstRow + 1);
  int* columns = own.column.data();
  double* values = own.value.data();
  for (int row = firstRow; row < local.rows(); ++row) {
    for (std::size_t e = local.start[row], end = local.start[row + 1]; e < end; ++e) {
      const int index = indexOf[local.column[e]];
      if (index < 0) {
        ghost.add(~index, local.value[e]);
      } else if (local.value[e] != 0) {
        *columns++ = index;
        *values++ = local.value[e];
      }
    }
    own.start[row - firstRow + 1] = columns - own.column.data();
    if (ghost.column.size() == ghost.start.back()) continue;
    ghost.endRow();
    ghostRowPlaces.push_back(rowPlaces[row]);
  }

  own.column.resize(own.start.back());
  own.value.resize(own.start.back());
  const std::vector<int> ownRowPlaces(rowPlaces.begin() + firstRow, rowPlaces.end());
  if (transposable) {
    DeviceRows::Host back = own.transposed(static_cast<int>(columnPlaces.size()));
    renumber(back.column, ownRowPlaces);
    ownTransposed_ = DeviceRows(back, columnPlaces, elementBytes);
    back = ghost.transposed(static_cast<int>(ghostPlaces.size()));
    renumber(back.column, ghostRowPlaces);
    ghostTransposed_ = DeviceRows(back, ghostPlaces, elementBytes);
  }
  renumber(own.column, columnPlaces);
  own_ = DeviceRows(own, ownRowPlaces, elementBytes);
  ghost_ = DeviceRows(ghost, ghostRowPlaces, elementBytes);

  std::vector<int> originals;
  for (const Ref& item : M.ghostPlan().served()) originals.push_back(columnPlaces[item.index]);
  exchange_.emplace(M.ghostPlan(), originals, ghostPlaces, 1, elementBytes);
  ghosts_ = Values(ghostPlaces.size(), elementBytes);
}

void SparseOperator::addProduct(double scale, const ConstValues& x, const Values& y) const {
  addGhostProduct(scale, x, y);
  own_.addProduct(scale, x, y);
}

void SparseOperator::addGhostProduct(double scale, const ConstValues& x, const Values& y) const {
  const Values ghosts = ghosts_.retyped(x.elementBytes());
  exchange_->spread(x, ghosts);
  ghost_.addProduct(scale, ghosts, y);
}

void SparseOperator::addTransposeProduct(const ConstValues& y, const Values& x) const {
  const Values ghosts = ghosts_.retyped(x.elementBytes());
  ghosts.setZero();
  ghostTransposed_.addProduct(1, y, ghosts);
  exchange_->addBack(ghosts, x);
  ownTransposed_.addProduct(1, y, x);
}

std::size_t SparseOperator::bytes() const {
  return own_.bytes() + ghost_.bytes() + ownTransposed_.bytes() + ghostTransposed_.bytes() +
         ghosts_.bytes() + exchange_->bytes();
}

}  // namespace RegionMG::Details
