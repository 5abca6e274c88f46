#ifndef REGIONMG_STENCILPRODUCT_HPP
#define REGIONMG_STENCILPRODUCT_HPP

#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {

/// r = b - A x in all boxes; r may be b. A symmetric 7-point row moves 44 bytes.
void stencilResidual(const StencilMatrix& A, const ConstValues& b, const ConstValues& x,
                     const Values& r);

/// Sums over one rank.
struct Energy {
  double whole = 0;     ///< p^T A p
  double diagonal = 0;  ///< The same for the diagonal of the stencils.
};

/// q = A p in the boxes. The precision is not single, and only a mixed one takes float vectors.
/// With those, a symmetric 7-point row moves 32 bytes.
Energy stencilProduct(const StencilMatrix& A, const ConstValues& p, const Values& q);

}  // namespace RegionMG::Details

#endif
