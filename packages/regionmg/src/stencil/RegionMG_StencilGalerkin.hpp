#ifndef REGIONMG_STENCILGALERKIN_HPP
#define REGIONMG_STENCILGALERKIN_HPP

#include "RegionMG_StencilInterpolation.hpp"
#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {

/// P^T A P in each box, in one pass with no intermediate matrix, accumulated in double.
StencilMatrix galerkinProduct(const StencilMatrix& A, const StencilInterpolation& P);

}  // namespace RegionMG::Details

#endif
