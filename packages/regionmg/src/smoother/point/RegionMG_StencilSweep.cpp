#include "RegionMG_StencilSweep.hpp"

#include "RegionMG_LineStencil.hpp"
#include "RegionMG_SmallInverse.hpp"

namespace RegionMG::Details {
namespace {

/// Relaxes the lines of one box. Given a line's residual t, and W the damped inverse centre:
///   d = W t on the first colour,   then   W (t - A d) on the second.
template <class Coef, class Real>
struct LineRelaxer {
  const StencilView<Coef, Real>& A;
  const Coef* inverses;
  TwinsView inverseTwins;
  const Job& job;
  Box box;
  int count;
  Real* step;      ///< d, with zeros just before and after each equation's line.
  Real* residual;  ///< Room for t.

  KOKKOS_INLINE_FUNCTION LineRelaxer(const StencilView<Coef, Real>& matrix, const Coef* w,
                                     TwinsView twins, const Job& part, Real* scratch)
      : A(matrix),
        inverses(w),
        inverseTwins(twins),
        job(part),
        box(matrix.grid.boxes[job.box]),
        count(padded(box.extent[0])),
        step(scratch + job.scratch + linePadding),
        residual(step + matrix.equations * box.pitch + linePadding) {}

  /// Calls solve(start, ahead) and finish(start) with the positions of lines.
  template <class Solve, class Finish>
  KOKKOS_FORCEINLINE_FUNCTION void walk(bool forward, const Solve& solve,
                                        const Finish& finish) const {
    lineOrder(box, job).run(
        job, forward, A.equations == 1 ? 2 : 1,
        [&](int line, int ahead) { solve(box.start + line * box.pitch, ahead * box.pitch); },
        [&](int line) { finish(box.start + line * box.pitch); });
  }

