#ifndef REGIONMG_SMOOTHNESS_HPP
#define REGIONMG_SMOOTHNESS_HPP

#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {

/// Whether the matrix is a symmetric, scalar star for which operator weights would be near the
/// linear ones: in each row, opposite couplings are within a factor of 1.5 and the row sum is
/// small. It reads every row, since a single thin barrier would defeat linear weights.
bool variesSlowly(const StencilMatrix& A);

}  // namespace RegionMG::Details

#endif
