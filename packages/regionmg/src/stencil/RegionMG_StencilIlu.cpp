#include "RegionMG_StencilIlu.hpp"

#include "RegionMG_IluFactors.hpp"
#include "RegionMG_LineTerms.hpp"

namespace RegionMG::Details {
namespace {

/// Solves y = a + m y' within a pack, where y' is the lane before (or after), by doubling. What is
/// left in m multiplies the value that precedes the pack.
template <bool Forward, int Distance = 1, class Value>
KOKKOS_FORCEINLINE_FUNCTION void scan(Value& a, Value& m) {
  if constexpr (Distance < packWidth) {
    const auto shifted = [](Value value, Value filler) {
      using L = Lanes<packWidth>;
      return Forward ? L::template window<packWidth - Distance>(filler, value)
                     : L::template window<Distance>(value, filler);
    };
    a += m * shifted(a, Value{});
    m *= shifted(m, Value{} + 1);
    scan<Forward, 2 * Distance>(a, m);
  }
}

/// The two triangular solves of one box, both in y.
template <class Coef, class Real>
struct BoxSolves {
  using Terms = LineTerms<Coef, Real>;

  const StencilView<Coef, Real>& A;
  const StencilView<Coef, Real>& F;
  Box box;
  Real* t;
  Real* y;

  /// y = D^-1 (t - L y) going forward, and y += D^-1 (t - U y) going backward, where L and U are
  /// the couplings within the line.
  template <bool Forward>
  KOKKOS_FORCEINLINE_FUNCTION void solveLine(int start) const {
    constexpr int W = packWidth;
    constexpr int slot = slotOf(Forward ? -1 : 1, 0, 0);
    const int n = A.equations;
    const int count = padded(box.extent[0]);
    if (n == 1) {
      const Coef* coupling = F.coupling(box, start, 0, 0, slot);
      Real carry = 0;
      for (int step = 0; step < count; step += W) {
        const int i = Forward ? step : count - W - step;
        const auto w = load<Real, W>(F.centers + start + i);
        auto a = w * load<Real, W>(t + i);
        if (!Forward) a += load<Real, W>(y + start + i);
        auto m = -w * load<Real, W>(coupling + i);
        scan<Forward>(a, m);
        a += m * carry;
        carry = Lanes<W>::at(a, Forward ? W - 1 : 0);
        Lanes<W>::store(y + start + i, a, W);
      }
      return;
    }
    const Coef* couplings[maxEquations * maxEquations];
    for (int e = 0; e < n * n; ++e) couplings[e] = F.coupling(box, start, e / n, e % n, slot);
    const Real* w = F.center(box, start, 0, 0);
    Real last[maxEquations] = {};
    for (int step = 0; step < count; ++step) {
      const int i = Forward ? step : count - 1 - step;
      Real rest[maxEquations];
      for (int r = 0; r < n; ++r) {
        rest[r] = t[r * box.pitch + i];
        for (int c = 0; c < n; ++c) rest[r] -= couplings[r * n + c][i] * last[c];
      }
      for (int r = 0; r < n; ++r) {
        Real& out = y[r * A.grid.positions + start + i];
        Real sum = Forward ? 0 : out;
        for (int c = 0; c < n; ++c) sum += w[(r * n + c) * box.pitch + i] * rest[c];
        out = last[r] = sum;
      }
    }
  }

