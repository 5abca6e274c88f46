#ifndef REGIONMGFOREST_FORM_HPP
#define REGIONMGFOREST_FORM_HPP

#include <cmath>

#include "RegionMGForest_Basis.hpp"
#include "RegionMGForest_Leaves.hpp"
#include "RegionMG_ForestProblem.hpp"

namespace RegionMG::Details::Adaptive {

/// Laplace's κ is mu.
struct Material {
  double mu;
  double lambda;
};

/// Where discontinuous elements meet: two cells of one level, or one at a fixed side.
struct Face {
  std::array<CellSide, 2> sides;  ///< At the boundary, the same twice.
  bool boundary;
};

/// A quadrature point of a face. With [u] = u₀ - u₁ and σ the sum over both sides, it adds
/// penalty [u]·[v] - σ(u) normal·[v] - σ(v) normal·[u] to the form.
struct FacePoint {
  std::array<Tensor, 2> inverse;
  std::array<Material, 2> material;  ///< Times each side's share of the mean.
  Point normal;                      ///< Out of the first side, as long as the point's area.
  double penalty;
};

/// A point of one side of one cell.
struct SidePoint {
  Metric metric;
  Point normal;      ///< Outward, of length one.
  double area;       ///< The side's Jacobian.
  double closeness;  ///< One over the cell's depth behind the side.

  /// On the low or the high side of one of the metric's axes.
  static SidePoint at(const Metric& metric, int axis, bool high) {
    const Point& gradient = metric.inverse[axis];
    const double closeness = std::sqrt(inner(gradient, gradient));
    const double factor = (high ? 1 : -1) / closeness;
    return {metric,
            {factor * gradient[0], factor * gradient[1], factor * gradient[2]},
            metric.volume * closeness,
            closeness};
  }
};

/// A problem on some trees, point by point.
class Form {
 public:
  /// Collective; throws InputError.
  Form(const Leaves& leaves, ForestProblem problem);

  const ForestProblem& problem() const { return problem_; }
  const Trees& trees() const { return *trees_; }
  const Geometry& geometry() const { return trees_->geometry(); }
  const Basis& basis() const { return basis_; }
  int dimension() const { return basis_.dimension(); }
  int components() const { return components_; }
  const Rule& cellRule() const { return cellRule_; }
  const Rule& sideRule() const { return sideRule_; }

  /// For a canonical key.
  bool isFixed(const Key& key) const { return fixed_[trees_->globalPart(key)] != 0; }

  /// For a side at the boundary.
  bool isFixed(const CellSide& side) const;
  int sideId(const CellSide& side) const {
    return trees_->sideId(side.cell.corner.tree, side.side(dimension()));
  }

  /// A value that cannot be used is noted for requireSoundCoefficients.
  Material materialAt(const Point& position) const {
    Material material{problem_.coefficient ? problem_.coefficient(position) : 1, 0};
    if (components_ > 1) material.lambda = problem_.lambda ? problem_.lambda(position) : 1;
    if (!(material.mu > 0 && material.lambda >= 0 && material.mu + material.lambda < 1e300))
      noteUnsound(material, position);
    return material;
  }

  /// Where a side's coefficients are taken, since they may jump there: in the cell's coordinates, a
  /// billionth inside it, but enough of the tree to survive rounding.
  Point behind(const CellSide& side, Point local) const {
    local[dimension() - 1] = std::max(0x1p-30, 0x1p-40 * (1 << side.cell.level));
    return side.inCell(local, 1.0);
  }

  /// Collective; throws InputError.
  void requireSoundCoefficients() const { comm_.throwIfAny(fault_); }

  Tensor stress(const Material& m, const Tensor& gradient) const {
    const Point& first = gradient[0];
    if (components_ == 1) return {{{m.mu * first[0], m.mu * first[1], m.mu * first[2]}}};
    Tensor result{};
    for (int c = 0; c < components_; ++c) {
      for (int i = 0; i < components_; ++i) result[c][i] = m.mu * (gradient[c][i] + gradient[i][c]);
      result[c][c] += m.lambda * (gradient[0][0] + gradient[1][1] + gradient[2][2]);
    }
    return result;
  }

  SidePoint sidePoint(const CellSide& side, const Point& local) const {
    return SidePoint::at(geometry().at(side, local), dimension() - 1, false);
  }
  FacePoint facePoint(const Face& face, int q) const;

  /// The size of the matrix's entries on the coarse mesh, as a power of two.
  double unit() const;

 private:
  void fixSides();
  void noteUnsound(const Material& material, const Point& position) const;

  Communicator comm_;
  ForestProblem problem_;
  std::shared_ptr<const Trees> trees_;
  Basis basis_;
  int components_;
  Rule cellRule_;
  Rule sideRule_;
  std::vector<char> fixed_;  ///< By part of a tree.
  mutable std::string fault_;
};

}  // namespace RegionMG::Details::Adaptive

#endif
