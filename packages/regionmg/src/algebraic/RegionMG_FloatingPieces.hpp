#ifndef REGIONMG_FLOATINGPIECES_HPP
#define REGIONMG_FLOATINGPIECES_HPP

#include "RegionMG_SparseMatrix.hpp"

namespace RegionMG::Details {

/// A connected piece of a matrix without a Dirichlet condition floats: its constant has no energy
/// beyond `noise` times the piece's diagonal. Such a piece is grounded, which for a compatible
/// right-hand side changes the solution by a constant only.

/// Grounds the rows of coarse = P^T A P that are all that is left of a piece, and so hold nothing
/// but rounding errors, and those whose column of P is zero. The next level leaves them out. Rows
/// before `firstRow` are incomplete, and are left alone. Collective.
SparseMatrix groundFloatingRows(const SparseMatrix& A, const SparseMatrix& P,
                                const SparseMatrix& coarse, int firstRow, double noise);

/// Grounds the pieces of a whole matrix on one rank. Each row must have a diagonal entry.
void groundFloatingPieces(Rows& rows, double noise);

double& diagonalEntry(Rows& rows, int row);

}  // namespace RegionMG::Details

#endif
