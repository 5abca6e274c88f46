#ifndef REGIONMG_SPLITTING_HPP
#define REGIONMG_SPLITTING_HPP

#include "RegionMG_AlgebraicSettings.hpp"
#include "RegionMG_StrongGraph.hpp"

namespace RegionMG::Details {

/// Makes every undecided point coarse or fine, so that each fine one finds the points that its
/// interpolation needs. `firstId` is the id of this rank's first row. Collective.
void split(StrongGraph& graph, const ClassicalSettings& settings, long long firstId);

}  // namespace RegionMG::Details

#endif