  /// One unknown per node, in one pass. The second colour follows a pack behind the first, whose
  /// d it takes from registers. From zero, `t` receives b - A x over the given slots.
  template <Shape Slots, bool Forward, bool FromZero>
  KOKKOS_FORCEINLINE_FUNCTION void relaxScalar(int start, int ahead, const Real* b, Real* x,
                                               Real* t) const {
    using L = Lanes<widthOf<Real>>;
    using Value = Pack<Real, widthOf<Real>>;
    const Source rows(A.twins, box, start, ahead);
    const Source weights(inverseTwins, box, start, ahead);
    const LineStencil<Slots, Coef, Real> stencil(A, box, start, rows.start, 0, 0, x);
    const Coef* west = A.coupling(box, rows.start, 0, 0, slotOf(-1, 0, 0));
    const Coef* east = A.coupling(box, rows.start, 0, 0, slotOf(1, 0, 0));
    const Coef* w = inverses + weights.start;
    const Real* in = b + start;
    Real* out = x + start;

    // A line's x is first read a plane early, and so are its half-stored couplings going backward.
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
    const int rows = A.twins.originalOf(box, start);
    const int weights = inverseTwins.originalOf(box, start);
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
  TwinsView inverseTwins;
  Real* scratch;
  const Real* b;
  Real* x;
};

template <Shape S, bool Forward, class Coef, class Real>
void sweepKernel(const SweepData<Coef, Real>& data, const Pipeline& jobs) {
  jobs.run(
      "RMG::sweep", KOKKOS_LAMBDA(const Job& job) {
        const StencilView<Coef, Real> A = data.A;
        const LineRelaxer<Coef, Real> lines(A, data.inverses, data.inverseTwins, job, data.scratch);
        const Box& box = lines.box;
        lines.walk(
            Forward,
            [&](int start, int ahead) {
              if constexpr (1 < widthOf<Real>)
                if (A.equations == 1)
                  return lines.template relaxScalar<S, Forward, false>(start, ahead, data.b, data.x,
                                                                       nullptr);
              const int early = A.symmetric ? box.stride[1] + box.stride[2] : 0;
              subtractOnLine<S>(A, box, start, data.x, data.b + start, A.grid.positions,
                                lines.residual, box.pitch, Forward ? ahead : ahead - early);
              lines.relaxBlocks(start, Forward ? 0 : 1, false, data.x, lines.residual, box.pitch);
            },
            [](int /*start*/) {});
      });
}

/// The sweep needs only earlier lines and leaves b minus their terms in r. The other terms follow
/// a line and a plane behind, once their neighbours are final and while they are still in cache.
template <Shape S, class Coef, class Real>
void sweepFromZeroKernel(const SweepData<Coef, Real>& data, const Pipeline& jobs, Real* r) {
  jobs.run(
      "RMG::sweepZero", KOKKOS_LAMBDA(const Job& job) {
        const StencilView<Coef, Real> A = data.A;
        const LineRelaxer<Coef, Real> lines(A, data.inverses, data.inverseTwins, job, data.scratch);
        const Box& box = lines.box;
        const int stride = A.grid.positions;
        static_cast<void>(r);  // nvcc cannot first capture it under "if constexpr".
        lines.walk(
            true,
            [&](int start, int ahead) {
              if constexpr (1 < widthOf<Real>)
                if (A.equations == 1)
                  return lines.template relaxScalar<(S & earlierLines), true, true>(
                      start, ahead, data.b, data.x, r + start);
              subtractOnLine<(S & earlierLines)>(A, box, start, data.x, data.b + start, stride,
                                                 r + start, stride, ahead);
              lines.relaxBlocks(start, 0, true, data.x, r + start, stride);
            },
            [&](int done) {
              subtractOnLine<(S & ~earlierLines)>(A, box, done, data.x, r + done, stride, r + done,
                                                  stride, 0);
            });
      });
}

template <class Coef, class Real>
void invertCenters(const StencilView<Coef, Real>& A, int lines, double damping,
                   const Values& values) {
  Coef* inverses = values.as<Coef>();
  const int n = A.equations;
  Kokkos::parallel_for(
      "RMG::invert", Range(0, lines), KOKKOS_LAMBDA(int index) {
        const Line line = A.grid.line(index);
        const Box& box = A.grid.boxes[line.box];
        const int start = box.lineStart(line.j, line.k);
        const int count = box.extent[0];
        if (A.twins.repeats(box, line)) return;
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
        const int start = box.lineStart(site.at[1], site.at[2]);
        for (int e = 0; e < n * n; ++e) inverses[A.blockOffset(box, start, 0, e) + site.at[0]] = 0;
      });
}

template <class Coef, class Real>
SweepData<Coef, Real> sweepData(const StencilView<Coef, Real>& A, const Values& inverses,
                                const Twins& twins, const Scratch& scratch, const Values& b,
                                const Values& x) {
  return {A,           inverses.as<Coef>(), twins.view(), scratch.like(x).as<Real>(), b.as<Real>(),
          x.as<Real>()};
}

}  // namespace

StencilSweep::StencilSweep(const StencilMatrix& A, double damping, const std::vector<char>& active,
                           const std::vector<Site>& fixed)
    : inverses_(A.centers().size(), coefBytes(A.format().precision)),
      jobs_(pipelineOfLines(A, active, 2)),
      scratch_(jobs_.scratchSize(), realBytes(A.format().precision)) {
  A.withView([&](const auto& view) {
    invertCenters(view, A.grid().lines(), damping, inverses_);
    A.twins().copyOriginals(A.grid(), inverses_);
    clearInverses(view, upload(fixed), inverses_);
  });
  if (!A.twins().empty()) twins_ = Twins::inArray(A.grid(), inverses_);
}

void StencilSweep::sweep(const StencilMatrix& A, const Values& b, const Values& x,
                         const Values& /*work*/, Direction direction) const {
  A.withViewFor(x, [&](const auto& view) {
    withShape(view.shape, [&](auto shape) {
      const auto data = sweepData(view, inverses_, twins_, scratch_, b, x);
      if (direction == Direction::Forward) {
        sweepKernel<decltype(shape)::value, true>(data, jobs_);
      } else {
        sweepKernel<decltype(shape)::value, false>(data, jobs_);
      }
    });
  });
}

void StencilSweep::sweepFromZero(const StencilMatrix& A, const Values& b, const Values& x,
                                 const Values& r) const {
  A.withViewFor(x, [&](const auto& view) {
    withShape(view.shape, [&](auto shape) {
      const auto data = sweepData(view, inverses_, twins_, scratch_, b, x);
      sweepFromZeroKernel<decltype(shape)::value>(data, jobs_,
                                                  r.as<std::remove_pointer_t<decltype(data.x)>>());
    });
  });
}

}  // namespace RegionMG::Details
