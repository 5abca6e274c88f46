#include "RegionMG_SiteList.hpp"

#include <numeric>

#include "RegionMG_PencilStencil.hpp"

namespace RegionMG::Details {
namespace {

using Strip = SiteList::Strip;

/// The couplings of the single sites, indexed by site, row or column, r, c and slot.
template <Shape S, class Coef>
struct LoneRows {
  static constexpr int slots = SlotList(S).size;

  Coef* data;
  int equations;
  bool symmetric;

  KOKKOS_FORCEINLINE_FUNCTION Coef* row(int site, int r, int c) const {
    return data +
           ((std::ptrdiff_t{site} * (symmetric ? 1 : 2) * equations + r) * equations + c) * slots;
  }
  /// The entries in column c of the site, in the rows of equation r around it.
  KOKKOS_FORCEINLINE_FUNCTION Coef* column(int site, int r, int c) const {
    return symmetric ? row(site, c, r) : row(site, equations + r, c);
  }
};

template <Shape S, class Coef, class Real>
LoneRows<S, Coef> loneRows(const StencilView<Coef, Real>& A, const Values& values) {
  return {values.as<Coef>(), A.equations, A.symmetric};
}

template <Shape S, class Coef, class Real>
void copyLoneRows(const StencilView<Coef, Real>& A, const Array<Strip>& strips,
                  const Values& values) {
  const LoneRows<S, Coef> lone = loneRows<S>(A, values);
  Kokkos::parallel_for(
      "RMG::loneRows", Range(0, strips.size()), KOKKOS_LAMBDA(int index) {
        const Strip strip = strips(index);
        const Box box = A.grid.boxes[strip.first.box];
        const int start = box.pencilStart(strip.first.at[1], strip.first.at[2]);
        const int i = strip.first.at[0];
        const Shape inside = box.inside(strip.first.at) & ~bitOf(centerSlot);
        for (int e = 0; e < A.equations * A.equations && strip.lone >= 0; ++e) {
          const int r = e / A.equations;
          const int c = e % A.equations;
          Coef* row = lone.row(strip.lone, r, c);
          Coef* column = lone.column(strip.lone, r, c);
          int s = 0;
          REGIONMG_UNROLL
          for (int slot = 0; slot < slotCount; ++slot) {
            if (!has(S, slot)) continue;
            if (has(inside, slot)) row[s] = A.coupling(box, start, r, c, slot)[i];
            if (has(inside, slot) && !A.symmetric)
              column[s] = A.coupling(box, start + box.pencilShift(slot), r, c,
                                     opposite(slot))[i + offsetOf(slot, 0)];
            ++s;
          }
        }
      });
}

/// Calls f(distance, coupling) for a single site's couplings that stay in its box.
template <Shape S, class Coef, class F>
KOKKOS_FORCEINLINE_FUNCTION void forEachCoupling(const Box& box, const Site& site, const Coef* a,
                                                 const F& f) {
  const Shape inside = box.inside(site.at) & ~bitOf(centerSlot);
  int s = 0;
  REGIONMG_UNROLL
  for (int slot = 0; slot < slotCount; ++slot) {
    if (!has(S, slot)) continue;
    if (has(inside, slot)) f(box.shift(slot), a[s]);
    ++s;
  }
}

/// Single sites lie in different pencils, so their vectors' entries are fetched this many ahead.
constexpr int sitesAhead = 4;

template <Shape S, class Coef, class Real>
void siteResidualKernel(const StencilView<Coef, Real>& A, const Array<Strip>& stripArray,
                        const LoneRows<S, Coef>& lone, const Real* b, const Real* x, Real* out) {
  const Strip* strips = stripArray.data();
  Kokkos::parallel_for(
      "RMG::siteRows", Range(0, stripArray.size()), KOKKOS_LAMBDA(int index) {
        const Strip strip = strips[index];
        const Box box = A.grid.boxes[strip.first.box];
        const int start = box.pencilStart(strip.first.at[1], strip.first.at[2]);
        const int first = strip.first.at[0];
        for (int r = 0; r < A.equations; ++r)
          for (int c = 0; c < A.equations; ++c) {
            Real* to = out + r * A.grid.positions + start;
            const Real* from = c == 0 ? b + r * A.grid.positions + start : to;
            if (strip.lone >= 0) {
              const Real* around = x + c * A.grid.positions + start + first;
              const Real* center = A.center(box, start, r, c) + first;
              const int ahead = sitesAhead * box.pitch;
              prefetch(around + ahead + box.stride[2]);
              prefetch(center + ahead * A.equations * A.equations);
              prefetch(from + first + ahead);
              prefetch(to + first + ahead);
              Real sum = from[first] - *center * *around;
              forEachCoupling<S>(box, strip.first, lone.row(strip.lone, r, c),
                                 [&](int distance, Coef a) { sum -= a * around[distance]; });
              to[first] = sum;
              continue;
            }
            const PencilStencil<S, Coef, Real> stencil(A, box, start, start, r, c, x);
            for (int i = first; i < first + strip.count; i += widthOf<Real>)
              Lanes<widthOf<Real>>::store(to + i,
                                          stencil.template subtractFrom<widthOf<Real>>(
                                              load<Real, widthOf<Real>>(from + i), i),
                                          first + strip.count - i);
          }
      });
}

/// Subtracts a strip's columns of equation c from the rows of equation r around it. Beyond the
/// ends of a pencil that is padding, and the couplings are zero. Both vectors point at the pencil.
template <Shape S, class Coef, class Real>
KOKKOS_FORCEINLINE_FUNCTION void subtractStrip(const StencilView<Coef, Real>& A, const Box& box,
                                               const Strip& strip, int r, int c, const Real* x,
                                               Real* out) {
  const int start = box.pencilStart(strip.first.at[1], strip.first.at[2]);
  const int end = strip.first.at[0] + strip.count;
  const Shape inside =
      box.insideAlong<1>(strip.first.at[1]) & box.insideAlong<2>(strip.first.at[2]);
  REGIONMG_UNROLL
  for (int slot = 0; slot < slotCount; ++slot) {
    if (!has(S, slot) || !has(inside, slot)) continue;
    Real* to = out + box.shift(slot);
    const auto subtract = [&](const auto* a) {
      constexpr int W = widthOf<Real>;
      for (int i = strip.first.at[0]; i < end; i += W)
        Lanes<W>::store(to + i, load<Real, W>(to + i) - load<Real, W>(a + i) * load<Real, W>(x + i),
                        end - i);
    };
    if (slot == centerSlot) {
      subtract(A.center(box, start, r, c));
    } else {
      subtract(A.coupling(box, start + box.pencilShift(slot), r, c, opposite(slot)) +
               offsetOf(slot, 0));
    }
  }
}

/// Neighbouring sites write to the same rows, so each box is one task.
template <Shape S, class Coef, class Real>
void siteColumnsKernel(const StencilView<Coef, Real>& A, const Strip* strips,
                       const Array<int>& firstOfBox, const LoneRows<S, Coef>& lone, const Real* x,
                       Real* out) {
  const int* first = firstOfBox.data();
  Kokkos::parallel_for(
      "RMG::siteCols", Range(0, firstOfBox.size() - 1), KOKKOS_LAMBDA(int b) {
        const Box box = A.grid.boxes[b];
        for (int index = first[b]; index < first[b + 1]; ++index) {
          const Strip strip = strips[index];
          const int start = box.pencilStart(strip.first.at[1], strip.first.at[2]);
          const int i = strip.first.at[0];
          for (int r = 0; r < A.equations; ++r)
            for (int c = 0; c < A.equations; ++c) {
              const Real* from = x + c * A.grid.positions + start;
              Real* to = out + r * A.grid.positions + start;
              if (strip.lone < 0) {
                subtractStrip<S>(A, box, strip, r, c, from, to);
                continue;
              }
              const Real* center = A.center(box, start, r, c) + i;
              const int ahead = sitesAhead * box.pitch;
              prefetch(to + i + ahead + box.stride[2]);
              prefetch(center + ahead * A.equations * A.equations);
              prefetch(from + i + ahead);
              const Real value = from[i];
              to[i] -= *center * value;
              forEachCoupling<S>(box, strip.first, lone.column(strip.lone, r, c),
                                 [&](int distance, Coef a) { to[i + distance] -= a * value; });
            }
        }
      });
}

}  // namespace

SiteList::SiteList(const StencilMatrix& A, const std::vector<Site>& sites) {
  const Grid& grid = A.grid();
  std::vector<Strip> strips;
  std::vector<int> first(grid.boxCount() + 1);
  for (const Site& site : sites) {
    // Padding ends every pencil, so consecutive positions share one.
    if (!strips.empty() &&
        grid.positionOf(strips.back().first) + strips.back().count == grid.positionOf(site)) {
      ++strips.back().count;
      continue;
    }
    strips.push_back({site, 1, -1});
    ++first[site.box + 1];
  }
  int lone = 0;
  for (Strip& strip : strips)
    if (strip.count == 1) strip.lone = lone++;
  strips_ = upload(strips);
  const StencilMatrix::Format& format = A.format();
  lone_ = Values(static_cast<std::size_t>(lone) * (format.symmetric ? 1 : 2) * format.equations *
                     format.equations * SlotList(format.shape).size,
                 coefBytes(format.precision));
  A.withView([&](const auto& view) {
    withShape(view.shape,
              [&](auto shape) { copyLoneRows<decltype(shape)::value>(view, strips_, lone_); });
  });
  std::partial_sum(first.begin(), first.end(), first.begin());
  firstOfBox_ = upload(first);
}

void SiteList::residual(const StencilMatrix& A, const ConstValues& b, const ConstValues& x,
                        const Values& r) const {
  if (strips_.size() == 0) return;
  A.withViewFor(x, [&](const auto& view) {
    withShape(view.shape, [&](auto shape) {
      using Real = std::remove_pointer_t<decltype(view.centers)>;
      siteResidualKernel(view, strips_, loneRows<decltype(shape)::value>(view, lone_), b.as<Real>(),
                         x.as<Real>(), r.as<Real>());
    });
  });
}

void SiteList::subtractColumns(const StencilMatrix& A, const ConstValues& x,
                               const Values& r) const {
  if (strips_.size() == 0) return;
  A.withViewFor(x, [&](const auto& view) {
    withShape(view.shape, [&](auto shape) {
      using Real = std::remove_pointer_t<decltype(view.centers)>;
      siteColumnsKernel(view, strips_.data(), firstOfBox_,
                        loneRows<decltype(shape)::value>(view, lone_), x.as<Real>(), r.as<Real>());
    });
  });
}

}  // namespace RegionMG::Details
