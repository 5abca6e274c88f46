#include "RegionMG_SeamSweep.hpp"

#include <cmath>
#include <numeric>

#include "RegionMG_Assembly.hpp"
#include "RegionMG_SmallInverse.hpp"

namespace RegionMG::Details {

namespace {

template <class Real, class X>
struct SweepData {
  DeviceCsr::View<Real> seams;
  int equations;
  const int* places;
  const int* order;
  const Real* inverses;
  const X* t;
  Real* changes;
  X* x;

  KOKKOS_FORCEINLINE_FUNCTION Real residual(int row) const {
    return t[places[row]] - seams.times(row, changes);
  }

  KOKKOS_FORCEINLINE_FUNCTION void update(int row, Real change) const {
    x[places[row]] += static_cast<X>(change);
    changes[row] += change;
  }

  KOKKOS_FORCEINLINE_FUNCTION void relax(int node) const {
    const int n = equations;
    if (n == 1) return update(node, inverses[node] * residual(node));
    Real values[maxEquations];
    for (int c = 0; c < n; ++c) values[c] = residual(node * n + c);
    for (int row = node * n; row < (node + 1) * n; ++row) {
      Real change = 0;
      for (int c = 0; c < n; ++c) change += inverses[std::ptrdiff_t{row} * n + c] * values[c];
      update(row, change);
    }
  }
};

template <class Real, class X>
void sweepKernel(const SweepData<Real, X>& data, int nodes, int pieces, Direction direction) {
  Kokkos::parallel_for(
      "RMG::seams", Range(0, pieces), KOKKOS_LAMBDA(int piece) {
        const SweepData<Real, X> own = data;
        const auto first = static_cast<int>(1LL * nodes * piece / pieces);
        const auto end = static_cast<int>(1LL * nodes * (piece + 1) / pieces);
        for (int n = first; n < end; ++n) {
          const int turn = direction == Direction::Forward ? n : first + end - 1 - n;
          own.relax(own.order != nullptr ? own.order[turn] : turn);
        }
      });
}

/// A thread takes at least this many nodes, since the couplings between pieces converge slower.
constexpr int shortestPiece = 4096;

}  // namespace

void invertForSweep(int size, double* block, const double* outer, double damping, double* inverse) {
  // Convergence needs 2 d' > d + outer; this keeps a margin of a third.
  for (int r = 0; r < size; ++r) {
    double& diagonal = block[r * size + r];
    const double magnitude = std::abs(diagonal);
    diagonal = std::copysign(std::max(magnitude, (magnitude + outer[r]) * (2.0 / 3)), diagonal);
  }
  if (size == 1) {
    *inverse = *block == 0 ? 0 : damping / *block;
    return;
  }
  invertSmall(size, block, inverse);
  for (int e = 0; e < size * size; ++e) inverse[e] *= damping;
}

SeamSweep::SeamSweep(const RegionMatrix& A, const SmootherSettings& settings, const Scope& scope)
    : equations_(A.equations()) {
  const Skeleton& skeleton = A.skeleton();
  const Numbering& unknowns = skeleton.unknowns();
  const int n = A.equations();
  RowRanges ranges(0, skeleton.boxNodes(), 0);
  pieces_ = ranges.pieces = std::clamp(skeleton.boxNodes() / shortestPiece, 1, target().threads);
  places_ = upload(std::vector<int>(skeleton.places().begin(),
                                    skeleton.places().begin() + skeleton.boxUnknowns()));
  if (settings.coarseFirst && settings.plan != nullptr && !settings.plan->coarsePoints.empty()) {
    std::vector<int> order(skeleton.boxNodes());
    std::iota(order.begin(), order.end(), 0);
    const char* marks = settings.plan->coarsePoints.data();
    for (int piece = 0; piece < pieces_; ++piece)
      std::stable_partition(
          order.begin() + ranges.first(piece), order.begin() + ranges.first(piece + 1),
          [&](int node) { return std::count(marks + node * n, marks + (node + 1) * n, 0) < n; });
    order_ = upload(order);
  }

  const Rows seams = assembleSeams(A);
  std::vector<double> inverses(static_cast<std::size_t>(seams.size()) * n);
  const Csr own = ranges.build("RMG::seamRows", 1, 1, [&](int first, int end, Csr& out) {
    out.reserve(seams.start[end * n] - seams.start[first * n]);
    for (int node = first; node < end; ++node) {
      double block[maxEquations * maxEquations];
      double outer[maxEquations];
      std::fill_n(block, n * n, 0.0);
      for (int r = 0, row = node * n; r < n; ++r, ++row, out.endRow()) {
        outer[r] = 0;
        // This rank's unstructured unknowns are relaxed before or after, not at the same time.
        const auto take = [&](long long column, double value) {
          const long long c = column - node * n;
          if (c >= 0 && c < n) block[r * n + c] += value;
          if (column >= first * n && column < end * n)
            return out.add(static_cast<int>(column), value);
          if (column < seams.size() || column >= unknowns.count) outer[r] += std::abs(value);
        };
        for (std::size_t e = seams.start[row]; e < seams.start[row + 1]; ++e)
          take(seams.column[e] - unknowns.first, seams.value[e]);
        if (A.U()) A.U().forEachEntry(row, take);
      }
      if (scope.has(skeleton.nodes().region[node]))
        invertForSweep(n, block, outer, settings.damping.value_or(1),
                       &inverses[static_cast<std::size_t>(node) * n * n]);
    }
  });
  const std::size_t elementBytes = realBytes(A.precision());
  seams_ = DeviceCsr(own, elementBytes);
  changes_ = Values(seams.size(), elementBytes);
  inverses_ = Values(inverses, elementBytes);
}

void SeamSweep::sweep(const ConstValues& t, const Values& x, Direction direction,
                      bool andBack) const {
  if (places_.size() == 0) return;
  changes_.setZero();
  withBoth(inverses_, x, [&](auto* inverses, auto* solution) {
    using Real = std::remove_pointer_t<decltype(inverses)>;
    using X = std::remove_pointer_t<decltype(solution)>;
    const SweepData<Real, X> data{seams_.view<Real>(),
                                  equations_,
                                  places_.data(),
                                  order_.size() > 0 ? order_.data() : nullptr,
                                  inverses,
                                  t.as<X>(),
                                  changes_.as<Real>(),
                                  solution};
    const int nodes = static_cast<int>(places_.size()) / equations_;
    sweepKernel(data, nodes, pieces_, andBack ? Direction::Forward : direction);
    if (andBack) sweepKernel(data, nodes, pieces_, Direction::Backward);
  });
}

std::size_t SeamSweep::bytes() const {
  return seams_.bytes() + changes_.bytes() + bytesOf(places_) + bytesOf(order_) + inverses_.bytes();
}

}  // namespace RegionMG::Details
