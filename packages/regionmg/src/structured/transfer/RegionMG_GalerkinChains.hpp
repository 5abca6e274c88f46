#ifndef REGIONMG_GALERKINCHAINS_HPP
#define REGIONMG_GALERKINCHAINS_HPP

#include "RegionMG_StencilShape.hpp"

namespace RegionMG::Details {

/// The widest gap between kept layers.
constexpr int maxGap = 3;

/// The widest gap in a chunk of the given step.
KOKKOS_INLINE_FUNCTION constexpr int widestGap(int step) { return step == 0 ? maxGap : step; }

/// Along one axis, which fine nodes carry a coarse node's row to each coarse neighbour.
///
/// With the coarse node at 0, a coarse entry is the sum over fine offsets v of (R A)(v) times the
/// neighbour's basis function at v. That neighbour lies at -below, 0 or above, and its function is
/// not zero only short of the coarse nodes next to it. The product in three dimensions is the
/// tensor product of three such tables.
struct AxisChains {
  int first[3] = {};  ///< The range of v, for the neighbours -1, 0 and 1.
  int last[3] = {};
  int origin[3] = {};  ///< Where each neighbour lies.

  constexpr AxisChains() = default;

  /// A gap of zero means that there is no neighbour on that side.
  KOKKOS_INLINE_FUNCTION constexpr AxisChains(int below, int above)
      : first{-below, below > 0 ? 1 - below : 0, 1},
        last{-1, above > 0 ? above - 1 : 0, above},
        origin{-below, 0, above} {}
};

/// The fine offsets, along each axis, that a coarse node's basis function covers at rate 2.
struct Support {
  int first;
  int last;
  int axesAtOnce;
};
constexpr Support cell8{0, 1, 3};
constexpr Support cell64{-1, 2, 3};
constexpr Support vertex7{-1, 1, 1};
constexpr Support vertex27{AxisChains(2, 2).first[1], AxisChains(2, 2).last[1], 3};

/// The number of products R A P that make up one coarse row, and the slots that they reach.
struct ChainCount {
  int chains = 0;
  Shape shape = 0;

  /// The kernels factor the products, and do far fewer multiplications.
  constexpr ChainCount(const Support& R, Shape A, const Support& P) {
    const int width = R.last - R.first + 1;
    for (int node = 0; node < width * width * width; ++node) {
      const int u[3] = {R.first + node % width, R.first + node / width % width,
                        R.first + node / (width * width)};
      if (!covers(R, u)) continue;
      for (const int slot : SlotList(A))
        for (int neighbour = 0; neighbour < slotCount; ++neighbour) {
          int v[3] = {};
          for (int axis = 0; axis < 3; ++axis)
            v[axis] = u[axis] + offsetOf(slot, axis) - 2 * offsetOf(neighbour, axis);
          if (!covers(P, v)) continue;
          ++chains;
          shape |= bitOf(neighbour);
        }
    }
  }

 private:
  static constexpr bool covers(const Support& support, const int (&offset)[3]) {
    int moves = 0;
    for (const int along : offset)
      moves += along < support.first || along > support.last ? 4 : along != 0 ? 1 : 0;
    return moves <= support.axesAtOnce;
  }
};

/// The shape of the Galerkin product: every axis that the fine shape uses may mix with the others.
constexpr Shape coarseShape(Shape fine) {
  if (fine == points3) return points3;
  return (fine & ~points9) == 0 ? points9 : points27;
}

}  // namespace RegionMG::Details

#endif
