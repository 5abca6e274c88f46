#ifndef REGIONMG_CLASSICALWEIGHTS_HPP
#define REGIONMG_CLASSICALWEIGHTS_HPP

#include "RegionMG_AlgebraicSettings.hpp"
#include "RegionMG_StrongGraph.hpp"

namespace RegionMG::Details {

/// The prolongator of a graph that has been split. Its columns are the sources: the fixed and the
/// coarse points, in their order, each of which takes its own value. Collective.
SparseMatrix interpolate(const StrongGraph& graph, const ClassicalSettings& settings);

}  // namespace RegionMG::Details

#endif
