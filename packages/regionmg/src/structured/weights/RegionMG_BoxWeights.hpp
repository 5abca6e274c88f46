#ifndef REGIONMG_BOXWEIGHTS_HPP
#define REGIONMG_BOXWEIGHTS_HPP

#include "RegionMG_RegionMatrix.hpp"
#include "RegionMG_StencilWeights.hpp"

namespace RegionMG::Details {

/// The interpolation of all boxes, each by its rule, with the same weights in every copy of a
/// shared node. Collective.
StencilInterpolation interpolateBoxes(const RegionMatrix& A, Coarsening coarsening,
                                      const EquationGroups& groups);

}  // namespace RegionMG::Details

#endif
