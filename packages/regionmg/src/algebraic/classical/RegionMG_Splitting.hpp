#ifndef REGIONMG_SPLITTING_HPP
#define REGIONMG_SPLITTING_HPP

#include "RegionMG_AlgebraicSettings.hpp"
#include "RegionMG_StrongGraph.hpp"

namespace RegionMG::Details {

/// Makes every undecided point coarse or fine, so that each fine one finds the points that its
/// interpolation needs. Collective.
void split(StrongGraph& graph, const ClassicalSettings& settings);

/// The same with far fewer coarse points: a fine point may be two strong couplings away from the
/// nearest. Collective.
void splitAggressively(StrongGraph& graph);

}  // namespace RegionMG::Details

#endif
