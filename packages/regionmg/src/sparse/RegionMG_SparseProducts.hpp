#ifndef REGIONMG_SPARSEPRODUCTS_HPP
#define REGIONMG_SPARSEPRODUCTS_HPP

#include "RegionMG_SparseMatrix.hpp"

namespace RegionMG::Details {

/// The rows of a matrix B that the columns of another matrix A ask for in the product A B: this
/// rank's own, and copies of those of A's ghosts.
class RightFactor {
 public:
  /// Collective.
  RightFactor(const SparseMatrix& A, const SparseMatrix& B);

  /// Calls f(rows, row, more...) with the row of B for a column of A.
  template <class F, class... More>
  void withRow(int column, const F& f, More... more) const {
    const bool own = column < ownRows_;
    f(own ? own_ : copies_, own ? column : column - ownRows_, more...);
  }

  /// The columns of those rows: B's, and further ghosts.
  ColumnTable columns;

 private:
  const Csr& own_;
  int ownRows_;
  Csr copies_;
};

/// A B, for single entries. Collective.
SparseMatrix product(const SparseMatrix& A, const SparseMatrix& B);

/// Q^T A P, where Q and P have blocks of one shape and as many columns on each rank. Collective.
///
/// Each row of the result is formed whole: first its row of Q^T A, then that times P. So no
/// intermediate matrix is stored, and nothing is sorted or hashed.
SparseMatrix galerkinProduct(const SparseMatrix& Q, const SparseMatrix& A, const SparseMatrix& P);

}  // namespace RegionMG::Details

#endif
