#include "RegionMG_PetrovProduct.hpp"

#include <TpetraExt_MatrixMatrix.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_RowMatrixTransposer.hpp>

namespace RegionMG::Details {

SparseMatrix petrovProduct(Rows firstRows, const SparseMatrix& A, const SparseMatrix& P,
                           const Numbering& columns) {
  const SparseMatrix::Local& rows = P.local();
  while (firstRows.size() < rows.rows()) {
    for (std::size_t e = rows.start[firstRows.size()]; e < rows.start[firstRows.size() + 1]; ++e)
      firstRows.add(rows.columnId[rows.column[e]], rows.value[e]);
    firstRows.endRow();
  }
  const SparseMatrix Q(A.comm(), firstRows, columns);
  TpetraMatrix AP(A.tpetra()->getRowMap(), 0);
  Tpetra::MatrixMatrix::Multiply(*A.tpetra(), false, *P.tpetra(), false, AP);
  const auto product = Teuchos::rcp(new TpetraMatrix(P.tpetra()->getDomainMap(), 0));
  // Multiply's own transpose is unsorted, so threads would decide the rounding of its sums.
  const auto R = Tpetra::RowMatrixTransposer<double>(Q.tpetra()).createTranspose();
  Tpetra::MatrixMatrix::Multiply(*R, false, AP, false, *product);
  return {A.comm(), product};
}

}  // namespace RegionMG::Details
