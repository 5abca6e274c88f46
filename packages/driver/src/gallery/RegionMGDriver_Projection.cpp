#include "RegionMGDriver_Projection.hpp"

#include <cmath>

#include "RegionMGDriver_LatticeSystem.hpp"
#include "RegionMG_Error.hpp"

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

/// ∫ ∇φa · ∇φb over a unit element: for each axis, the stiffness ±1 along it times the masses 2/6
/// or 1/6 along the others. The sum is in integers, so that the zeros are exact.
double stiffness(const Index& a, const Index& b, int dimensions) {
  int sum = 0;
  for (int axis = 0; axis < dimensions; ++axis) {
    int term = a[axis] == b[axis] ? 1 : -1;
    for (int other = 0; other < dimensions; ++other)
      if (other != axis && a[other] == b[other]) term *= 2;
    sum += term;
  }
  return sum / (dimensions == 3 ? 36.0 : dimensions == 2 ? 6.0 : 1.0);
}

/// The elements whose nodes all lie in a range.
Range elementsOf(Range nodes, int dimensions) {
  for (int axis = 0; axis < dimensions; ++axis) --nodes.upper[axis];
  return nodes;
}

void addRows(const Lattice& lattice, double scale, const Range& owned, LocalRows& rows) {
  const int dimensions = lattice.dimensions;
  const Range elements = elementsOf(withNeighbours(owned, lattice), dimensions);
  std::vector<double> coefficient;
  coefficient.reserve(elements.size());
  elements.forEach([&](const Index& element) {
    coefficient.push_back(scale * inverseDensity(lattice, element));
  });

  owned.forEach([&](const Index& node) {
    const Range around = withNeighbours({node, node}, lattice);
    std::array<double, 27> row = {};
    elementsOf(around, dimensions).forEach([&](const Index& element) {
      Range corners{element, element};
      for (int axis = 0; axis < dimensions; ++axis) ++corners.upper[axis];
      corners.forEach([&](const Index& corner) {
        row[around.offset(corner)] +=
            coefficient[elements.offset(element)] * stiffness(node, corner, dimensions);
      });
    });
    around.forEach([&](const Index& at) { rows.add(lattice.node(at), row[around.offset(at)]); });
    rows.endRow(lattice.node(node));
  });
}

}  // namespace

System projection(const Lattice& size, const ProblemRequest& request, const RCP<const Comm>& comm) {
  int entries = 1;
  for (int axis = 0; axis < size.dimensions; ++axis, entries *= 3)
    if (size.extents[axis] < 2)
      throw InputError("projection needs a --size of at least 2 nodes along each axis");
  System system = assembleLattice(
      shareLattice(size, request.regions, 1, entries, *comm),
      [&](const Range& owned, LocalRows& rows) { addRows(size, request.scale, owned, rows); },
      comm);
  system.b = lessItsMean(*system.b, request.scale);
  return system;
}

}  // namespace RegionMG::Driver
