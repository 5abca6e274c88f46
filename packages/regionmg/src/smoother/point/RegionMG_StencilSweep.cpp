#include "RegionMG_StencilSweep.hpp"

#include "RegionMG_PencilStencil.hpp"
#include "RegionMG_SmallInverse.hpp"

namespace RegionMG::Details {
namespace {

/// Relaxes the pencils of one box. Given a pencil's residual t, and W the damped inverse centre:
///   d = W t on the first colour,   then   W (t - A d) on the second.
template <class Coef, class Real>
struct PencilRelaxer {
  const StencilView<Coef, Real>& A;
  const Coef* inverses;
  RepeatsView inverseRepeats;
  const Job& job;
  Box box;
  int count;
  Real* step;      ///< d, with zeros just before and after each equation's pencil.
  Real* residual;  ///< Room for t.

  KOKKOS_INLINE_FUNCTION PencilRelaxer(const StencilView<Coef, Real>& matrix, const Coef* w,
                                       RepeatsView repeats, const Job& part, Real* scratch)
      : A(matrix),
        inverses(w),
        inverseRepeats(repeats),
        job(part),
        box(matrix.grid.boxes[job.box]),
        count(padded(box.extent[0])),
        step(scratch + job.scratch + pencilPadding),
        residual(step + matrix.equations * box.pitch + pencilPadding) {}

  /// Calls solve(start, ahead) and finish(start) with the positions of pencils.
  template <class Solve, class Finish>
  KOKKOS_FORCEINLINE_FUNCTION void walk(bool forward, const Solve& solve,
                                        const Finish& finish) const {
    pencilOrder(box, job).run(
        job, forward, A.equations == 1 ? 2 : 1,
        [&](int pencil, int ahead) { solve(box.start + pencil * box.pitch, ahead * box.pitch); },
        [&](int pencil) { finish(box.start + pencil * box.pitch); });
  }

  /// One unknown per node, in one pass. The second colour follows a pack behind the first, whose
  /// d it takes from registers. From zero, `t` receives b - A x over the given slots.
  template <Shape Slots, bool Forward, bool FromZero>
  KOKKOS_FORCEINLINE_FUNCTION void relaxScalar(int start, int ahead, const Real* b, Real* x,
                                               Real* t) const {
    using L = Lanes<widthOf<Real>>;
    using Value = Pack<Real, widthOf<Real>>;
    const Source rows(A.repeats, box, start, ahead);
    const Source weights(inverseRepeats, box, start, ahead);
    const PencilStencil<Slots, Coef, Real> stencil(A, box, start, rows.start, 0, 0, x);
    const Coef* west = A.coupling(box, rows.start, 0, 0, slotOf(-1, 0, 0));
    const Coef* east = A.coupling(box, rows.start, 0, 0, slotOf(1, 0, 0));
    const Coef* w = inverses + weights.start;
    const Real* in = b + start;
    Real* out = x + start;

    // A pencil's x is first read a plane early, and so are its half-stored couplings going
    // backward.
    constexpr int sign = Forward ? 1 : -1;

    const int plane = sign * (box.stride[1] + box.stride[2]);
    const int stored = A.storedSlots;
    const Coef* nextCouplings =
        A.couplings +
        std::ptrdiff_t{stored} * (rows.start + rows.ahead + (!Forward && A.symmetric ? plane : 0));
    const Real* nextCenter = A.centers + rows.start + rows.ahead;
    const Real* nextX = out + ahead + (FromZero ? 0 : plane);

    Value firstColour = {};
    for (int l = Forward ? 0 : 1; l < widthOf<Real>; l += 2) firstColour[l] = 1;
    Value before = {};
    Value d = {};
    Value value = {};
    Value weight = {};
    const std::ptrdiff_t first = Forward ? 0 : count - widthOf<Real>;
    const std::ptrdiff_t end = first + sign * count;
    for (std::ptrdiff_t i = first;; i += sign * widthOf<Real>) {
      Value nextValue = {};
      Value nextWeight = {};
      if (i != end) {
        if (i % prefetchStride == 0) {
          if (rows.ahead != 0) {
            prefetchStretch(nextCouplings + i * stored, stored);
            prefetchStretch(nextCenter + i);
            prefetchStretch(w + weights.ahead + i);
          }
          prefetchStretch((FromZero ? t + ahead : nextX) + i);
          if (FromZero) prefetchStretch(nextX + i);
          prefetchStretch(in + ahead + i);
        }
        nextValue =
            stencil.template subtractFrom<widthOf<Real>>(load<Real, widthOf<Real>>(in + i), i);
        nextWeight = load<Real, widthOf<Real>>(w + i);
      }
      const Value after = firstColour * nextWeight * nextValue;
      if (i != first) {
        // On the first colour the neighbours' d is zero, so one formula serves both.
        const std::ptrdiff_t at = i - sign * widthOf<Real>;
        const Value left = L::template window<widthOf<Real> - 1>(Forward ? before : after, d);
        const Value right = L::template window<1>(d, Forward ? after : before);
        const Value change = weight * (value - load<Real, widthOf<Real>>(west + at) * left -
                                       load<Real, widthOf<Real>>(east + at) * right);
        L::store(out + at, FromZero ? change : load<Real, widthOf<Real>>(out + at) + change,
                 widthOf<Real>);
        if (FromZero) L::store(t + at, value, widthOf<Real>);
      }
      if (i == end) return;
      before = d;
      d = after;
      value = nextValue;
      weight = nextWeight;
    }
  }

