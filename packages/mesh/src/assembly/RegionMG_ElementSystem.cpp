#include "RegionMG_ElementSystem.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

#include "RegionMG_Error.hpp"
#include "RegionMG_Shape.hpp"
#include "RegionMG_Topology.hpp"

namespace RegionMG::Details {
namespace {

/// Cells this close, relative to their size, differ only by the rounding of their coordinates.
constexpr double sameShape = 1e-13;

[[noreturn]] void refuseInverted(const Point& corner) {
  std::ostringstream message;
  message << "the refined element at (" << corner[0] << ", " << corner[1] << ", " << corner[2]
          << ") is inverted: the element that holds it is not convex there";
  throw InputError(message.str());
}

}  // namespace

ElementSystem::ElementSystem(const Physics& physics, int dimension)
    : dimension_(dimension), unknowns_(physics.unknownsPerNode(dimension)) {
  const double modulus = physics.youngsModulus, ratio = physics.poissonsRatio;
  if (!(modulus > 0 && std::isfinite(modulus) && ratio > -1 && ratio < 0.5))
    throw InputError("Young's modulus is " + std::to_string(modulus) + " and Poisson's ratio is " +
                     std::to_string(ratio) + "; they must be positive, and between -1 and 0.5");
  mu_ = modulus / (2 * (1 + ratio));
  lambda_ = 2 * mu_ * ratio / (1 - 2 * ratio);
}

// Reusing the matrix saves the work, and gives a uniform lattice stencils that are equal to the
// last bit.
bool ElementSystem::repeatsLast(const Element& cell, const std::vector<Point>& points) {
  std::array<Point, 8> offsets{};
  double size = 0, change = 0;
  for (int c = 1; c < topologyOf(cell.type).corners; ++c)
    for (int x = 0; x < 3; ++x) {
      offsets[c][x] = points[cell.corners[c]][x] - points[cell.corners[0]][x];
      size = std::max(size, std::abs(offsets[c][x]));
      change = std::max(change, std::abs(offsets[c][x] - lastOffsets_[c][x]));
    }
  if (cell.type == lastType_ && change < sameShape * size) return true;
  lastType_ = cell.type;
  lastOffsets_ = offsets;
  return false;
}

void ElementSystem::compute(const Element& cell, const std::vector<Point>& points) {
  if (repeatsLast(cell, points)) return;
  const int corners = topologyOf(cell.type).corners;
  integrals_.fill(0);
  // For elasticity, products[8i + a][8j + b] = ∫ ∂i Na ∂j Nb. Poisson needs only their trace.
  Matrix products;
  for (int row = 0; row < 8 * unknowns_; ++row) products[row].fill(0);
  const int stride = unknowns_ == 1 ? 0 : 8;

  for (const ShapeSample& reference : quadratureOf(cell.type)) {
    const ShapeSample sample = mapSample(reference, cell, points);
    if (!(sample.weight > 0)) refuseInverted(points[cell.corners[0]]);
    for (int a = 0; a < corners; ++a) integrals_[a] += sample.weight * sample.value[a];
    for (int i = 0; i < dimension_; ++i)
      for (int j = unknowns_ == 1 ? i : 0; j < (unknowns_ == 1 ? i + 1 : dimension_); ++j)
        for (int a = 0; a < corners; ++a) {
          const double scaled = sample.weight * sample.gradient[i][a];
          double* row = &products[stride * i + a][stride * j];
          for (int b = 0; b < 8; ++b) row[b] += scaled * sample.gradient[j][b];
        }
  }

  if (unknowns_ == 1)
    std::copy_n(products.begin(), corners, stiffness_.begin());
  else
    applyHookesLaw(products, corners);
  for (int row = 0; row < corners * unknowns_; ++row)
    for (int column = 0; column < row; ++column) stiffness_[row][column] = stiffness_[column][row];
}

// K(ai, bj) = ∫ λ ∂i Na ∂j Nb + μ ∂j Na ∂i Nb + μ δij ∇Na·∇Nb, for the upper triangle.
void ElementSystem::applyHookesLaw(const Matrix& products, int corners) {
  for (int a = 0; a < corners; ++a)
    for (int b = a; b < corners; ++b) {
      const auto product = [&](int i, int j) { return products[8 * i + a][8 * j + b]; };
      double trace = 0;
      for (int i = 0; i < unknowns_; ++i) trace += product(i, i);
      for (int i = 0; i < unknowns_; ++i)
        for (int j = 0; j < unknowns_; ++j)
          stiffness_[a * unknowns_ + i][b * unknowns_ + j] =
              lambda_ * product(i, j) + mu_ * (product(j, i) + (i == j ? trace : 0));
    }
}

}  // namespace RegionMG::Details
