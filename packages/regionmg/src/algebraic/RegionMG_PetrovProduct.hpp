#ifndef REGIONMG_PETROVPRODUCT_HPP
#define REGIONMG_PETROVPRODUCT_HPP

#include "RegionMG_SparseMatrix.hpp"

namespace RegionMG::Details {

/// Q^T A P, where Q is P with its first rows replaced. Collective.
SparseMatrix petrovProduct(Rows firstRows, const SparseMatrix& A, const SparseMatrix& P,
                           const Numbering& columns);

}  // namespace RegionMG::Details

#endif
