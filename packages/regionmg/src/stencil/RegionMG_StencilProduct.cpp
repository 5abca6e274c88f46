#include "RegionMG_StencilProduct.hpp"

#include "RegionMG_PencilStencil.hpp"

namespace RegionMG::Details {
namespace {

/// Half storage gives the last position of a pencil a coupling of another row. Norms would see
/// that.
template <class View, class Real>
KOKKOS_FORCEINLINE_FUNCTION void clearPadding(const View& A, const Box& box, int start, Real* r) {
  for (int c = 0; c < A.equations; ++c) r[c * A.grid.positions + start + box.pitch - 1] = 0;
}

template <Shape S, class Coef, class Real>
void residualKernel(const StencilView<Coef, Real>& A, int pencils, const ConstValues& bValues,
                    const ConstValues& xValues, const Values& rValues) {
  const Real* b = bValues.as<Real>();
  const Real* x = xValues.as<Real>();
  Real* r = rValues.as<Real>();
  Kokkos::parallel_for(
      "RMG::residual", Range(0, pencils), KOKKOS_LAMBDA(int index) {
        const Box box = A.grid.boxes[A.grid.boxOfPencil[index]];
        const int start = box.start + (index - box.firstPencil) * box.pitch;
        subtractOnPencil<S>(A, box, start, x, b + start, A.grid.positions, r + start,
                            A.grid.positions, box.pitch);
        clearPadding(A, box, start, r);
      });
}

/// The arithmetic is in doubles, so that rounding p to floats does not spoil its differences.
template <Shape S, class Coef, class X>
Energy productKernel(const StencilView<Coef, double>& A, int pencils, const X* p, X* q) {
  constexpr int W = packWidth;
  Energy total;
  Kokkos::parallel_reduce(
      "RMG::product", Range(0, pencils),
      KOKKOS_LAMBDA(int index, double& whole, double& diagonal) {
        const Box box = A.grid.boxes[A.grid.boxOfPencil[index]];
        const int start = box.start + (index - box.firstPencil) * box.pitch;
        const int count = padded(box.extent[0]);
        const int n = A.equations;
        const Source source(A.repeats, box, start, 2 * box.pitch);
        Pack<double, W> sums[2] = {};
        for (int r = 0; r < n; ++r) {
          const X* own = p + r * A.grid.positions + start;
          const double* center = A.center(box, source.start, r, r);
          X* to = q + r * A.grid.positions + start;
          // Equations may cancel each other, so their terms are summed before they are rounded.
          constexpr int stretch = 256;
          double partial[stretch];
          for (int first = 0; first < count; first += stretch)
            for (int c = 0; c < n; ++c) {
              const PencilStencil<S, Coef, double, X> stencil(A, box, start, source.start, r, c, p);
              const std::ptrdiff_t next = A.blockOffset(box, source.start + source.ahead, r, c);
              for (int i = first; i < count && i < first + stretch; i += W) {
                if (source.ahead != 0 && i % prefetchStride == 0) {
                  prefetchStretch(A.couplings + A.storedSlots * (next + i), A.storedSlots);
                  prefetchStretch(A.centers + next + i);
                }
                const auto negative = stencil.template subtractFrom<W>(
                    c == 0 ? Pack<double, W>{} : load<double, W>(partial + i - first), i);
                if (c + 1 < n) {
                  Lanes<W>::store(partial + i - first, negative, W);
                  continue;
                }
                const auto value = load<double, W>(own + i);
                sums[0] -= negative * value;
                sums[1] += load<double, W>(center + i) * value * value;
                Lanes<W>::store(to + i, -negative, W);
              }
            }
        }
        clearPadding(A, box, start, q);
        for (int l = 0; l < W; ++l) {
          whole += Lanes<W>::at(sums[0], l);
          diagonal += Lanes<W>::at(sums[1], l);
        }
      },
      total.whole, total.diagonal);
  return total;
}

}  // namespace

Energy stencilProduct(const StencilMatrix& A, const ConstValues& p, const Values& q) {
  Energy energy;
  const auto multiply = [&](const auto& view, const auto* x) {
    withShape(view.shape, [&](auto shape) {
      energy = productKernel<decltype(shape)::value>(view, A.grid().pencils(), x,
                                                     q.as<std::decay_t<decltype(*x)>>());
    });
  };
  if (A.format().precision == Precision::Full) {
    multiply(A.view<double, double>(), p.as<double>());
  } else {
    withType(p.elementBytes(),
             [&](auto real) { multiply(A.view<float, double>(), p.as<decltype(real)>()); });
  }
  return energy;
}

void stencilResidual(const StencilMatrix& A, const ConstValues& b, const ConstValues& x,
                     const Values& r) {
  A.withViewFor(x, [&](const auto& view) {
    withShape(view.shape, [&](auto shape) {
      residualKernel<decltype(shape)::value>(view, A.grid().pencils(), b, x, r);
    });
  });
}

}  // namespace RegionMG::Details
