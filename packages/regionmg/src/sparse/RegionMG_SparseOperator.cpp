#include "RegionMG_SparseOperator.hpp"

#include <cmath>
#include <limits>

#include "RegionMG_Error.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details {

namespace {

/// Entry (i, j) counts sqrt(a_ii / a_jj) times, so that the sums do not depend on the units of the
/// unknowns. It counts once if it leads to a seam, which counts it once too, or if the matrix
/// cannot be definite.
Buffer<double> sumMagnitudes(const SparseMatrix& U, int boxUnknowns, const SplitMatrix& split,
                             const SplitMatrix::Remainder& remainder) {
  const auto host =
      Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), split.diagonal().storage());
  const auto* blocks = reinterpret_cast<const double*>(host.data());
  const int side = split.side();
  const std::vector<double> diagonal = U.columnValues([&](int unknown) {
    const int row = unknown - boxUnknowns;
    return row < 0 ? 0 : std::abs(blocks[std::ptrdiff_t{row} * side + (side > 1 ? row % side : 0)]);
  });
  Buffer<double> sums(static_cast<std::size_t>(split.rows()) * side);
  std::fill(sums.begin(), sums.end(), 0.0);
  const auto add = [&](const RowSelection& entries, int firstColumn) {
    entries.forEachEntry([&](int row, int column, double value) {
      const double own = std::sqrt(diagonal[boxUnknowns + row]);
      const double other = std::sqrt(diagonal[firstColumn + column]);
      const bool definite = std::abs(value) < own * other;
      sums[row] += std::abs(value) * (definite ? own / other : 1);
    });
  };
  add(remainder.across, boxUnknowns);
  add(remainder.ghosts, U.ownUnknowns());
  return sums;
}

}  // namespace

SparseOperator::SparseOperator(const SparseMatrix& U, const std::vector<int>& places,
                               const Options& options)
    : firstPlace_(options.boxUnknowns < U.rows() ? places[options.boxUnknowns] : 0) {
  const std::size_t entries = U.local().entries();
  U.comm().throwIfAny(entries <= std::numeric_limits<std::uint32_t>::max()
                          ? ""
                          : text("rank ", U.comm().rank(), " would hold ", entries,
                                 " sparse entries, too many for one rank; use more ranks"));
  const auto all = DeviceCsr::Places::of(places.data(), places.data() + places.size());
  ghosts_.emplace(U, all, options.realBytes);

  const int side = U.local().height;
  SplitMatrix::Remainder remainder{{side, side}, {side, side}, {side, side}};
  split_ = SplitMatrix(
      U.local(), {options.boxUnknowns / side, options.coefBytes, options.ordered, options.early},
      remainder);
  boxColumns_ = remainder.before.uploadSingles(sizeof(double), all);
  across_ = remainder.across.upload(sizeof(double), {firstPlace_});
  ghost_ = remainder.ghosts.upload(sizeof(double), {});
  outerMagnitudes_ = sumMagnitudes(U, options.boxUnknowns, split_, remainder);

  Csr boxRows;
  RowSelection boxGhosts(1, 1);
  const int own = U.ownUnknowns();
  for (int row = 0; row < options.boxUnknowns; ++row) {
    U.forEachEntry(row, [&](int column, double value) {
      if (column < own) return boxRows.add(column, value);
      *boxGhosts.add(column - own) = value;
    });
    boxRows.endRow();
    boxGhosts.endRow([&](int) { return places[row]; });
  }
  boxRows_ = DeviceCsr(boxRows, sizeof(double),
                       DeviceCsr::Places::of(places.data(), places.data() + boxRows.size()), all);
  boxGhosts_ = boxGhosts.upload(sizeof(double), {});
}

void SparseOperator::addOuterProduct(double scale, const ConstValues& x, const Values& y,
                                     const Values& unstructuredY) const {
  const Values ghosts = ghosts_->fetch(x);
  boxGhosts_.addProduct(scale, ghosts, y);
  ghost_.addProduct(scale, ghosts, unstructuredY);
  across_.addProduct(scale, x, unstructuredY);
}

void SparseOperator::addRemainder(double scale, const ConstValues& x, const Values& y,
                                  const Values& unstructuredY) const {
  boxRows_.addProduct(scale, x, y);
  boxColumns_.addProduct(scale, x, unstructuredY);
  addOuterProduct(scale, x, y, unstructuredY);
}

void SparseOperator::addProduct(double scale, const ConstValues& x, const Values& y) const {
  split_.multiply(unstructured(y), scale, unstructured(x), unstructured(y));
  addRemainder(scale, x, y, unstructured(y));
}

void SparseOperator::residual(const ConstValues& b, const ConstValues& x, const Values& r) const {
  split_.multiply(unstructured(b), -1, unstructured(x), unstructured(r));
  addRemainder(-1, x, r, unstructured(r));
}

void SparseOperator::multiply(const ConstValues& p, const Values& q) const {
  const Values out = unstructured(q);
  const bool floats = q.elementBytes() == sizeof(float);
  if (floats && sums_.size() != out.size()) sums_ = Values::unset(out.size(), sizeof(double));
  split_.multiply({}, 1, unstructured(p), floats ? sums_ : out);
  addRemainder(1, p, q, floats ? sums_ : out);
  if (floats) out.assign(sums_);
}

std::size_t SparseOperator::bytes() const {
  std::size_t total = split_.bytes() + ghosts_->bytes() + sums_.bytes();
  for (const DeviceCsr* part : {&boxRows_, &boxGhosts_, &boxColumns_, &across_, &ghost_})
    total += part->bytes();
  return total;
}

}  // namespace RegionMG::Details
