#ifndef REGIONMG_COARSEMESH_HPP
#define REGIONMG_COARSEMESH_HPP

#include <array>
#include <functional>
#include <vector>

namespace RegionMG {

/// x, y and z; z is zero in two dimensions.
using Point = std::array<double, 3>;

struct Mesh;

/// The roots of a forest: a conforming mesh of quadrilaterals or hexahedra, the same on every rank.
struct CoarseMesh {
  int dimension = 3;
  std::vector<Point> points;
  /// Indices into points, with the cell's first axis fastest. A quadrilateral uses the first four.
  std::vector<std::array<int, 8>> cells;
  /// Labels for the boundary conditions: of each cell, the low and the high side of each axis.
  /// Empty: all zero.
  std::vector<std::array<int, 6>> sideIds;
  /// Curves the cells: each becomes the quadratic one through the images of its corners and
  /// midpoints. Empty: they stay straight.
  std::function<Point(const Point&)> bend;
};

/// A box with two or three counts of cells, the first fastest. Its sides have the ids 0 to 5, in
/// the order of sideIds. Throws InputError.
CoarseMesh coarseBrick(const std::vector<int>& cells, const Point& lower, const Point& upper);

/// The quadrilaterals or hexahedra of a mesh such as readExodus returns. A side's id is that of the
/// last side set that holds it, or zero. Only in builds with RegionMG::Mesh. Throws InputError.
CoarseMesh coarseMeshOf(const Mesh& mesh);

}  // namespace RegionMG

#endif
