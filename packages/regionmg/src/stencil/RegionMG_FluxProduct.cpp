#include "RegionMG_FluxProduct.hpp"

#include "RegionMG_Pack.hpp"

namespace RegionMG::Details {
namespace {

using View = StencilView<float, double>;

template <Shape S>
KOKKOS_FORCEINLINE_FUNCTION void findCouplings(const View& A, const Box& box, int start,
                                               const float* (&a)[slotCount]) {
  REGIONMG_UNROLL
  for (int slot = 0; slot < slotCount; ++slot)
    if (slot != centerSlot && has(S, slot)) a[slot] = A.coupling(box, start, 0, 0, slot);
}

template <Shape S>
void sumRows(const View& A, int pencils, float* sums) {
  constexpr int W = packWidth;
  Kokkos::parallel_for(
      "RMG::sumRows", Range(0, pencils), KOKKOS_LAMBDA(int index) {
        const Box box = A.grid.boxes[A.grid.boxOfPencil[index]];
        const int start = box.start + (index - box.firstPencil) * box.pitch;
        if (A.repeats.firstOccurrence(box, start) != start) return;
        const float* a[slotCount] = {};
        findCouplings<S>(A, box, start, a);
        for (int i = 0; i < padded(box.extent[0]); i += W) {
          Pack<double, W> sum = load<double, W>(A.centers + start + i);
          REGIONMG_UNROLL
          for (int slot = 0; slot < slotCount; ++slot)
            if (slot != centerSlot && has(S, slot)) sum += load<double, W>(a[slot] + i);
          Lanes<W>::store(sums + start + i, sum, W);
        }
      });
}

template <Shape S>
Energy fluxKernel(const View& A, int pencils, const float* sums, const float* p, float* q) {
  constexpr int W = widthOf<float>;
  using Value = Pack<float, W>;
  Energy total;
  Kokkos::parallel_reduce(
      "RMG::fluxes", Range(0, pencils),
      KOKKOS_LAMBDA(int index, double& whole, double& diagonal) {
        const Box box = A.grid.boxes[A.grid.boxOfPencil[index]];
        const std::ptrdiff_t start = box.start + (index - box.firstPencil) * box.pitch;
        const std::ptrdiff_t later = start + 2 * box.pitch;
        const float* a[slotCount] = {};
        const Source source(A.repeats, box, static_cast<int>(start), 2 * box.pitch);
        const std::ptrdiff_t next = source.start + source.ahead;
        findCouplings<S>(A, box, source.start, a);
        Value energy = {};
        Value size = {};
        for (std::ptrdiff_t i = 0; i < padded(box.extent[0]); i += W) {
          if (i % prefetchStride == 0) {
            if (source.ahead != 0) {
              prefetchStretch(A.couplings + A.storedSlots * (next + i), A.storedSlots);
              prefetchStretch(sums + next + i);
            }
            prefetchStretch(p + later + box.stride[2] + i);
            prefetchStretch(q + later + i);
          }
          const Value own = load<float, W>(p + start + i);
          Value center = load<float, W>(sums + source.start + i);
          Value flux[2] = {center * own, {}};
          REGIONMG_UNROLL
          for (int slot = 0; slot < slotCount; ++slot) {
            if (slot == centerSlot || !has(S, slot)) continue;
            const Value coupling = load<float, W>(a[slot] + i);
            flux[slot > centerSlot ? 1 : 0] +=
                coupling * (load<float, W>(p + start + box.shift(slot) + i) - own);
            center -= coupling;
          }
          const Value image = flux[0] + flux[1];
          energy += image * own;
          size += center * own * own;
          Lanes<W>::store(q + start + i, image, W);
        }
        // Half storage gives this position a coupling of another row.
        q[start + box.pitch - 1] = 0;
        for (int l = 0; l < W; ++l) {
          whole += Lanes<W>::at(energy, l);
          diagonal += Lanes<W>::at(size, l);
        }
      },
      total.whole, total.diagonal);
  return total;
}

}  // namespace

FluxProduct::FluxProduct(const StencilMatrix& A)
    : A_(A), rowSums_(Values::unset(A.centers().size(), sizeof(float))) {
  withShape(A.format().shape, [&](auto shape) {
    sumRows<decltype(shape)::value>(A.view<float, double>(), A.grid().pencils(),
                                    rowSums_.as<float>());
  });
}

Energy FluxProduct::multiply(const ConstValues& p, const Values& q) const {
  Energy energy;
  withShape(A_.format().shape, [&](auto shape) {
    energy = fluxKernel<decltype(shape)::value>(A_.view<float, double>(), A_.grid().pencils(),
                                                rowSums_.as<float>(), p.as<float>(), q.as<float>());
  });
  return energy;
}

}  // namespace RegionMG::Details
