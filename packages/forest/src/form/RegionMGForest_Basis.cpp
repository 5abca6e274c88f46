#include "RegionMGForest_Basis.hpp"

#include <cmath>

namespace RegionMG::Details::Adaptive {
namespace {

/// A value and its slopes, from N x N x layers nodal values and the polynomials along each axis.
template <int N>
std::pair<double, Point> contracted(const double* u, int stride, int layers, const Tensor& value,
                                    const Tensor& slope) {
  double sum = 0;
  Point slopes{};
  for (int k = 0; k < layers; ++k) {
    Point layer{};
    for (int j = 0; j < N; ++j) {
      double line = 0;
      double along = 0;
      for (int i = 0; i < N; ++i, u += stride) {
        line += value[0][i] * *u;
        along += slope[0][i] * *u;
      }
      layer = {layer[0] + value[1][j] * along, layer[1] + slope[1][j] * line,
               layer[2] + value[1][j] * line};
    }
    sum += value[2][k] * layer[2];
    slopes = {slopes[0] + value[2][k] * layer[0], slopes[1] + value[2][k] * layer[1],
              slopes[2] + slope[2][k] * layer[2]};
  }
  return {sum, slopes};
}

}  // namespace

Rule Rule::gauss(int count, int axes) {
  // On [-1, 1].
  std::vector<double> x = {-1 / std::sqrt(3.0), 1 / std::sqrt(3.0)};
  std::vector<double> w = {1, 1};
  if (count == 3) {
    x = {-std::sqrt(0.6), 0, std::sqrt(0.6)};
    w = {5.0 / 9, 8.0 / 9, 5.0 / 9};
  } else if (count == 4) {
    const double near = std::sqrt((3 - 2 * std::sqrt(1.2)) / 7);
    const double far = std::sqrt((3 + 2 * std::sqrt(1.2)) / 7);
    const double heavy = (18 + std::sqrt(30.0)) / 36;
    x = {-far, -near, near, far};
    w = {1 - heavy, heavy, heavy, 1 - heavy};
  }
  Rule rule;
  for (int q = 0; q < power(count, axes); ++q) {
    Point& point = rule.points.emplace_back();
    double& weight = rule.weights.emplace_back(1);
    for (int a = 0; a < axes; ++a) {
      point[a] = (1 + x[digitsOf(q, count)[a]]) / 2;
      weight *= w[digitsOf(q, count)[a]] / 2;
    }
  }
  return rule;
}

double lagrangeSlope(const std::vector<Point>& through, int count, int i, double t) {
  double sum = 0;
  for (int skipped = 0; skipped < count; ++skipped) {
    if (skipped == i) continue;
    double term = 1;
    for (int j = 0; j < count; ++j)
      if (j != i) term *= (j == skipped ? 1 : t - through[j][0]) / (through[i][0] - through[j][0]);
    sum += term;
  }
  return sum;
}

Basis::Basis(int dimension, int degree) : dimension_(dimension), n_(degree + 1) {
  for (int node = 0; node < power(n_, dimension); ++node) {
    const Triple d = digitsOf(node, n_);
    nodes_.push_back({1.0 * d[0] / degree, 1.0 * d[1] / degree, 1.0 * d[2] / degree});
  }
}

double Basis::value(int node, const Point& at) const {
  double product = 1;
  for (int a = 0; a < dimension_; ++a, node /= n_) product *= values(at[a])[node % n_];
  return product;
}

Point Basis::slope(int node, const Point& at) const {
  Point result = {1, 1, dimension_ - 2.0};
  for (int a = 0; a < dimension_; ++a, node /= n_)
    for (int b = 0; b < dimension_; ++b)
      result[b] *= (a == b ? slopes(at[a]) : values(at[a]))[node % n_];
  return result;
}

Jet Basis::evaluate(const double* nodal, int components, const Point& at,
                    const Tensor& inverse) const {
  const bool solid = dimension_ == 3;
  const Tensor value = {values(at[0]), values(at[1]), solid ? values(at[2]) : Point{1, 0, 0}};
  const Tensor slope = {slopes(at[0]), slopes(at[1]), solid ? slopes(at[2]) : Point{}};
  const auto contract = n_ == 2 ? contracted<2> : contracted<3>;
  Jet jet{};
  for (int c = 0; c < components; ++c) {
    const auto [own, local] = contract(nodal + c, components, solid ? n_ : 1, value, slope);
    jet.value[c] = own;
    jet.gradient[c] = inSpace(local, inverse);
  }
  return jet;
}

}  // namespace RegionMG::Details::Adaptive
