#ifndef REGIONMG_PROLONGATOR_HPP
#define REGIONMG_PROLONGATOR_HPP

#include "RegionMG_StrongGraph.hpp"

namespace RegionMG::Details {

/// Both return (I - damping / rho D^-1 F) T, where F is the matrix with its weak couplings moved to
/// the diagonal D, and rho estimates the spectral radius of D^-1 F. Fixed rows and hubs keep their
/// rows of T. Collective.

/// For the constant of one equation. Each row keeps its largest weights and its sum.
SparseMatrix smoothConstants(const StrongGraph& graph, const SparseMatrix& T, double damping);

/// For any modes, all of which it preserves. D holds the diagonal blocks.
SparseMatrix smoothBlocks(const StrongGraph& graph, const SparseMatrix& T, double damping);

}  // namespace RegionMG::Details

#endif
