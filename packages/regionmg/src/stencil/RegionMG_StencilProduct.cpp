#include "RegionMG_StencilProduct.hpp"

#include "RegionMG_LineStencil.hpp"

namespace RegionMG::Details {
namespace {

template <Shape S, class Coef, class Real>
void residualKernel(const StencilView<Coef, Real>& A, int lines, const Values& bValues,
                    const Values& xValues, const Values& rValues) {
  const Real* b = bValues.as<Real>();
  const Real* x = xValues.as<Real>();
  Real* r = rValues.as<Real>();
  Kokkos::parallel_for(
      "RMG::residual", Range(0, lines), KOKKOS_LAMBDA(int index) {
        const Box box = A.grid.boxes[A.grid.boxOfLine[index]];
        const int start = box.start + (index - box.firstLine) * box.pitch;
        subtractOnLine<S>(A, box, start, x, b + start, A.grid.positions, r + start,
                          A.grid.positions, box.pitch);
      });
}

}  // namespace

void stencilResidual(const StencilMatrix& A, const Values& b, const Values& x, const Values& r) {
  A.withView([&](const auto& view) {
    withShape(view.shape, [&](auto shape) {
      residualKernel<decltype(shape)::value>(view, A.grid().lines(), b, x, r);
    });
  });
}

}  // namespace RegionMG::Details
