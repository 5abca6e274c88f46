#ifndef REGIONMG_STENCILPRODUCT_HPP
#define REGIONMG_STENCILPRODUCT_HPP

#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {

/// r = b - A x in all boxes; r may be b. A symmetric 7-point row moves 44 bytes.
void stencilResidual(const StencilMatrix& A, const Values& b, const Values& x, const Values& r);

}  // namespace RegionMG::Details

#endif
