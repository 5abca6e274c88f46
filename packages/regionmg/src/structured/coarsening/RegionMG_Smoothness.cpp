#include "RegionMG_Smoothness.hpp"

#include "RegionMG_RowPolicy.hpp"

namespace RegionMG::Details {
namespace {

using namespace SlowVariation;

KOKKOS_FORCEINLINE_FUNCTION int nearestInner(int layer, int extent) {
  return extent < 3 ? layer : layer == 0 ? 1 : layer == extent - 1 ? extent - 2 : layer;
}

/// Whether the nodes from `first` to `end` of a pencil are within the limits, given the slots that
/// stay in their box and the inner diagonals.
template <class Coef, class Real>
KOKKOS_FORCEINLINE_FUNCTION bool areEven(const StencilView<Coef, Real>& A, const Box& box,
                                         int start, Shape inside, int first, int end,
                                         const Real* inner) {
  const Coef* a[6];
  Coef present[3];
  Coef ratio[3];
  bool onFace = false;
  bool hasInner = false;
  for (int axis = 0; axis < 3; ++axis) {
    const int slot = slotAlong(axis, 1);
    const int used = has(A.shape, slot) ? slot : slotAlong(0, 1);
    const bool between = has(inside, slot) && has(inside, opposite(slot));
    a[2 * axis] = A.coupling(box, start, 0, 0, opposite(used));
    a[2 * axis + 1] = A.coupling(box, start, 0, 0, used);
    present[axis] = used == slot ? 1 : 0;
    ratio[axis] = between ? static_cast<Coef>(1 / largestRatio) : 0;
    onFace = onFace || (!between && box.extent[axis] > 1);
    hasInner = hasInner || (!between && box.extent[axis] > 2);
  }
  const Real* center = A.center(box, start, 0, 0);
  const bool alone = onFace && !hasInner;
  const auto ofInner = static_cast<Coef>(alone ? 0 : onFace ? largestRowSumOnFace : largestRowSum);
  const auto ofCouplings = static_cast<Coef>(alone ? 1 + largestRowSumOverCouplings : 1);
  Coef worst = 0;
  REGIONMG_SIMD_MAX(worst)
  for (int i = first; i < end; ++i) {
    const auto diagonal = static_cast<Coef>(center[i]);
    const Coef sign = diagonal < 0 ? 1 : -1;
    Coef sum = 0;
    Coef excess = 0;
    REGIONMG_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      const Coef lower = sign * a[2 * axis][i];
      const Coef upper = sign * a[2 * axis + 1][i];
      const Coef gap = lower > upper ? ratio[axis] * lower - upper : ratio[axis] * upper - lower;
      excess = gap > excess ? gap : excess;
      sum += present[axis] * (lower + upper);
    }
    const Coef surplus =
        std::abs(diagonal) - ofCouplings * sum - ofInner * std::abs(static_cast<Coef>(inner[i]));
    excess = surplus > excess ? surplus : excess;
    worst = excess > worst ? excess : worst;
  }
  return worst <= 0;
}

template <class Coef, class Real>
int countUnevenPencils(const StencilView<Coef, Real>& A, int pencils) {
  int total = 0;
  Kokkos::parallel_reduce(
      "RMG::smoothness", Range(0, pencils),
      KOKKOS_LAMBDA(int index, int& uneven) {
        if (uneven > 0) return;
        const Pencil pencil = A.grid.pencil(index);
        const Box& box = A.grid.boxes[pencil.box];
        const int start = box.pencilStart(pencil.j, pencil.k);
        const int last = box.extent[0] - 1;
        const Shape inside = box.insideAlong<1>(pencil.j) & box.insideAlong<2>(pencil.k);
        const Source source(A.repeats, box, start, 2 * box.pitch);
        if (source.ahead != 0)
          A.prefetchPencil(box, source.start + source.ahead, source.start + source.ahead);
        const int innerPencil = box.pencilStart(nearestInner(pencil.j, box.extent[1]),
                                                nearestInner(pencil.k, box.extent[2]));
        const Real* inner = A.center(box, A.repeats.firstOccurrence(box, innerPencil), 0, 0);
        bool even = areEven(A, box, source.start, inside, 1, last, inner);
        for (const int i : {0, last})
          even = even && areEven(A, box, source.start, inside & box.insideAlong<0>(i), i, i + 1,
                                 inner + nearestInner(i, last + 1) - i);
        uneven += even ? 0 : 1;
      },
      total);
  return total;
}

}  // namespace

bool variesSlowly(const StencilMatrix& A) {
  bool even = A.isPlainStar();
  if (even)
    A.withView([&](const auto& view) { even = countUnevenPencils(view, A.grid().pencils()) == 0; });
  return even;
}

}  // namespace RegionMG::Details
