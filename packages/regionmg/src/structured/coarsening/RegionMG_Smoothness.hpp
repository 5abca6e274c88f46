#ifndef REGIONMG_SMOOTHNESS_HPP
#define REGIONMG_SMOOTHNESS_HPP

#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {

/// Whether the matrix is a symmetric, scalar star for which operator weights would be near the
/// linear ones: every row must be within the limits of SlowVariation.
bool variesSlowly(const StencilMatrix& A);

}  // namespace RegionMG::Details

#endif
