#ifndef REGIONMG_FORESTPROBLEM_HPP
#define REGIONMG_FORESTPROBLEM_HPP

#include "RegionMG_CoarseMesh.hpp"

namespace RegionMG {

/// -div σ(u) = f, and its finite elements. Laplace has σ = κ ∇u, and uses the first entry of each
/// vector. Elasticity has σ = μ (∇u + ∇uᵀ) + λ div u I, with plane strain in two dimensions.
struct ForestProblem {
  enum class Equation { Laplace, Elasticity };
  using Scalar = std::function<double(const Point&)>;
  using Vector = std::function<Point(const Point&)>;

  Equation equation = Equation::Laplace;
  int degree = 2;              ///< 1 or 2.
  bool discontinuous = false;  ///< The symmetric interior penalty method.
  /// Jumps are weighted by penalty (degree + 1)² k / h, and twice that on fixed sides; k is κ, or
  /// λ + 2 μ.
  double penalty = 1;

  Scalar coefficient;  ///< κ or μ, positive. Empty: one.
  Scalar lambda;       ///< λ, not negative. Empty: one.
  Vector load;         ///< f. Empty: zero.

  /// Whether u is given on a boundary side of the coarse mesh. Empty: on all.
  std::function<bool(const Point& centre, int sideId)> isFixed;
  Vector fixedValue;  ///< u there. Empty: zero.
  /// σ n on the other sides. Empty: zero.
  std::function<Point(const Point&, int sideId)> traction;
};

}  // namespace RegionMG

#endif
