#include "RegionMGDriver_Projection.hpp"

#include <cmath>

#include "RegionMGDriver_Matrix.hpp"
#include "RegionMGDriver_TensorElements.hpp"

namespace RegionMG::Driver {
namespace {

/// 1 / ρ in the element whose lowest node is given. The sheet lies across the last axis.
double inverseDensity(const Lattice& nodes, const Index& element) {
  const auto at = [&](int axis) { return (element[axis] + 0.5) / (nodes.extents[axis] - 1); };
  const int across = nodes.dimensions - 1;
  double wrinkle = 0.15;
  for (int axis = 0; axis < across; ++axis) wrinkle *= std::sin(2 * pi * (axis + 2) * at(axis));
  return at(across) < 0.5 + wrinkle ? 1 : 1e-3;
}

}  // namespace

System projection(const Lattice& size, const ProblemRequest& request, const RCP<const Comm>& comm) {
  const TensorElements problem{
      [&](const Index& element) { return request.scale * inverseDensity(size, element); }};
  System system = assembleElements(problem, size, request, comm);
  system.b = lessItsMean(*system.b, request.scale);
  return system;
}

}  // namespace RegionMG::Driver
