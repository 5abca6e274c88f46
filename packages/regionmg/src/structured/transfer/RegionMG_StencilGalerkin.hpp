#ifndef REGIONMG_STENCILGALERKIN_HPP
#define REGIONMG_STENCILGALERKIN_HPP

#include "RegionMG_StencilInterpolation.hpp"
#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {

/// P^T A P in each box, in one pass with no intermediate matrix, accumulated in double.
/// `narrow` promises the constant rule in all boxes, under which a 5 or 7-point stencil stays one.
StencilMatrix galerkinProduct(const StencilMatrix& A, const StencilInterpolation& P,
                              bool narrow = false);

}  // namespace RegionMG::Details

#endif