  /// x += damping (L U)^-1 (b - A x). From zero, y is x, and r receives the residual.
  KOKKOS_INLINE_FUNCTION void run(const Real* b, Real* x, Real* r, Real damping) const {
    constexpr Shape ownLine = bitOf(centerSlot - 1) | bitOf(centerSlot) | bitOf(centerSlot + 1);
    const bool fromZero = y == x;
    const std::ptrdiff_t stride = A.grid.positions;
    const typename Terms::template Span<Real> line{t, box.pitch};
    const Terms all(A, box, points27);
    const Terms lower(F, box, earlierLines);
    const Terms upper(F, box, ~earlierLines & ~ownLine);
    const TaskOrder order = lineOrder(F, box);
    const auto startOf = [&](int task) { return box.start + task * box.pitch; };
    const auto forEachNode = [&](int start, const auto& f) {
      for (int c = 0; c < A.equations; ++c) {
        REGIONMG_SIMD
        for (int i = 0; i < padded(box.extent[0]); ++i) f(c * stride + start + i);
      }
    };
    order.run(
        true, 2,
        [&](int task, int ahead) {
          const int start = startOf(task);
          if (!fromZero)
            all.subtract(start, x, {b + start, stride}, line, {ahead * box.pitch, box.stride[2]});
          lower.subtract(start, y, {fromZero ? b + start : t, fromZero ? stride : box.pitch}, line,
                         {ahead * box.pitch, 0});
          solveLine<true>(start);
        },
        [](int /*task*/) {});
    order.run(
        false, 2,
        [&](int task, int ahead) {
          const int start = startOf(task);
          upper.subtract(start, y, {nullptr, 0}, line, {ahead * box.pitch, 0});
          solveLine<false>(start);
          if (!fromZero) forEachNode(start, [&](std::ptrdiff_t at) { x[at] += damping * y[at]; });
        },
        [](int /*task*/) {});
    for (int task = 0; fromZero && damping != 1 && task < box.lines(); ++task)
      forEachNode(startOf(task), [&](std::ptrdiff_t at) { x[at] *= damping; });
    for (int task = 0; fromZero && task < box.lines(); ++task)
      all.subtract(startOf(task), x, {b + startOf(task), stride}, {r + startOf(task), stride},
                   {box.pitch, box.stride[2]});
  }
};

template <class Coef, class Real>
void solveKernel(const StencilView<Coef, Real>& A, const StencilMatrix& factors,
                 const Array<BoxTask>& tasks, double damping, bool fromZero,
                 const std::array<const Values*, 4>& vectors) {
  const StencilView<Coef, Real> F = factors.view<Coef, Real>();
  const BoxTask* task = tasks.data();
  const Real* b = vectors[0]->as<Real>();
  Real* x = vectors[1]->as<Real>();
  Real* r = vectors[2]->as<Real>();
  Real* scratch = vectors[3]->as<Real>();
  Kokkos::parallel_for(
      "RMG::iluSolve", Range(0, tasks.size()), KOKKOS_LAMBDA(int t) {
        BoxSolves<Coef, Real>{A, F, A.grid.boxes[task[t].box], scratch + task[t].scratch,
                              fromZero ? x : r}
            .run(b, x, r, static_cast<Real>(damping));
      });
}

}  // namespace

StencilIlu::StencilIlu(const StencilMatrix& A, const IluOptions& options,
                       const std::vector<char>& active, const std::vector<Site>& fixed)
    : damping_(options.damping) {
  std::vector<BoxTask> tasks;
  std::ptrdiff_t scratch = 0;
  for (int b = 0; b < A.grid().boxCount(); ++b) {
    if (active[b] == 0) continue;
    tasks.push_back({b, scratch});
    scratch += A.format().equations * A.grid().boxes()[b].pitch;
  }
  tasks_ = upload(tasks);
  scratch_ = Values(scratch, realBytes(A.format().precision));
  factors_ = factorIncompletely(A, options, tasks_, fixed);
}

void StencilIlu::sweep(const StencilMatrix& A, const Values& b, const Values& x, const Values& work,
                       Direction /*direction*/) const {
  A.withView([&](const auto& view) {
    solveKernel(view, factors_, tasks_, damping_, false, {&b, &x, &work, &scratch_});
  });
}

void StencilIlu::sweepFromZero(const StencilMatrix& A, const Values& b, const Values& x,
                               const Values& r) const {
  A.withView([&](const auto& view) {
    solveKernel(view, factors_, tasks_, damping_, true, {&b, &x, &r, &scratch_});
  });
}

}  // namespace RegionMG::Details
