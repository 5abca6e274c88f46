#ifndef REGIONMG_CLASSICAL_HPP
#define REGIONMG_CLASSICAL_HPP

#include "RegionMG_AlgebraicSettings.hpp"
#include "RegionMG_NodeMatrix.hpp"

namespace RegionMG::Details {

/// Classical coarsening of the free rows of a matrix of single entries. Each equation is coarsened
/// and interpolated on its own. Collective.
AlgebraicCoarsening coarsenClassically(const NodeMatrix& A, const ClassicalSettings& settings,
                                       bool aggressive);

}  // namespace RegionMG::Details

#endif
