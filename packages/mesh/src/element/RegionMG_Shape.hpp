#ifndef REGIONMG_SHAPE_HPP
#define REGIONMG_SHAPE_HPP

#include <array>
#include <vector>

#include "RegionMG_Mesh.hpp"

namespace RegionMG::Details {

/// The first-order shape functions at one quadrature point.
struct ShapeSample {
  double weight = 0;
  std::array<double, 8> value{};
  std::array<std::array<double, 8>, 3> gradient{};  ///< By axis, then by corner
};

/// Samples on the reference element: 2-point Gauss along every tensor-product axis, one point in a
/// triangle or tetrahedron, and three across a wedge. A pyramid is a hexahedron with its top face
/// drawn to a point.
const std::vector<ShapeSample>& quadratureOf(ElementType type);

/// The same sample on an element of the mesh. Its weight has the sign of the Jacobian.
ShapeSample mapSample(const ShapeSample& reference, const Element& element,
                      const std::vector<Point>& points);

}  // namespace RegionMG::Details

#endif
