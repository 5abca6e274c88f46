#ifndef MODEL_HPP
#define MODEL_HPP

#include <array>
#include <map>
#include <random>
#include <string>
#include <vector>

/// Small problems that every rank holds whole, so that a test can see all of them.
namespace RegionMG::Test {

using Index3 = std::array<int, 3>;
using Random = std::mt19937;
using Vector = std::vector<double>;

/// A hole in a box.
constexpr int hole = -1;

struct ModelBox {
  int region;
  Index3 lower;
  Index3 extent;
  std::vector<int> nodes;
  bool unstructured = false;  ///< It shapes the matrix, but the layout gives only its nodes.

  int at(const Index3& i) const { return nodes[(i[2] * extent[1] + i[1]) * extent[0] + i[0]]; }
};

struct Model {
  int nodes = 0;
  int equations = 1;
  std::vector<ModelBox> boxes;
  std::vector<std::map<int, double>> rows;

  int size() const { return nodes * equations; }
  Vector times(const Vector& x) const;

  /// Adds w (e_a - e_b)(e_a - e_b)^T.
  void link(int a, int b, double w);
};

int between(Random& random, int least, int most);
Vector randomVector(int size, unsigned seed);
double dot(const Vector& x, const Vector& y);

/// |x - y| / |y|
double distance(const Vector& x, const Vector& y);

/// Calls f(i) for every index in a box of the given extents, with i[0] fastest.
template <class F>
void forEachIndex(const Index3& extent, const F& f) {
  for (int k = 0; k < extent[2]; ++k)
    for (int j = 0; j < extent[1]; ++j)
      for (int i = 0; i < extent[0]; ++i) f(Index3{i, j, k});
}

/// The meshes. None has a matrix yet.
Model lattice(const Index3& extent);
Model aroundAnEdge(int regions, int side, int height);
Model tJunction(const Index3& extent, int cutX, int cutY);
Model lShape(const Index3& extent, int cutX, int cutY);
Model moebiusBand(int length, int width);

/// A part of a box, corners included.
ModelBox partOf(const ModelBox& box, const Index3& first, const Index3& last, int region);

/// Cuts the first box into regions with shared seams, at the given layers of each axis.
void cutIntoRegions(Model& model, const std::array<std::vector<int>, 3>& cuts);

/// Cuts each box at random into pieces of its region that abut, or with `overlap` overlap.
void cutIntoPieces(Model& model, Random& random, int overlap);

/// Permutes and reverses each region's axes at random. Each must be one box.
void turnBoxes(Model& model, Random& random);

struct Coefficients {
  int axesAtOnce = 1;    ///< 1, 2 and 3 give 7, 19 and 27 points in 3D.
  double contrast = 1;   ///< Couplings are log-uniform from 1 to this.
  double skew = 0;       ///< The relative size of the part that is not symmetric.
  double shift = 1e-3;   ///< Added to the diagonal.
  int strayEntries = 0;  ///< Links between random nodes.
  std::array<double, 3> axisWeight = {1, 1, 1};
};

/// Links each pair of neighbours once, so that the matrix does not depend on how boxes were cut.
void fillMatrix(Model& model, const Coefficients& coefficients, unsigned seed);

/// A mesh of one of the kinds above with a matrix, all chosen by the seed.
Model randomModel(unsigned seed, bool symmetric, std::string& description);

}  // namespace RegionMG::Test

#endif
