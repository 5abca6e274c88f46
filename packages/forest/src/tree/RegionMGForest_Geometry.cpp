#include "RegionMGForest_Geometry.hpp"

#include <cmath>
#include <string>

#include "RegionMG_Error.hpp"

namespace RegionMG::Details::Adaptive {
namespace {

/// Shapes that differ by less than this share of an edge count as the same.
constexpr double flatness = 1e-13;

Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

void addScaled(Point& sum, double factor, const Point& point) {
  for (int i = 0; i < 3; ++i) sum[i] += factor * point[i];
}

Metric metricOf(const Point& position, const Tensor& tangents) {
  Metric metric{position, {}, inner(tangents[0], cross(tangents[1], tangents[2]))};
  for (int a = 0; a < 3; ++a)
    addScaled(metric.inverse[a], 1 / metric.volume,
              cross(tangents[(a + 1) % 3], tangents[(a + 2) % 3]));
  return metric;
}

}  // namespace

Geometry::Geometry(const CoarseMesh& mesh) : dimension_(mesh.dimension) {
  for (const auto& corners : mesh.cells) {
    const Shape& shape = shapes_.emplace_back(shapeOf(mesh, corners));
    for (int node = 0; node < power(3, dimension_); ++node) {
      const Triple d = digitsOf(node, 3);
      const double volume = curved(shape, {d[0] / 2.0, d[1] / 2.0, d[2] / 2.0}).volume;
      // Mesh generators leave straight angles, so a corner may be flat.
      const bool centre = node == power(3, dimension_) / 2;
      if (!std::isfinite(volume) || (centre && volume <= 0) ||
          volume < -1e-9 * std::abs(curved(shape, {0.5, 0.5, 0.5}).volume))
        throw InputError("cell " + std::to_string(shapes_.size() - 1) +
                         " of the coarse mesh is collapsed or inverted; its corners go with the "
                         "first axis fastest, and its axes must be right-handed");
    }
  }
}

Geometry::Shape Geometry::shapeOf(const CoarseMesh& mesh, const std::array<int, 8>& corners) const {
  Shape shape{};
  for (int node = 0; node < power(3, dimension_); ++node) {
    Point& point = shape.nodes[node];
    for (int corner = 0; corner < 1 << dimension_; ++corner) {
      double weight = 1;
      for (int a = 0; a < dimension_; ++a) {
        const double t = digitsOf(node, 3)[a] / 2.0;
        weight *= (corner >> a & 1) == 1 ? t : 1 - t;
      }
      addScaled(point, weight, mesh.points[corners[corner]]);
    }
    if (mesh.bend) point = mesh.bend(point);
    if (dimension_ == 2) point[2] = 0;
  }

  shape.edges[2] = {0, 0, 1};
  double shortest = INFINITY;
  for (int a = 0; a < dimension_; ++a) {
    shape.edges[a] = shape.nodes[2 * power(3, a)];
    addScaled(shape.edges[a], -1, shape.nodes[0]);
    shortest = std::min(shortest, inner(shape.edges[a], shape.edges[a]));
  }
  shape.first = metricOf(shape.nodes[0], shape.edges);
  shape.affine = true;
  for (int node = 0; node < power(3, dimension_); ++node) {
    Point gap = shape.nodes[0];
    addScaled(gap, -1, shape.nodes[node]);
    for (int a = 0; a < dimension_; ++a) addScaled(gap, digitsOf(node, 3)[a] / 2.0, shape.edges[a]);
    shape.affine = shape.affine && inner(gap, gap) <= flatness * flatness * shortest;
  }
  shape.box = shape.affine;
  for (int a = 0; a < 3; ++a)
    shape.box = shape.box &&
                std::abs(inner(shape.edges[a], shape.edges[(a + 1) % 3])) <= flatness * shortest;
  return shape;
}

Metric Geometry::curved(const Shape& shape, const Point& at) const {
  Tensor value = {{{}, {}, {1, 0, 0}}};
  Tensor slope{};
  for (int a = 0; a < dimension_; ++a) {
    const double t = at[a];
    value[a] = {(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)};
    slope[a] = {4 * t - 3, 4 - 8 * t, 4 * t - 1};
  }
  Point position{};
  Tensor tangents{};
  for (int k = 0; k < (dimension_ == 3 ? 3 : 1); ++k) {
    for (int j = 0; j < 3; ++j) {
      Point line{};
      Point along{};
      for (int i = 0; i < 3; ++i) {
        addScaled(line, value[0][i], shape.nodes[indexOf({i, j, k}, 3)]);
        addScaled(along, slope[0][i], shape.nodes[indexOf({i, j, k}, 3)]);
      }
      addScaled(position, value[1][j] * value[2][k], line);
      addScaled(tangents[0], value[1][j] * value[2][k], along);
      addScaled(tangents[1], slope[1][j] * value[2][k], line);
      addScaled(tangents[2], value[1][j] * slope[2][k], line);
    }
  }
  if (dimension_ == 2) tangents[2] = {0, 0, 1};
  return metricOf(position, tangents);
}

Metric Geometry::at(const Cell& cell, const Point& local) const {
  const Shape& shape = shapes_[cell.corner.tree];
  const double size = static_cast<double>(cell.length()) / rootLength;
  Point inTree{};
  for (int a = 0; a < dimension_; ++a)
    inTree[a] = static_cast<double>(cell.corner.at[a]) / rootLength + size * local[a];
  Metric metric = shape.affine ? shape.first : curved(shape, inTree);
  for (int a = 0; a < dimension_; ++a) {
    if (shape.affine) addScaled(metric.position, inTree[a], shape.edges[a]);
    for (double& entry : metric.inverse[a]) entry *= 1 << cell.level;
    metric.volume *= size;
  }
  return metric;
}

Metric Geometry::at(const CellSide& side, const Point& local) const {
  const Metric inCell = at(side.cell, side.inCell(local, 1.0));
  Metric metric{inCell.position, {}, inCell.volume};
  for (int k = 0; k < 3; ++k)
    addScaled(metric.inverse[k], side.flipped[k] ? -1 : 1, inCell.inverse[side.axis[k]]);
  return metric;
}

void Geometry::at(const Cell& cell, const std::vector<Point>& locals,
                  std::vector<Metric>& metrics) const {
  const Shape& shape = shapes_[cell.corner.tree];
  if (!shape.affine) {
    metrics.clear();
    for (const Point& local : locals) metrics.push_back(at(cell, local));
    return;
  }
  const Metric corner = at(cell, Point{});
  metrics.assign(locals.size(), corner);
  const double size = static_cast<double>(cell.length()) / rootLength;
  for (std::size_t q = 0; q < locals.size(); ++q) {
    Point position = corner.position;
    for (int a = 0; a < 3; ++a) addScaled(position, size * locals[q][a], shape.edges[a]);
    if (dimension_ == 2) position[2] = 0;
    metrics[q].position = position;
  }
}

}  // namespace RegionMG::Details::Adaptive
