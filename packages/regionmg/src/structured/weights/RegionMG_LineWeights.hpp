#ifndef REGIONMG_LINEWEIGHTS_HPP
#define REGIONMG_LINEWEIGHTS_HPP

#include "RegionMG_StencilWeights.hpp"

namespace RegionMG::Details {

/// Fills in P in the boxes with the line rule, which keep every layer along their line axis.
///
/// It is the operator rule with the couplings along that axis left in place, after Schaffer: the
/// weights of a whole fine line come from one tridiagonal solve for each coarse line around it.
/// They lie in [0, 1], and are as smooth along the line as the error that a line smoother leaves.
///
/// A box solves its part of a line as if that ended there. The result has, for each seam row, the
/// part's Schur complement at that node, its stiffness, by which the copies' weights are averaged.
std::vector<double> computeLineWeights(const StencilMatrix& A, const EquationGroups& groups,
                                       const std::vector<SeamRow>& seamRows,
                                       const StencilInterpolation& P);

/// Solves the lines of the flagged boxes again, keeping the weights that the seam rows have now.
void recomputeLineWeights(const StencilMatrix& A, const EquationGroups& groups,
                          const std::vector<SeamRow>& seamRows, const std::vector<char>& boxes,
                          const StencilInterpolation& P);

}  // namespace RegionMG::Details

#endif
