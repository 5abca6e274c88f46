#include "RegionMG_Triangle.hpp"

#include <cmath>
#include <random>
#include <utility>

namespace RegionMG::Details {
namespace {

/// next = D^-1 (b - N x), where S = D + N.
template <class Coef>
void jacobiKernel(const DeviceCsr::View<Coef>& N, int rows, const double* inverse, const double* b,
                  const double* x, double* next) {
  Kokkos::parallel_for(
      "RMG::triJacobi", Range(0, rows),
      KOKKOS_LAMBDA(int row) { next[row] = inverse[row] * (b[row] - N.times(row, x)); });
}

/// The same in place, in the order in which each row finds its columns done.
template <class Coef>
void substitutionKernel(const DeviceCsr::View<Coef>& N, int rows, bool lower, const double* inverse,
                        const double* b, double* x) {
  Kokkos::parallel_for(
      "RMG::triSolve", Range(0, 1), KOKKOS_LAMBDA(int) {
        for (int n = 0; n < rows; ++n) {
          const int row = lower ? n : rows - 1 - n;
          x[row] = inverse[row] * (b[row] - N.times(row, x));
        }
      });
}

/// Without overflow or underflow in the squares.
template <class Numbers>
double euclideanNorm(const Numbers& values) {
  double largest = std::numeric_limits<double>::min();
  for (const double value : values) largest = std::max(largest, std::abs(value));
  double squares = 0;
  for (const double value : values) squares += (value / largest) * (value / largest);
  return largest * std::sqrt(squares);
}

std::vector<double> reciprocals(std::vector<double> values) {
  for (double& value : values) value = 1 / value;
  return values;
}

}  // namespace

Triangle::Triangle(bool isLower, Csr offDiagonal, std::vector<double> onDiagonal)
    : lower(isLower),
      strict(std::move(offDiagonal)),
      diagonal(std::move(onDiagonal)),
      rowScale(diagonal.size(), 1),
      columnScale(diagonal.size(), 1) {}

// Each pass at least halves the logarithms of the norms, so the limit covers any double.
void Triangle::equilibrate() {
  constexpr double tolerance = 1e-6;
  constexpr int mostPasses = 40;
  const int n = size();
  std::vector<double> ofRow(n, 1);
  std::vector<double> ofColumn(n, 1);
  std::vector<double> columnNorm(n);
  for (int pass = 0; pass < mostPasses; ++pass) {
    // Applies the last pass's factors, and leaves the new norms of the rows in their place.
    std::fill(columnNorm.begin(), columnNorm.end(), 0);
    for (int row = 0; row < n; ++row) {
      const double factor = ofRow[row];
      rowScale[row] *= factor;
      columnScale[row] *= ofColumn[row];
      double norm = std::abs(diagonal[row] = diagonal[row] * factor * ofColumn[row]);
      columnNorm[row] = std::max(columnNorm[row], norm);
      for (std::size_t e = strict.start[row]; e < strict.start[row + 1]; ++e) {
        const int column = strict.column[e];
        const double size = std::abs(strict.value[e] = strict.value[e] * factor * ofColumn[column]);
        norm = std::max(norm, size);
        columnNorm[column] = std::max(columnNorm[column], size);
      }
      ofRow[row] = norm;
    }
    double worst = 0;
    for (int i = 0; i < n; ++i) {
      worst = std::max({worst, std::abs(ofRow[i] - 1), std::abs(columnNorm[i] - 1)});
      ofRow[i] = 1 / std::sqrt(ofRow[i]);
      ofColumn[i] = 1 / std::sqrt(columnNorm[i]);
    }
    if (worst <= tolerance) return;
  }
}

double Triangle::departure() const { return euclideanNorm(strict.value); }

// A sweep takes S's residual r to -N D^-1 r, and S's residual is R times T's.
double Triangle::jacobiReduction(int sweeps, const std::vector<double>& units) const {
  const int n = size();
  std::minstd_rand random(1);
  std::vector<double> r(n);
  std::vector<double> change(n);
  for (int i = 0; i < n; ++i) r[i] = (random() % 2 == 0 ? 1 : -1) * units[i] * rowScale[i];
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (int i = 0; i < n; ++i) change[i] = r[i] / diagonal[i];
    for (int i = 0; i < n; ++i) {
      r[i] = 0;
      for (std::size_t e = strict.start[i]; e < strict.start[i + 1]; ++e)
        r[i] -= strict.value[e] * change[strict.column[e]];
    }
  }
  for (int i = 0; i < n; ++i) r[i] /= units[i] * rowScale[i];
  return euclideanNorm(r) / std::sqrt(std::max(n, 1));
}

Triangle Triangle::transposed() const {
  Triangle result(!lower, Details::transposed(strict, size()), diagonal);
  result.rowScale = columnScale;
  result.columnScale = rowScale;
  return result;
}

TriangularSolver::TriangularSolver(const Triangle& T, int sweeps, std::size_t couplingBytes)
    : lower_(T.lower),
      sweeps_(sweeps),
      strict_(T.strict, couplingBytes),
      couplingBytes_(couplingBytes),
      inverseDiagonal_(reciprocals(T.diagonal), sizeof(double)),
      rowScale_(T.rowScale, sizeof(double)),
      columnScale_(T.columnScale, sizeof(double)) {}

void TriangularSolver::solve(const Values& b, const Values& work) const {
  const int rows = static_cast<int>(b.size());
  if (rows == 0) return;
  Values x = work.part(0, rows);
  Values next = work.part(rows, rows);
  scaleAndAdd(b, 0, 1, rowScale_, b);
  withType(couplingBytes_, [&](auto coef) {
    const auto N = strict_.view<decltype(coef)>();
    const double* inverse = inverseDiagonal_.as<double>();
    if (sweeps_ == direct)
      return substitutionKernel(N, rows, lower_, inverse, b.as<double>(), x.as<double>());
    scaleAndAdd(x, 0, 1, inverseDiagonal_, b);
    for (int sweep = 1; sweep < sweeps_; ++sweep) {
      jacobiKernel(N, rows, inverse, b.as<double>(), x.as<double>(), next.as<double>());
      std::swap(x, next);
    }
  });
  scaleAndAdd(b, 0, 1, columnScale_, x);
}

std::size_t TriangularSolver::bytes() const {
  return strict_.bytes() + inverseDiagonal_.bytes() + rowScale_.bytes() + columnScale_.bytes();
}

}  // namespace RegionMG::Details
