#ifndef REGIONMG_PENCILSTENCIL_HPP
#define REGIONMG_PENCILSTENCIL_HPP

#include "RegionMG_Pack.hpp"
#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {

/// Block (r, c) of one pencil's stencil, restricted to some slots and unrolled at compile time.
template <Shape Slots, class Coef, class Real, class X = Real>
class PencilStencil {
 public:
  /// The coefficients are read from the pencil at `source`, which has the same rows.
  KOKKOS_FORCEINLINE_FUNCTION PencilStencil(const StencilView<Coef, Real>& A, const Box& box,
                                            int start, int source, int r, int c, const X* x)
      : center_(A.center(box, source, r, c)) {
    REGIONMG_UNROLL
    for (int slot = 0; slot < slotCount; ++slot) {
      if (!has(Slots, slot)) continue;
      if (slot != centerSlot) a_[slot] = A.coupling(box, source, r, c, slot);
      x_[slot / 3] = x + c * A.grid.positions + start + box.pencilShift(slot);
    }
  }

  /// from - (A x)[i], for `Width` nodes.
  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION Pack<Real, Width> subtractFrom(Pack<Real, Width> from,
                                                             std::ptrdiff_t i) const {
    // A wide stencil gets one partial sum for each plane, to shorten the dependencies.
    constexpr bool wide = (Slots & ~points7) != 0;
    Pack<Real, Width> sums[3] = {{}, from, {}};
    REGIONMG_UNROLL
    for (int slot = 0; slot < slotCount; ++slot) {
      if (!has(Slots, slot)) continue;
      sums[wide ? slot / 9 : 1] -=
          (slot == centerSlot ? load<Real, Width>(center_ + i) : load<Real, Width>(a_[slot] + i)) *
          load<Real, Width>(x_[slot / 3] + i + offsetOf(slot, 0));
    }
    return wide ? sums[0] + sums[1] + sums[2] : sums[1];
  }

 private:
  const Real* center_;
  const Coef* a_[slotCount] = {};
  const X* x_[slotCount / 3] = {};
};

/// out = in - A x on one pencil, with only the given slots. `in` and `out` point at the pencil, and
/// hold the next equation `inStride` and `outStride` further on. Unless `ahead` is zero, the
/// couplings of the pencil that many positions on are prefetched.
template <Shape Slots, class Coef, class Real>
KOKKOS_FORCEINLINE_FUNCTION void subtractOnPencil(const StencilView<Coef, Real>& A, const Box& box,
                                                  int start, const Real* x, const Real* in,
                                                  std::ptrdiff_t inStride, Real* out,
                                                  std::ptrdiff_t outStride, int ahead) {
  const int count = padded(box.extent[0]);
  const Source source(A.repeats, box, start, ahead);
  for (int r = 0; r < A.equations; ++r) {
    Real* to = out + r * outStride;
    for (int c = 0; c < A.equations; ++c) {
      const Real* from = c == 0 ? in + r * inStride : to;
      const PencilStencil<Slots, Coef, Real> stencil(A, box, start, source.start, r, c, x);
      const Coef* next =
          A.couplings + A.storedSlots * A.blockOffset(box, source.start + source.ahead, r, c);
      for (std::ptrdiff_t i = 0; i < count; i += widthOf<Real>) {
        if (source.ahead != 0 && i % prefetchStride == 0)
          prefetchStretch(next + i * A.storedSlots, A.storedSlots);
        Lanes<widthOf<Real>>::store(
            to + i,
            stencil.template subtractFrom<widthOf<Real>>(load<Real, widthOf<Real>>(from + i), i),
            widthOf<Real>);
      }
    }
  }
}

}  // namespace RegionMG::Details

#endif
