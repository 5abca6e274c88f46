#ifndef DENSE_HPP
#define DENSE_HPP

#include <cmath>
#include <utility>

#include "Model.hpp"

/// Dense matrices, for oracles.
namespace RegionMG::Test {

using Dense = std::vector<Vector>;

/// The entries of a model for which keep(row, column) holds.
template <class Keep>
Dense denseOf(const Model& model, const Keep& keep) {
  Dense A(model.size(), Vector(model.size()));
  for (int row = 0; row < model.size(); ++row)
    for (const auto& [column, value] : model.rows[row])
      if (keep(row, column)) A[row][column] = value;
  return A;
}

/// Gaussian elimination with row pivoting.
inline Vector solveDense(Dense A, Vector b) {
  const std::size_t n = b.size();
  for (std::size_t p = 0; p < n; ++p) {
    std::size_t best = p;
    for (std::size_t r = p; r < n; ++r) best = std::abs(A[r][p]) > std::abs(A[best][p]) ? r : best;
    std::swap(A[p], A[best]);
    std::swap(b[p], b[best]);
    for (std::size_t r = p + 1; r < n; ++r) {
      const double factor = A[r][p] / A[p][p];
      for (std::size_t c = p; c < n && factor != 0; ++c) A[r][c] -= factor * A[p][c];
      b[r] -= factor * b[p];
    }
  }
  for (std::size_t p = n; p-- > 0;) {
    for (std::size_t c = p + 1; c < n; ++c) b[p] -= A[p][c] * b[c];
    b[p] /= A[p][p];
  }
  return b;
}

}  // namespace RegionMG::Test

#endif
