#ifndef REGIONMG_LINESTENCIL_HPP
#define REGIONMG_LINESTENCIL_HPP

#include <utility>

#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {

/// Block (r, c) of one line's stencil, restricted to some slots and unrolled at compile time.
template <Shape Slots, class Coef, class Real>
class LineStencil {
 public:
  KOKKOS_FORCEINLINE_FUNCTION LineStencil(const StencilView<Coef, Real>& A, const Box& box,
                                          int start, int r, int c, const Real* x)
      : center_(A.center(box, start, r, c)) {
    locate(A, box, start, r, c, x + c * A.grid.positions + start, AllSlots());
  }

  /// from - (A x)[i]
  KOKKOS_FORCEINLINE_FUNCTION Real subtractFrom(Real from, int i) const {
    return subtract(from, i, AllSlots());
  }

 private:
  using AllSlots = std::make_integer_sequence<int, slotCount>;

  template <int... Slot>
  KOKKOS_FORCEINLINE_FUNCTION void locate(const StencilView<Coef, Real>& A, const Box& box,
                                          int start, int r, int c, const Real* x,
                                          std::integer_sequence<int, Slot...> /*slots*/) {
    ((a_[Slot] =
          has(Slots, Slot) && Slot != centerSlot ? A.coupling(box, start, r, c, Slot) : nullptr),
     ...);
    ((x_[Slot / 3] = x + box.lineShift(Slot)), ...);
  }

  template <int Slot>
  KOKKOS_FORCEINLINE_FUNCTION void subtractOne(Real& sum, int i) const {
    if constexpr (Slot == centerSlot && has(Slots, Slot)) {
      sum -= center_[i] * x_[Slot / 3][i];
    } else if constexpr (has(Slots, Slot)) {
      sum -= a_[Slot][i] * x_[Slot / 3][i + offsetOf(Slot, 0)];
    }
  }

  template <int... Slot>
  KOKKOS_FORCEINLINE_FUNCTION Real subtract(Real from, int i,
                                            std::integer_sequence<int, Slot...> /*slots*/) const {
    (subtractOne<Slot>(from, i), ...);
    return from;
  }

  const Real* center_;
  const Coef* a_[slotCount];
  const Real* x_[slotCount / 3];
};

/// out = in - A x on one line, with only the given slots. `in` and `out` point at the line, and
/// hold the next equation `inStride` and `outStride` further on.
template <Shape Slots, class Coef, class Real>
KOKKOS_FORCEINLINE_FUNCTION void subtractOnLine(const StencilView<Coef, Real>& A, const Box& box,
                                                int start, const Real* x, const Real* in,
                                                std::ptrdiff_t inStride, Real* out,
                                                std::ptrdiff_t outStride) {
  const int count = padded(box.extent[0]);
  for (int r = 0; r < A.equations; ++r) {
    Real* to = out + r * outStride;
    for (int c = 0; c < A.equations; ++c) {
      const Real* from = c == 0 ? in + r * inStride : to;
      const LineStencil<Slots, Coef, Real> stencil(A, box, start, r, c, x);
      REGIONMG_SIMD
      for (int i = 0; i < count; ++i) to[i] = stencil.subtractFrom(from[i], i);
    }
  }
}

}  // namespace RegionMG::Details

#endif
