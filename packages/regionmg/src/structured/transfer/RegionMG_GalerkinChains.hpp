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

/// The shape of the Galerkin product: every axis that the fine shape uses may mix with the others.
constexpr Shape coarseShape(Shape fine) {
  if (fine == points3) return points3;
  return (fine & ~points9) == 0 ? points9 : points27;
}

}  // namespace RegionMG::Details

#endif
