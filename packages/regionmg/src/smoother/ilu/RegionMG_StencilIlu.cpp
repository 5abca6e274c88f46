#include "RegionMG_StencilIlu.hpp"

#include "RegionMG_IluFactors.hpp"
#include "RegionMG_PencilTerms.hpp"

namespace RegionMG::Details {
namespace {

/// Solves y = a + m y' within a pack, where y' is the lane before (or after), by doubling. What is
/// left in m multiplies the value that precedes the pack.
template <bool Forward, int Width, int Distance = 1, class Value>
KOKKOS_FORCEINLINE_FUNCTION void scan(Value& a, Value& m) {
  if constexpr (Distance < Width) {
    const auto shifted = [](Value value, Value filler) {
      using L = Lanes<Width>;
      return Forward ? L::template window<Width - Distance>(filler, value)
                     : L::template window<Distance>(value, filler);
    };
    a += m * shifted(a, Value{});
    m *= shifted(m, Value{} + 1);
    scan<Forward, Width, 2 * Distance>(a, m);
  }
}

/// The two triangular solves of one box, both in y.
template <class Coef, class Real>
struct BoxSolves {
  using Terms = PencilTerms<Coef, Real>;

  const StencilView<Coef, Real>& A;
  const StencilView<Coef, Real>& F;
  Box box;
  Real* t;
  Real* y;

  /// y = D^-1 (t - L y) going forward, and y += D^-1 (t - U y) going backward, where L and U are
  /// the couplings within the pencil.
  template <bool Forward>
  KOKKOS_FORCEINLINE_FUNCTION void solvePencil(int start) const {
    constexpr int W = widthOf<Real>;
    constexpr int slot = slotOf(Forward ? -1 : 1, 0, 0);
    const int n = A.equations;
    const int count = padded(box.extent[0]);
    if (n == 1) {
      const int source = F.repeats.firstOccurrence(box, start);
      const Coef* coupling = F.coupling(box, source, 0, 0, slot);
      Real carry = 0;
      for (int step = 0; step < count; step += W) {
        const int i = Forward ? step : count - W - step;
        const auto w = load<Real, W>(F.centers + source + i);
        auto a = w * load<Real, W>(t + i);
        if (!Forward) a += load<Real, W>(y + start + i);
        auto m = -w * load<Real, W>(coupling + i);
        scan<Forward, W>(a, m);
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

  /// y = (D + L)^-1 damping (b - A x). From zero, y is x.
  KOKKOS_INLINE_FUNCTION void forward(const Job& job, const Real* b, const Real* x,
                                      Real damping) const {
    const std::ptrdiff_t stride = A.grid.positions;
    const typename Terms::template Span<Real> pencil{t, box.pitch};
    const Terms all(A, box, points27);
    const Terms lower(F, box, earlierPencils);
    pencilOrder(box, job).run(
        job, true, 2,
        [&](int task, int ahead) {
          const int start = box.start + task * box.pitch;
          typename Terms::template Span<const Real> in{b + start, stride};
          if (y != x) {
            all.subtract(start, x, in, pencil, {ahead * box.pitch, box.stride[2]});
            in = {t, box.pitch};
          }
          if (damping != 1) {
            forEachNode(
                [&](int c, int i) { t[c * box.pitch + i] = damping * in.data[c * in.stride + i]; });
            in = {t, box.pitch};
          }
          lower.subtract(start, y, in, pencil, {ahead * box.pitch, 0});
          solvePencil<true>(start);
        },
        [](int /*task*/) {});
  }

  /// y = (D + U)^-1 D y, and x += y. From zero, y is x, and r receives b - A x.
  KOKKOS_INLINE_FUNCTION void backward(const Job& job, const Real* b, Real* x, Real* r) const {
    constexpr Shape ownPencil = bitOf(centerSlot - 1) | bitOf(centerSlot) | bitOf(centerSlot + 1);
    const std::ptrdiff_t stride = A.grid.positions;
    const Terms all(A, box, points27);
    const Terms upper(F, box, ~earlierPencils & ~ownPencil);
    pencilOrder(box, job).run(
        job, false, 2,
        [&](int task, int ahead) {
          const int start = box.start + task * box.pitch;
          upper.subtract(start, y, {nullptr, 0}, {t, box.pitch}, {ahead * box.pitch, 0});
          solvePencil<false>(start);
          if (y == x) {
            if (A.repeats.firstOccurrence(box, start) == start) A.prefetchPencil(box, start, start);
            return;
          }
          forEachNode(
              [&](int c, int i) { x[c * stride + start + i] += y[c * stride + start + i]; });
        },
        [&](int task) {
          const int start = box.start + task * box.pitch;
          if (y == x) all.subtract(start, x, {b + start, stride}, {r + start, stride});
        });
  }

  template <class Work>
  KOKKOS_FORCEINLINE_FUNCTION void forEachNode(const Work& work) const {
    const int count = padded(box.extent[0]);
    for (int c = 0; c < A.equations; ++c) {
      REGIONMG_SIMD
      for (int i = 0; i < count; ++i) work(c, i);
    }
  }
};

template <class Coef, class Real>
void solveKernel(const StencilView<Coef, Real>& A, const StencilMatrix& factors,
                 const Pipeline& jobs, double damping, bool fromZero, const ConstValues& rightSide,
                 const std::array<const Values*, 3>& vectors) {
  const StencilView<Coef, Real> F = factors.viewFor<Coef, Real>();
  const Real* b = rightSide.as<Real>();
  Real* x = vectors[0]->as<Real>();
  Real* r = vectors[1]->as<Real>();
  Real* scratch = vectors[2]->as<Real>();
  for (const bool forward : {true, false})
    jobs.run(
        "RMG::iluSolve", KOKKOS_LAMBDA(const Job& job) {
          const BoxSolves<Coef, Real> solves{A, F, A.grid.boxes[job.box], scratch + job.scratch,
                                             fromZero ? x : r};
          forward ? solves.forward(job, b, x, static_cast<Real>(damping))
                  : solves.backward(job, b, x, r);
        });
}

}  // namespace

StencilIlu::StencilIlu(const StencilMatrix& A, const IluOptions& options,
                       const std::vector<char>& active, const std::vector<Site>& fixed)
    : factors_(factorIncompletely(A, options, active, fixed)),
      damping_(options.damping),
      jobs_(pipelineOfPencils(factors_, active, 1)),
      scratch_(jobs_.scratchSize(), realBytes(A.format().precision)) {}

void StencilIlu::sweep(const StencilMatrix& A, const ConstValues& b, const Values& x,
                       const Values& work, Direction /*direction*/) const {
  A.withViewFor(x, [&](const auto& view) {
    solveKernel(view, factors_, jobs_, damping_, false, b, {&x, &work, &scratch_.like(x)});
  });
}

void StencilIlu::sweepFromZero(const StencilMatrix& A, const ConstValues& b, const Values& x,
                               const Values& r) const {
  A.withViewFor(x, [&](const auto& view) {
    solveKernel(view, factors_, jobs_, damping_, true, b, {&x, &r, &scratch_.like(x)});
  });
}

}  // namespace RegionMG::Details