  /// Any number of unknowns per node: both colours, given t. It overwrites `residual`.
  KOKKOS_INLINE_FUNCTION void relaxBlocks(int start, int first, bool fromZero, Real* x,
                                          const Real* t, std::ptrdiff_t tStride) const {
    const int n = count;
    const std::ptrdiff_t pitch = box.pitch;
    const int rows = A.repeats.firstOccurrence(box, start);
    const int weights = inverseRepeats.firstOccurrence(box, start);
    for (int r = 0; r < A.equations; ++r)
      for (int c = 0; c < A.equations; ++c) {
        const Coef* w = inverses + A.blockOffset(box, weights, r, c);
        const Real* from = t + c * tStride;
        Real* d = step + r * pitch;
        REGIONMG_SIMD
        for (int i = 0; i < n; ++i)
          d[i] = (c == 0 ? Real() : d[i]) + w[i] * static_cast<Coef>((i + first + 1) & 1) * from[i];
      }
    for (int r = 0; r < A.equations; ++r)
      for (int c = 0; c < A.equations; ++c) {
        const Coef* west = A.coupling(box, rows, r, c, slotOf(-1, 0, 0));
        const Coef* east = A.coupling(box, rows, r, c, slotOf(1, 0, 0));
        const Real* d = step + c * pitch;
        Real* to = residual + r * pitch;
        const Real* from = c == 0 ? t + r * tStride : to;
        REGIONMG_SIMD
        for (int i = 0; i < n; ++i) to[i] = from[i] - west[i] * d[i - 1] - east[i] * d[i + 1];
      }
    for (int r = 0; r < A.equations; ++r)
      for (int c = 0; c < A.equations; ++c) {
        const Coef* w = inverses + A.blockOffset(box, weights, r, c);
        const Real* from = residual + c * pitch;
        Real* out = x + r * A.grid.positions + start;
        const bool overwrite = fromZero && c == 0;
        REGIONMG_SIMD
        for (int i = 0; i < n; ++i) out[i] = (overwrite ? Real() : out[i]) + w[i] * from[i];
      }
  }
};

template <class Coef, class Real>
struct SweepData {
  StencilView<Coef, Real> A;
  const Coef* inverses;
  RepeatsView inverseRepeats;
  Real* scratch;
  const Real* b;
  Real* x;
};

template <Shape S, bool Forward, class Coef, class Real>
void sweepKernel(const SweepData<Coef, Real>& data, const Pipeline& jobs) {
  jobs.run(
      "RMG::sweep", KOKKOS_LAMBDA(const Job& job) {
        const StencilView<Coef, Real> A = data.A;
        const PencilRelaxer<Coef, Real> pencils(A, data.inverses, data.inverseRepeats, job,
                                                data.scratch);
        const Box& box = pencils.box;
        pencils.walk(
            Forward,
            [&](int start, int ahead) {
              if constexpr (1 < widthOf<Real>)
                if (A.equations == 1)
                  return pencils.template relaxScalar<S, Forward, false>(start, ahead, data.b,
                                                                         data.x, nullptr);
              const int early = A.symmetric ? box.stride[1] + box.stride[2] : 0;
              subtractOnPencil<S>(A, box, start, data.x, data.b + start, A.grid.positions,
                                  pencils.residual, box.pitch, Forward ? ahead : ahead - early);
              pencils.relaxBlocks(start, Forward ? 0 : 1, false, data.x, pencils.residual,
                                  box.pitch);
            },
            [](int /*start*/) {});
      });
}

/// The sweep needs only earlier pencils and leaves b minus their terms in r. The other terms follow
/// a pencil and a plane behind, once their neighbours are final and while they are still in cache.
template <Shape S, class Coef, class Real>
void sweepFromZeroKernel(const SweepData<Coef, Real>& data, const Pipeline& jobs, Real* r) {
  jobs.run(
      "RMG::sweepZero", KOKKOS_LAMBDA(const Job& job) {
        const StencilView<Coef, Real> A = data.A;
        const PencilRelaxer<Coef, Real> pencils(A, data.inverses, data.inverseRepeats, job,
                                                data.scratch);
        const Box& box = pencils.box;
        const int stride = A.grid.positions;
        static_cast<void>(r);  // nvcc cannot first capture it under "if constexpr".
        pencils.walk(
            true,
            [&](int start, int ahead) {
              if constexpr (1 < widthOf<Real>)
                if (A.equations == 1)
                  return pencils.template relaxScalar<(S & earlierPencils), true, true>(
                      start, ahead, data.b, data.x, r + start);
              subtractOnPencil<(S & earlierPencils)>(A, box, start, data.x, data.b + start, stride,
                                                     r + start, stride, ahead);
              pencils.relaxBlocks(start, 0, true, data.x, r + start, stride);
            },
            [&](int done) {
              subtractOnPencil<(S & ~earlierPencils)>(A, box, done, data.x, r + done, stride,
                                                      r + done, stride, 0);
            });
      });
}

template <class Coef, class Real>
void invertCenters(const StencilView<Coef, Real>& A, int pencils, double damping,
                   const Values& values) {
  Coef* inverses = values.as<Coef>();
  const int n = A.equations;
  Kokkos::parallel_for(
      "RMG::invert", Range(0, pencils), KOKKOS_LAMBDA(int index) {
        const Pencil pencil = A.grid.pencil(index);
        const Box& box = A.grid.boxes[pencil.box];
        const int start = box.pencilStart(pencil.j, pencil.k);
        const int count = box.extent[0];
        if (A.repeats.isRepeat(box, pencil)) return;
        if (n == 1) {
          const Real* center = A.centers + start;
          REGIONMG_SIMD
          for (int i = 0; i < count; ++i)
            inverses[start + i] = static_cast<Coef>(center[i] == 0 ? 0 : damping / center[i]);
          return;
        }
        for (int i = 0; i < count; ++i) {
          double block[maxEquations * maxEquations];
          double inverse[maxEquations * maxEquations];
          for (int r = 0; r < n; ++r)
            for (int c = 0; c < n; ++c) block[r * n + c] = A.center(box, start, r, c)[i];
          invertSmall(n, block, inverse);
          for (int r = 0; r < n; ++r)
            for (int c = 0; c < n; ++c)
              inverses[A.blockOffset(box, start, r, c) + i] =
                  static_cast<Coef>(damping * inverse[r * n + c]);
        }
      });
}

template <class Coef, class Real>
void clearInverses(const StencilView<Coef, Real>& A, const Array<Site>& fixed,
                   const Values& values) {
  Coef* inverses = values.as<Coef>();
  const int n = A.equations;
  Kokkos::parallel_for(
      "RMG::fixSites", Range(0, fixed.size()), KOKKOS_LAMBDA(int index) {
        const Site& site = fixed(index);
        const Box& box = A.grid.boxes[site.box];
        const int start = box.pencilStart(site.at[1], site.at[2]);
        for (int e = 0; e < n * n; ++e) inverses[A.blockOffset(box, start, 0, e) + site.at[0]] = 0;
      });
}

template <class Coef, class Real>
SweepData<Coef, Real> sweepData(const StencilView<Coef, Real>& A, const Values& inverses,
                                const RepeatedPencils& repeats, const Scratch& scratch,
                                const ConstValues& b, const Values& x) {
  return {
      A,           inverses.as<Coef>(), repeats.view(), scratch.like(x).as<Real>(), b.as<Real>(),
      x.as<Real>()};
}

}  // namespace

StencilSweep::StencilSweep(const StencilMatrix& A, double damping, const std::vector<char>& active,
                           const std::vector<Site>& fixed)
    : inverses_(A.centers().size(), coefBytes(A.format().precision)),
      jobs_(pipelineOfPencils(A, active, 2)),
      scratch_(jobs_.scratchSize(), realBytes(A.format().precision)) {
  A.withView([&](const auto& view) {
    invertCenters(view, A.grid().pencils(), damping, inverses_);
    A.repeats().copyFirstOccurrences(A.grid(), inverses_);
    clearInverses(view, upload(fixed), inverses_);
  });
  if (!A.repeats().empty()) repeats_ = RepeatedPencils::inArray(A.grid(), inverses_);
}

void StencilSweep::sweep(const StencilMatrix& A, const ConstValues& b, const Values& x,
                         const Values& /*work*/, Direction direction) const {
  A.withViewFor(x, [&](const auto& view) {
    withShape(view.shape, [&](auto shape) {
      const auto data = sweepData(view, inverses_, repeats_, scratch_, b, x);
      if (direction == Direction::Forward) {
        sweepKernel<decltype(shape)::value, true>(data, jobs_);
      } else {
        sweepKernel<decltype(shape)::value, false>(data, jobs_);
      }
    });
  });
}

void StencilSweep::sweepFromZero(const StencilMatrix& A, const ConstValues& b, const Values& x,
                                 const Values& r) const {
  A.withViewFor(x, [&](const auto& view) {
    withShape(view.shape, [&](auto shape) {
      const auto data = sweepData(view, inverses_, repeats_, scratch_, b, x);
      sweepFromZeroKernel<decltype(shape)::value>(data, jobs_,
                                                  r.as<std::remove_pointer_t<decltype(data.x)>>());
    });
  });
}

}  // namespace RegionMG::Details
