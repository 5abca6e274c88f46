#include "RegionMG_Shape.hpp"

#include <cmath>

#include "RegionMG_Topology.hpp"

namespace RegionMG::Details {
namespace {

using Rule = std::vector<ShapeSample>;

/// A simplex of unit legs, sampled where the corners' shape functions take the given values.
ShapeSample simplexSample(int dimension, double weight, const std::array<double, 8>& value) {
  ShapeSample sample{weight, value, {}};
  for (int axis = 0; axis < dimension; ++axis) {
    sample.gradient[axis][0] = -1;
    sample.gradient[axis][axis + 1] = 1;
  }
  return sample;
}

/// The product of a rule with 2-point Gauss along a new axis. The corners of the base are repeated
/// at the far end.
Rule extrude(const Rule& base, int corners, int axis) {
  Rule rule;
  for (const double sign : {-1.0, 1.0}) {
    const double t = 0.5 + sign * 0.5 / std::sqrt(3.0);
    for (const ShapeSample& from : base) {
      ShapeSample& to = rule.emplace_back();
      to.weight = from.weight / 2;
      for (int c = 0; c < 2 * corners; ++c) {
        const bool far = c >= corners;
        const double height = far ? t : 1 - t, value = from.value[c % corners];
        to.value[c] = value * height;
        for (int old = 0; old < axis; ++old)
          to.gradient[old][c] = from.gradient[old][c % corners] * height;
        to.gradient[axis][c] = far ? value : -value;
      }
    }
  }
  return rule;
}

/// Applies one change of corners to the values and to every derivative.
template <class Change>
Rule changeCorners(Rule rule, Change change) {
  for (ShapeSample& sample : rule) {
    change(sample.value);
    for (auto& derivative : sample.gradient) change(derivative);
  }
  return rule;
}

std::array<Rule, 6> makeRules() {
  const Rule line = extrude({{1, {1}, {}}}, 1, 0);
  const Rule quad = changeCorners(extrude(line, 2, 1), [](auto& f) { std::swap(f[2], f[3]); });
  const Rule hex = extrude(quad, 4, 2);
  const Rule pyramid = changeCorners(hex, [](auto& f) {
    f = {f[0], f[1], f[2], f[3], f[4] + f[5] + f[6] + f[7]};
  });
  const double near = 2.0 / 3, far = 1.0 / 6, third = 1.0 / 3;
  const Rule wedge = extrude(
      {simplexSample(2, 1.0 / 6, {near, far, far}), simplexSample(2, 1.0 / 6, {far, near, far}),
       simplexSample(2, 1.0 / 6, {far, far, near})},
      3, 2);
  const Rule triangle = {simplexSample(2, 0.5, {third, third, third})};
  const Rule tetrahedron = {simplexSample(3, 1.0 / 6, {0.25, 0.25, 0.25, 0.25})};
  return {triangle, quad, tetrahedron, pyramid, wedge, hex};
}

Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

}  // namespace

const std::vector<ShapeSample>& quadratureOf(ElementType type) {
  static const std::array<Rule, 6> rules = makeRules();
  return rules[static_cast<int>(type)];
}

ShapeSample mapSample(const ShapeSample& reference, const Element& element,
                      const std::vector<Point>& points) {
  const Topology& topology = topologyOf(element.type);
  // Offsets from one corner keep the digits of a small element far from the origin.
  const Point& origin = points[element.corners[0]];
  std::array<Point, 3> tangent{};
  for (int c = 1; c < topology.corners; ++c)
    for (int x = 0; x < 3; ++x) {
      const double offset = points[element.corners[c]][x] - origin[x];
      for (int axis = 0; axis < 3; ++axis) tangent[axis][x] += reference.gradient[axis][c] * offset;
    }
  if (topology.dimension == 2) tangent[2] = {0, 0, 1};

  // The rows of the inverse Jacobian are these normals over the determinant.
  const std::array<Point, 3> normal = {cross(tangent[1], tangent[2]), cross(tangent[2], tangent[0]),
                                       cross(tangent[0], tangent[1])};
  const double determinant =
      tangent[0][0] * normal[0][0] + tangent[0][1] * normal[0][1] + tangent[0][2] * normal[0][2];
  ShapeSample sample{reference.weight * determinant, reference.value, {}};
  const double inverse = 1 / determinant;
  for (int x = 0; x < 3; ++x)
    for (int axis = 0; axis < 3; ++axis)
      for (int c = 0; c < 8; ++c)
        sample.gradient[x][c] += normal[axis][x] * inverse * reference.gradient[axis][c];
  return sample;
}

}  // namespace RegionMG::Details
