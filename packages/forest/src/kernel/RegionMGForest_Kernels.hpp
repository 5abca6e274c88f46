#ifndef REGIONMGFOREST_KERNELS_HPP
#define REGIONMGFOREST_KERNELS_HPP

#include "RegionMGForest_Batches.hpp"

/// The kernels, by sum factorisation, with one cell in each vector lane. Vectors hold a node's
/// components side by side, and have the type of the batches' data.
namespace RegionMG::Details::Adaptive {

/// An element along one axis. Matrices have a row for each result.
template <class T>
struct Line {
  T value[3][3];    ///< From the nodes to the Gauss points.
  T slope[3][3];    ///< From values at the Gauss points to slopes there.
  T firstSlope[3];  ///< At the first node.
  T halves[6][3];   ///< From the nodes to those of both children.
};

struct Element {
  int dimension;
  int perAxis;
  int components;
  Line<double> line;
};

/// r -= A x for Laplace on boxes with constant coefficients. A box's data are κ volume / length²
/// for each axis.
void subtractBoxes(const Element& element, const Batches& boxes, const ConstValues& x,
                   const Values& r);

/// r -= A x on any cells. A Gauss point's data, for Laplace, are the lower triangle of
/// κ weight J⁻¹ J⁻ᵀ, row by row; for elasticity, J⁻¹, μ weight and λ weight.
void subtractCells(const Element& element, const Batches& cells, const ConstValues& x,
                   const Values& r);

/// r -= A x on faces. A Gauss point's data are J⁻¹, μ and λ of each side, then the normal and the
/// penalty: those of FacePoint.
void subtractFaces(const Element& element, const Batches& faces, const ConstValues& x,
                   const Values& r);

constexpr int cellPointData(int dimension, int components) {
  return components == 1 ? dimension * (dimension + 1) / 2 : dimension * dimension + 2;
}
constexpr int facePointData(int dimension) {
  return 2 * (dimension * dimension + 2) + dimension + 1;
}

/// Parents in batches, and the fine nodes of each batch.
struct FamilyBatches {
  Batches parents;
  Array<int> start;
  Array<std::uint16_t> place;  ///< Families' place, times the lanes, plus the lane.
  Array<int> node;
};

/// fine += P coarse, or else coarse += Pᵀ fine.
void transfer(const Element& element, const FamilyBatches& families, bool upward,
              const Values& coarse, const Values& fine);

}  // namespace RegionMG::Details::Adaptive

#endif
