#ifndef REGIONMGFOREST_GEOMETRY_HPP
#define REGIONMGFOREST_GEOMETRY_HPP

#include "RegionMGForest_Cell.hpp"

namespace RegionMG::Details::Adaptive {

using Tensor = std::array<Point, 3>;

inline double inner(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/// The map from a cell's unit square or cube, at one point.
struct Metric {
  Point position;
  Tensor inverse;  ///< Row a is the gradient of the cell's coordinate a.
  double volume;   ///< The Jacobian's determinant.
};

/// The shapes of the trees. A cell is a part of its tree's, so all levels fill the same domain.
class Geometry {
 public:
  /// Throws InputError for a cell that is collapsed or inverted.
  explicit Geometry(const CoarseMesh& mesh);

  Metric at(const Cell& cell, const Point& local) const;

  /// With `local` and the rows of the inverse in the side's frame.
  Metric at(const CellSide& side, const Point& local) const;

  /// Many points of one cell.
  void at(const Cell& cell, const std::vector<Point>& locals, std::vector<Metric>& metrics) const;

  /// Whether the tree is affine, with right angles.
  bool isBox(int tree) const { return shapes_[tree].box; }

 private:
  struct Shape {
    std::array<Point, 27> nodes;  ///< Corners and midpoints.
    Tensor edges;                 ///< From the first corner along each axis.
    Metric first;                 ///< At the first corner.
    bool affine;
    bool box;
  };

  Shape shapeOf(const CoarseMesh& mesh, const std::array<int, 8>& corners) const;
  Metric curved(const Shape& shape, const Point& at) const;

  int dimension_;
  std::vector<Shape> shapes_;
};

}  // namespace RegionMG::Details::Adaptive

#endif
