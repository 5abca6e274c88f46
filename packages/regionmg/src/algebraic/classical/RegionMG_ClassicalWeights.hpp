#ifndef REGIONMG_CLASSICALWEIGHTS_HPP
#define REGIONMG_CLASSICALWEIGHTS_HPP

#include "RegionMG_AlgebraicSettings.hpp"
#include "RegionMG_StrongGraph.hpp"

namespace RegionMG::Details {

/// How each row is interpolated from sources: the coarse and the fixed points, which take their own
/// value. A source is a row of this rank, or past those an item of `foreign`.
struct ClassicalWeights {
  Buffer<std::size_t> start;
  Buffer<int> source;
  Buffer<double> weight;
  std::vector<Ref> foreign;

  int rows() const { return static_cast<int>(start.size()) - 1; }
};

/// The graph must be split. Collective.
ClassicalWeights interpolate(StrongGraph graph, const ClassicalSettings& settings);

}  // namespace RegionMG::Details

#endif
