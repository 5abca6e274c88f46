#include "RegionMG_SkeletonSweep.hpp"

#include <cmath>
#include <numeric>

#include "RegionMG_Assembly.hpp"
#include "RegionMG_SmallInverse.hpp"

namespace RegionMG::Details {
namespace {

template <class Real, class X>
struct SweepData {
  DeviceRows::View<Real> seams;
  DeviceRows::View<Real> U;
  int seamRows;
  int width;
  const int* places;
  const int* blockStart;
  const int* order;
  const Real* inverses;
  const X* t;
  Real* changes;
  X* x;
  int ahead = 256;

  KOKKOS_FORCEINLINE_FUNCTION Real residual(int row) const {
    Real value = t[places[row]];
    if (U.start != nullptr) value -= static_cast<Real>(U.times(row, x, ahead));
    if (row < seamRows) value -= seams.times(row, changes, ahead);
    return value;
  }

  KOKKOS_FORCEINLINE_FUNCTION void update(int row, Real change) const {
    x[places[row]] += static_cast<X>(change);
    if (row < seamRows) changes[row] += change;
  }

  KOKKOS_FORCEINLINE_FUNCTION void relax(int block) const {
    if (width == 1) return update(block, inverses[block] * residual(block));
    const int first = blockStart[block];
    const int size = blockStart[block + 1] - first;
    Real values[SkeletonSweep::largestBlock];
    for (int c = 0; c < size; ++c) values[c] = residual(first + c);
    for (int r = 0; r < size; ++r) {
      const Real* inverse = inverses + std::ptrdiff_t{first + r} * width;
      Real change = 0;
      for (int c = 0; c < size; ++c) change += inverse[c] * values[c];
      update(first + r, change);
    }
  }
};

template <class Real, class X>
void sweepKernel(const SweepData<Real, X>& data, int first, int end, Direction direction) {
  if (first == end) return;
  Kokkos::parallel_for(
      "RMG::skeleton", Range(0, 1), KOKKOS_LAMBDA(int) {
        const bool forward = direction == Direction::Forward;
        SweepData<Real, X> own = data;
        if (!forward) own.ahead = -own.ahead;
        for (int n = first; n < end; ++n) {
          const int turn = forward ? n : first + end - 1 - n;
          own.relax(own.order != nullptr ? own.order[turn] : turn);
        }
      });
}

/// The blocks that hold a coarse point come first, before `split` and after it.
std::vector<int> coarseFirst(const UnstructuredNodes& blocks, int split,
                             const std::vector<char>& coarsePoints) {
  std::vector<int> order(blocks.size());
  std::iota(order.begin(), order.end(), 0);
  const auto isCoarse = [&](int b) {
    return std::any_of(coarsePoints.begin() + blocks.start[b],
                       coarsePoints.begin() + blocks.start[b + 1], [](char c) { return c != 0; });
  };
  std::stable_partition(order.begin(), order.begin() + split, isCoarse);
  std::stable_partition(order.begin() + split, order.end(), isCoarse);
  return order;
}

}  // namespace

SkeletonSweep::SkeletonSweep(const RegionMatrix& A, const SmootherSettings& settings,
                             const Scope& scope)
    : places_(upload(A.skeleton().places())), boxNodes_(A.skeleton().boxNodes()) {
  const double damping = settings.damping.value_or(1);
  const Skeleton& skeleton = A.skeleton();
  const Numbering& unknowns = skeleton.unknowns();
  const UnstructuredNodes& nodes = skeleton.nodes();
  const std::size_t elementBytes = realBytes(A.precision());
  UnstructuredNodes blocks;
  for (int node = 0; node < nodes.size(); ++node)
    for (int first = nodes.start[node]; first < nodes.start[node + 1]; first += largestBlock) {
      const int size = std::min(largestBlock, nodes.start[node + 1] - first);
      blocks.add(size, nodes.region[node]);
      width_ = std::max(width_, size);
    }
  if (width_ > 1) blockStart_ = upload(blocks.start);
  if (settings.coarseFirst && settings.plan != nullptr && !settings.plan->coarsePoints.empty())
    order_ = upload(coarseFirst(blocks, boxNodes_, settings.plan->coarsePoints));

  const Rows seams = assembleSeams(A);
  const SparseMatrix::Local* U = A.U() ? &A.U().local() : nullptr;
  DeviceRows::Host own;
  own.column.reserve(seams.column.size());
  own.value.reserve(seams.column.size());
  std::vector<double> inverses(static_cast<std::size_t>(unknowns.count) * width_);
  for (int b = 0; b < blocks.size(); ++b) {
    const int first = blocks.start[b];
    const int size = blocks.start[b + 1] - first;
    double block[largestBlock * largestBlock];
    std::fill_n(block, size * size, 0.0);
    for (int r = 0; r < size; ++r) {
      const int row = first + r;
      double remote = 0;
      const auto take = [&](long long id, double value) {
        const long long c = id - unknowns.first - first;
        if (c >= 0 && c < size) block[r * size + c] += value;
        if (!unknowns.owns(id)) remote += std::abs(value);
      };
      if (row < seams.size()) {
        for (std::size_t e = seams.start[row]; e < seams.start[row + 1]; ++e) {
          take(seams.column[e], seams.value[e]);
          if (unknowns.owns(seams.column[e]))
            own.add(static_cast<int>(seams.column[e] - unknowns.first), seams.value[e]);
        }
        own.endRow();
      }
      if (U != nullptr)
        for (std::size_t e = U->start[row]; e < U->start[row + 1]; ++e)
          take(U->columnId[U->column[e]], U->value[e]);
      // Convergence needs 2 d' > d + remote; this keeps a margin of a third.
      double& diagonal = block[r * size + r];
      const double magnitude = std::abs(diagonal);
      diagonal = std::copysign(std::max(magnitude, 2 * (magnitude + remote) / 3), diagonal);
    }
    if (!scope.has(blocks.region[b])) continue;
    if (size == 1) {
      inverses[static_cast<std::size_t>(first) * width_] = block[0] == 0 ? 0 : damping / block[0];
      continue;
    }
    double inverse[largestBlock * largestBlock];
    invertSmall(size, block, inverse);
    for (int r = 0; r < size; ++r)
      for (int c = 0; c < size; ++c)
        inverses[static_cast<std::size_t>(first + r) * width_ + c] =
            damping * inverse[r * size + c];
  }
  seams_ = DeviceRows(own, {}, elementBytes);
  changes_ = Values(seams.size(), elementBytes);
  inverses_ = Values(inverses, elementBytes);
}

void SkeletonSweep::sweep(const RegionMatrix& A, const Values& t, const Values& x,
                          Direction direction, bool andBack) const {
  if (places_.size() == 0) return;
  changes_.setZero();
  withBoth(inverses_, x, [&](auto* inverses, auto* solution) {
    using Real = std::remove_pointer_t<decltype(inverses)>;
    using X = std::remove_pointer_t<decltype(solution)>;
    const SweepData<Real, X> data{
        seams_.view<Real>(),
        A.sparse() != nullptr ? A.sparse()->own().view<Real>() : DeviceRows::View<Real>{},
        static_cast<int>(changes_.size()),
        width_,
        places_.data(),
        blockStart_.data(),
        order_.size() > 0 ? order_.data() : nullptr,
        inverses,
        t.as<X>(),
        changes_.as<Real>(),
        solution};
    const int blocks = static_cast<int>(width_ > 1 ? blockStart_.size() - 1 : places_.size());
    const bool forward = direction == Direction::Forward;
    const int once = A.sparse() == nullptr ? 0 : boxNodes_;
    if (forward) sweepKernel(data, 0, once, direction);
    if (forward || andBack) sweepKernel(data, once, blocks, Direction::Forward);
    if (!forward || andBack) sweepKernel(data, once, blocks, Direction::Backward);
    if (!forward) sweepKernel(data, 0, once, direction);
  });
}

std::size_t SkeletonSweep::bytes() const {
  return seams_.bytes() + changes_.bytes() + bytesOf(places_) + bytesOf(blockStart_) +
         bytesOf(order_) + inverses_.bytes();
}

}  // namespace RegionMG::Details
