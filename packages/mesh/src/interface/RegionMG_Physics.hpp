#ifndef REGIONMG_PHYSICS_HPP
#define REGIONMG_PHYSICS_HPP

#include <functional>

#include "RegionMG_Mesh.hpp"

namespace RegionMG {

/// An equation with constant coefficients. A boundary that is not fixed is free of flux or load.
struct Physics {
  enum class Equation { Poisson, Elasticity };

  Equation equation = Equation::Poisson;
  /// The source of -Δu in its first entry, or the body force.
  Point load = {1, 0, 0};
  double youngsModulus = 1;
  double poissonsRatio = 0.3;
  /// The unknowns at a fixed node, given its position. Empty: zero.
  std::function<Point(const Point&)> fixedValue;

  /// Isotropic elasticity (plane strain in two dimensions) under unit gravity down the last axis.
  static Physics elasticity(int dimension) {
    Physics physics;
    physics.equation = Equation::Elasticity;
    physics.load = dimension == 2 ? Point{0, -1, 0} : Point{0, 0, -1};
    return physics;
  }

  int unknownsPerNode(int dimension) const { return equation == Equation::Poisson ? 1 : dimension; }
};

}  // namespace RegionMG

#endif
