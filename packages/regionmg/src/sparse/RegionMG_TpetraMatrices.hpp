#ifndef REGIONMG_TPETRAMATRICES_HPP
#define REGIONMG_TPETRAMATRICES_HPP

#include <Teuchos_RCP.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>

#include "RegionMG_SparseMatrix.hpp"

/// Sparse matrices as Ifpack2, Amesos2 and users' factories take them, with rows and columns
/// numbered rank by rank from zero. All calls are collective.
namespace RegionMG::Details {

using TpetraMatrix = Tpetra::CrsMatrix<double>;

/// The rows must be sorted. Stored zeros are kept.
Teuchos::RCP<const TpetraMatrix> toTpetra(const Communicator& comm, const Rows& rows,
                                          const Numbering& columns);

/// Of a square matrix. Every row gets an entry on the diagonal, if only a zero.
Teuchos::RCP<const TpetraMatrix> toTpetra(const SparseMatrix& A);

/// Whether a matrix is fill-complete and numbered so, with that many rows here. It is local.
bool isNumberedByRank(const TpetraMatrix& matrix, int rows);

SparseMatrix fromTpetra(const Communicator& comm, const TpetraMatrix& matrix);

}  // namespace RegionMG::Details

#endif
