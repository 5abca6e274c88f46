#ifndef REGIONMG_EXTRUSION_HPP
#define REGIONMG_EXTRUSION_HPP

#include <vector>

#include "RegionMG_Mesh.hpp"

namespace RegionMG::Details {

/// Adds points to a mesh, and returns their indices.
template <class PointAt>
std::vector<int> addPoints(Mesh& mesh, int count, PointAt pointAt) {
  std::vector<int> nodes;
  for (int n = 0; n < count; ++n) {
    nodes.push_back(static_cast<int>(mesh.points.size()));
    mesh.points.push_back(pointAt(n));
  }
  return nodes;
}

/// Adds the quadrilateral from place n to the next between two counterclockwise rings or arcs.
void addRingCell(Mesh& mesh, int block, const std::vector<int>& inner,
                 const std::vector<int>& outer, std::size_t n);

/// Sweeps a plane mesh along z: quadrilaterals become hexahedra and triangles wedges. Points and
/// elements are numbered layer by layer, and the sets are swept too.
Mesh extrude(const Mesh& plane, int layers, double height);

}  // namespace RegionMG::Details

#endif
