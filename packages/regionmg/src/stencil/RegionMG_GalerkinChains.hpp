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

  /// The number of coarse neighbours that take from fine offset v.
  constexpr int parentsOf(int v) const {
    int parents = 0;
    for (int d = 0; d < 3; ++d) parents += first[d] <= v && v <= last[d] ? 1 : 0;
    return parents;
  }
};

/// The number of products R A P that make up one coarse row, for a fine shape coarsened at the
/// same rate in all three axes. The kernel factors them and does far fewer multiplications.
constexpr int chainCount(Shape shape, int rate) {
  const AxisChains chains(rate, rate);
  int total = 0;
  for (const int slot : SlotList(shape)) {
    int product = 1;
    for (int axis = 0; axis < 3; ++axis) {
      int count = 0;
      for (int u = chains.first[1]; u <= chains.last[1]; ++u)
        count += chains.parentsOf(u + offsetOf(slot, axis));
      product *= count;
    }
    total += product;
  }
  return total;
}

/// The shape of the Galerkin product: every axis that the fine shape uses may mix with the others.
constexpr Shape coarseShape(Shape fine) {
  if (fine == points3) return points3;
  return (fine & ~points9) == 0 ? points9 : points27;
}

}  // namespace RegionMG::Details

#endif
