#include "RegionMG_Classical.hpp"

#include "RegionMG_ClassicalWeights.hpp"
#include "RegionMG_Splitting.hpp"

namespace RegionMG::Details {

AlgebraicCoarsening coarsenClassically(const NodeMatrix& A, const ClassicalSettings& settings,
                                       bool aggressive) {
  StrongGraph graph(A, {Strength::Classical, settings.threshold});
  // Points that are two steps from a coarse one need an interpolation that reaches as far.
  ClassicalSettings how = settings;
  if (aggressive && how.interpolation == ClassicalInterpolation::Direct)
    how.interpolation = ClassicalInterpolation::Extended;
  aggressive ? splitAggressively(graph) : split(graph, how);

  AlgebraicCoarsening result;
  result.coarsePoints.resize(graph.rows());
  std::vector<int> kept;
  for (int node = A.fixedNodes; node < A.nodes.size(); ++node) {
    for (int row = A.nodes.start[node]; row < A.nodes.start[node + 1]; ++row) {
      if (graph.roles[row] != Role::Coarse) continue;
      result.coarsePoints[row] = 1;
      kept.push_back(row);
      if (!A.equations.empty()) result.equations.push_back(A.equations[row]);
    }
    const int unknowns = static_cast<int>(kept.size()) - result.nodes.start.back();
    if (unknowns > 0) result.nodes.add(unknowns, A.nodes.region[node]);
  }
  result.modes = A.modes.at(kept);
  result.weights = interpolate(graph, how);
  return result;
}

}  // namespace RegionMG::Details
