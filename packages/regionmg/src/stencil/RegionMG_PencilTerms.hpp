#ifndef REGIONMG_PENCILTERMS_HPP
#define REGIONMG_PENCILTERMS_HPP

#include "RegionMG_Pack.hpp"
#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {

/// Some slots of a box's stencil, chosen at run time. Line smoothers and ILU split a stencil in too
/// many ways to compile each; four packs at a time hide the loop over the slots.
template <class Coef, class Real>
class PencilTerms {
 public:
  /// Equation c of a pencil starts at data + c * stride.
  template <class T>
  struct Span {
    T* data;
    std::ptrdiff_t stride;
  };

  /// How far on, in positions, the pencil lies whose data is to be prefetched; zero for none. Its
  /// neighbours in x are first read `lead` further on still.
  struct Ahead {
    int pencil = 0;
    int lead = 0;
  };

  KOKKOS_INLINE_FUNCTION PencilTerms(const StencilView<Coef, Real>& A, const Box& box, Shape slots)
      : PencilTerms(A, box, slots, 0, padded(box.extent[0])) {}

  /// For the nodes from `first` up to `end` of each pencil.
  KOKKOS_INLINE_FUNCTION PencilTerms(const StencilView<Coef, Real>& A, const Box& box, Shape slots,
                                     int first, int end)
      : A_(A),
        box_(box),
        pitch_(box.pitch),
        first_(first),
        end_(end),
        center_(has(slots, centerSlot)) {
    for (int slot = 0; slot < slotCount; ++slot) {
      if (slot == centerSlot || !has(slots & A.shape, slot)) continue;
      coupling_[count_] = A.coupling(box, box.start, 0, 0, slot) - firstCoupling(box.start);
      shift_[count_++] = box.shift(slot);
      if (!A.stores(slot)) mirrored_ = count_;
    }
  }

  /// out = in - A x on the pencil at `start`. A null `in` is zero.
  KOKKOS_INLINE_FUNCTION void subtract(int start, const Real* x, Span<const Real> in,
                                       Span<Real> out, Ahead ahead = {}) const {
    const Source source(A_.repeats, box_, start, ahead.pencil);
    for (int r = 0; r < A_.equations; ++r) {
      const Real* from = in.data == nullptr ? nullptr : in.data + r * in.stride;
      Real* to = out.data + r * out.stride;
      int i = first_;
      for (; i + 4 * widthOf<Real> <= end_; i += 4 * widthOf<Real>)
        run<4>(start, source, i, r, x, from, to, ahead);
      if (i + 2 * widthOf<Real> <= end_) {
        run<2>(start, source, i, r, x, from, to, ahead);
        i += 2 * widthOf<Real>;
      }
      if (i < end_) run<1>(start, source, i, r, x, from, to, ahead);
    }
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION const Coef* firstCoupling(std::ptrdiff_t start) const {
    return A_.couplings + start * A_.equations * A_.equations * A_.storedSlots;
  }

  template <int Packs>
  KOKKOS_FORCEINLINE_FUNCTION void run(int start, Source source, int i, int r, const Real* x,
                                       const Real* from, Real* to, Ahead ahead) const {
    constexpr int W = widthOf<Real>;
    const int n = A_.equations;
    const std::ptrdiff_t perBlock = A_.storedSlots * pitch_;
    Pack<Real, W> sum[Packs] = {};
    const auto addTerm = [&](const auto* a, const Real* values) {
      REGIONMG_UNROLL
      for (int p = 0; p < Packs; ++p)
        sum[p] -= load<Real, W>(a + p * W) * load<Real, W>(values + p * W);
    };
    if (from != nullptr) {
      REGIONMG_UNROLL
      for (int p = 0; p < Packs; ++p) sum[p] = load<Real, W>(from + i + p * W);
    }
    const Coef* pencil = firstCoupling(source.start) + i;
    for (int c = 0; c < n; ++c) {
      const Real* values = x + c * A_.grid.positions + start + i;
      const Real* center =
          A_.centers + std::ptrdiff_t{source.start} * n * n + (r * n + c) * pitch_ + i;
      if (source.ahead != 0) {
        const int early = A_.symmetric && ahead.lead < 0 ? ahead.lead : 0;
        prefetch(firstCoupling(source.start + source.ahead + early) + (r * n + c) * perBlock +
                     i * A_.storedSlots,
                 Packs * W * A_.storedSlots);
        prefetch(center + std::ptrdiff_t{source.ahead} * n * n, Packs * W);
      }
      if (ahead.pencil != 0 && c == r) {
        prefetch(values + ahead.pencil + ahead.lead, Packs * W);
        if (from != nullptr) prefetch(from + i + ahead.pencil, Packs * W);
      }
      if (center_) addTerm(center, values);
      const Coef* transposed = pencil + (c * n + r) * perBlock;
      const Coef* own = pencil + (r * n + c) * perBlock;
      for (int t = 0; t < count_; ++t)
        addTerm((t < mirrored_ ? transposed : own) + coupling_[t], values + shift_[t]);
    }
    REGIONMG_UNROLL
    for (int p = 0; p < Packs; ++p) Lanes<W>::store(to + i + p * W, sum[p], W);
  }

  const StencilView<Coef, Real>& A_;
  Box box_;
  std::ptrdiff_t pitch_;
  int first_;
  int end_;
  bool center_;
  int count_ = 0;
  int mirrored_ = 0;  ///< This many terms come first, and are stored at the neighbour.
  std::ptrdiff_t coupling_[slotCount - 1] = {};
  int shift_[slotCount - 1] = {};
};

}  // namespace RegionMG::Details

#endif
