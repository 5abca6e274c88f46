#include "RegionMG_StencilProduct.hpp"

#include <numeric>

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
                          A.grid.positions);
      });
}

template <Shape S, class Coef, class Real>
void siteResidualKernel(const StencilView<Coef, Real>& A, const Array<Site>& siteArray,
                        const Values& bValues, const Values& xValues, const Values& rValues) {
  const Real* b = bValues.as<Real>();
  const Real* x = xValues.as<Real>();
  Real* out = rValues.as<Real>();
  const Site* sites = siteArray.data();
  Kokkos::parallel_for(
      "RMG::siteRows", Range(0, siteArray.size()), KOKKOS_LAMBDA(int index) {
        const Site& site = sites[index];
        const Box& box = A.grid.boxes[site.box];
        const int start = box.lineStart(site.at[1], site.at[2]);
        for (int r = 0; r < A.equations; ++r) {
          const int at = r * A.grid.positions + start + site.at[0];
          Real sum = b[at];
          for (int c = 0; c < A.equations; ++c)
            sum = LineStencil<S, Coef, Real>(A, box, start, r, c, x).subtractFrom(sum, site.at[0]);
          out[at] = sum;
        }
      });
}

/// Subtracts column (c, site) from the rows of equation r around it.
template <Shape S, class Coef, class Real, int... Slot>
KOKKOS_FORCEINLINE_FUNCTION void subtractColumn(const StencilView<Coef, Real>& A, const Box& box,
                                                const Site& site, int r, int c, Real value,
                                                Real* out,
                                                std::integer_sequence<int, Slot...> /*slots*/) {
  const int start = box.lineStart(site.at[1], site.at[2]);
  const int i = site.at[0];
  const Shape inside = box.inside(site.at);
  Real* row = out + r * A.grid.positions + start + i;
  ((has(S, Slot) && has(inside, Slot)
        ? row[box.shift(Slot)] -=
          value * static_cast<Real>(A.entry(box, start + box.lineShift(Slot), i + offsetOf(Slot, 0),
                                            r, c, opposite(Slot)))
        : Real()),
   ...);
}

/// Neighbouring sites write to the same rows, so each box is one task.
template <Shape S, class Coef, class Real>
void siteColumnsKernel(const StencilView<Coef, Real>& A, const Site* sites,
                       const Array<int>& firstOfBox, const Values& xValues, const Values& rValues) {
  const Real* x = xValues.as<Real>();
  Real* out = rValues.as<Real>();
  const int* first = firstOfBox.data();
  Kokkos::parallel_for(
      "RMG::siteCols", Range(0, firstOfBox.size() - 1), KOKKOS_LAMBDA(int b) {
        const Box box = A.grid.boxes[b];
        for (int index = first[b]; index < first[b + 1]; ++index)
          for (int c = 0; c < A.equations; ++c) {
            const Real value = x[c * A.grid.positions + box.position(sites[index].at)];
            for (int r = 0; r < A.equations; ++r)
              subtractColumn<S>(A, box, sites[index], r, c, value, out,
                                std::make_integer_sequence<int, slotCount>());
          }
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

SiteList::SiteList(const Grid& grid, const std::vector<Site>& sites) : sites_(upload(sites)) {
  std::vector<int> first(grid.boxCount() + 1);
  for (const Site& site : sites) ++first[site.box + 1];
  std::partial_sum(first.begin(), first.end(), first.begin());
  firstOfBox_ = upload(first);
}

void SiteList::residual(const StencilMatrix& A, const Values& b, const Values& x,
                        const Values& r) const {
  if (sites_.size() == 0) return;
  A.withView([&](const auto& view) {
    withShape(view.shape, [&](auto shape) {
      siteResidualKernel<decltype(shape)::value>(view, sites_, b, x, r);
    });
  });
}

void SiteList::subtractColumns(const StencilMatrix& A, const Values& x, const Values& r) const {
  if (sites_.size() == 0) return;
  A.withView([&](const auto& view) {
    withShape(view.shape, [&](auto shape) {
      siteColumnsKernel<decltype(shape)::value>(view, sites_.data(), firstOfBox_, x, r);
    });
  });
}

}  // namespace RegionMG::Details
