#ifndef REGIONMG_ELEMENTSYSTEM_HPP
#define REGIONMG_ELEMENTSYSTEM_HPP

#include <array>
#include <vector>

#include "RegionMG_Physics.hpp"

namespace RegionMG::Details {

/// The stiffness matrix of one cell, and the integrals of its shape functions.
class ElementSystem {
 public:
  ElementSystem(const Physics& physics, int dimension);

  /// Throws InputError if the cell is inverted.
  void compute(const Element& cell, const std::vector<Point>& points);

  /// Couples unknown i of corner a to unknown j of corner b. Exactly symmetric.
  double stiffness(int a, int i, int b, int j) const {
    return stiffness_[a * unknowns_ + i][b * unknowns_ + j];
  }
  double integral(int corner) const { return integrals_[corner]; }

 private:
  using Matrix = std::array<std::array<double, 24>, 24>;

  /// Is the cell a translate of the last one computed? Remembers it if not.
  bool repeatsLast(const Element& cell, const std::vector<Point>& points);
  void applyHookesLaw(const Matrix& products, int corners);

  int dimension_;
  int unknowns_;
  double lambda_;
  double mu_;

  ElementType lastType_ = ElementType::Hex8;
  std::array<Point, 8> lastOffsets_{};
  Matrix stiffness_{};
  std::array<double, 8> integrals_{};
};

}  // namespace RegionMG::Details

#endif
