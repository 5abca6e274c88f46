#ifndef REGIONMGFOREST_BASIS_HPP
#define REGIONMGFOREST_BASIS_HPP

#include "RegionMGForest_Geometry.hpp"

namespace RegionMG::Details::Adaptive {

/// Points in the unit square or cube, the first axis fastest, with their weights.
struct Rule {
  std::vector<Point> points;
  std::vector<double> weights;

  /// Gauss's, with 2 to 4 points along each of the first `axes` axes.
  static Rule gauss(int count, int axes);
  int size() const { return static_cast<int>(points.size()); }
};

/// The slope of Lagrange's polynomial i through the first coordinates of the first `count` points.
double lagrangeSlope(const std::vector<Point>& through, int count, int i, double t);

/// A function at a point. Row c of the gradient belongs to component c.
struct Jet {
  Point value;
  Tensor gradient;
};

/// Products of Lagrange polynomials on evenly spaced nodes, so that a cell's nodes are nodes of its
/// children too.
class Basis {
 public:
  Basis(int dimension, int degree);

  int dimension() const { return dimension_; }
  int degree() const { return n_ - 1; }
  int perAxis() const { return n_; }
  int size() const { return static_cast<int>(nodes_.size()); }
  const std::vector<Point>& nodes() const { return nodes_; }

  /// Along one axis.
  Point values(double t) const {
    if (n_ == 2) return {1 - t, t, 0};
    return {(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)};
  }
  Point slopes(double t) const {
    return n_ == 2 ? Point{-1, 1, 0} : Point{4 * t - 3, 4 - 8 * t, 4 * t - 1};
  }

  /// One function, and its gradient in the cell's coordinates.
  double value(int node, const Point& at) const;
  Point slope(int node, const Point& at) const;

  /// The function with these values at the nodes, and its gradient in space.
  Jet evaluate(const double* nodal, int components, const Point& at, const Tensor& inverse) const;

 private:
  int dimension_;
  int n_;
  std::vector<Point> nodes_;
};

/// A gradient in space, from one in the cell's coordinates.
inline Point inSpace(const Point& slope, const Tensor& inverse) {
  Point result{};
  for (int a = 0; a < 3; ++a)
    for (int i = 0; i < 3; ++i) result[i] += slope[a] * inverse[a][i];
  return result;
}

}  // namespace RegionMG::Details::Adaptive

#endif
