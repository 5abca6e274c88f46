#ifndef REGIONMG_AGGREGATION_HPP
#define REGIONMG_AGGREGATION_HPP

#include "RegionMG_AlgebraicSettings.hpp"
#include "RegionMG_NodeMatrix.hpp"

namespace RegionMG::Details {

/// Smoothed or plain aggregation of a matrix's free rows. Collective.
AlgebraicCoarsening coarsenByAggregation(const NodeMatrix& A, const AggregationSettings& settings,
                                         bool aggressive);

}  // namespace RegionMG::Details

#endif
