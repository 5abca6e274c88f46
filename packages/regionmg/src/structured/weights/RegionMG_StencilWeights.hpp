#ifndef REGIONMG_STENCILWEIGHTS_HPP
#define REGIONMG_STENCILWEIGHTS_HPP

#include "RegionMG_StencilInterpolation.hpp"
#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {

/// Equations that exchange strongly within a node have nearly equal errors. They share their
/// weights, which come from the sum of all blocks between them.
struct EquationGroups {
  int leader[maxEquations] = {0, 1, 2, 3, 4, 5, 6, 7};  ///< The first of each equation's group.

  /// Calls f(r, c) for the blocks of an equation's group.
  template <class F>
  KOKKOS_FORCEINLINE_FUNCTION void forEachBlock(int equation, int equations, const F& f) const {
    for (int r = leader[equation]; r < equations; ++r)
      for (int c = leader[equation]; c < equations && leader[r] == leader[equation]; ++c)
        if (leader[c] == leader[equation]) f(r, c);
  }
};

/// One equation of a fine node on a shared seam. Its box sees only part of its row, so the row
/// comes assembled, and every copy follows the same rule.
struct SeamRow {
  Site site;
  int equation;
  int droppedAxes;
  WeightRule rule;
  double diagonal;
  double collapsed[slotCount];  ///< Summed along the axes in which the node is kept.
  double along[2];  ///< For the line rule: how much of the centre couples down and up the line.
};

/// The slot that a coupling moves to when a row is summed along all but the given axes.
KOKKOS_INLINE_FUNCTION constexpr int collapse(int slot, int droppedAxes) {
  return slotOf((droppedAxes & 1) != 0 ? offsetOf(slot, 0) : 0,
                (droppedAxes & 2) != 0 ? offsetOf(slot, 1) : 0,
                (droppedAxes & 4) != 0 ? offsetOf(slot, 2) : 0);
}

/// Fills in P by each box's rule, but for the line rule.
///
/// The operator rule is Dendy's: sum a fine node's row along the axes in which it is kept, and
/// solve that row for the node. Nodes between two, four and eight coarse nodes are done in turn,
/// each from the ones before. Couplings of the diagonal's sign, and couplings to dead copies, move
/// onto the diagonal, so that weights lie in [0, 1]. It needs gaps of at most two.
void computeWeights(const StencilMatrix& A, const EquationGroups& groups,
                    const std::vector<SeamRow>& seamRows, const StencilInterpolation& P);

}  // namespace RegionMG::Details

#endif
