#include "RegionMG_Spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "RegionMG_Entrywise.hpp"

namespace RegionMG::Details {
namespace {

/// Relative to the largest eigenvalue, anything below this may be the rounding of floats.
constexpr double noise = 1e-4;

/// Lanczos's estimate stays good while M differs from its adjoint by less than this share.
constexpr double toleratedAsymmetry = 1e-2;

template <class T>
void scaleKernel(T* x, double factor, std::size_t size) {
  forEachEntry(
      "RMG::rescale", size, KOKKOS_LAMBDA(std::size_t i) { x[i] = static_cast<T>(factor * x[i]); });
}

void scale(Values& x, double factor) {
  withType(x.elementBytes(),
           [&](auto real) { scaleKernel(x.as<decltype(real)>(), factor, x.size()); });
}
void subtract(Values& y, double factor, const Values& x) { add(y, x, -factor); }
Values zerosLike(const Values& x) { return {x.size(), x.elementBytes()}; }

using HostVector = std::vector<double>;

void scale(HostVector& x, double factor) {
  for (double& entry : x) entry *= factor;
}
void subtract(HostVector& y, double factor, const HostVector& x) {
  for (std::size_t i = 0; i < y.size(); ++i) y[i] -= factor * x[i];
}
HostVector zerosLike(const HostVector& x) { return HostVector(x.size()); }

/// Lanczos's symmetric tridiagonal matrix. Entry i of `below` is in row i, and the first is zero.
struct Tridiagonal {
  std::vector<double> diagonal;
  std::vector<double> below;

  /// The largest eigenvalue of this matrix times `sign`, by bisection on the signs of the pivots.
  double largest(double sign) const {
    double high = 0;
    for (std::size_t i = 0; i < diagonal.size(); ++i) high += std::abs(diagonal[i]) + below[i];
    double low = -high;
    for (int halving = 0; halving < 60; ++halving) {
      const double middle = (low + high) / 2;
      double pivot = 1;
      for (std::size_t i = 0; i < diagonal.size() && pivot > 0; ++i)
        pivot = middle - sign * diagonal[i] - below[i] * below[i] / pivot;
      (pivot > 0 ? high : low) = middle;
    }
    return high;
  }
};

/// v has norm 1. Returns nothing, and leaves v as it was, if M is not self-adjoint.
template <class Vector>
std::optional<Spectrum> byLanczos(const SpectrumProblem<Vector>& M, Vector& v, Vector& w,
                                  int steps) {
  Vector previous = zerosLike(v);
  Tridiagonal T;
  double beta = 0;
  for (int k = 0; k < steps; ++k) {
    M.apply(v, w);
    const double alpha = M.inner(v, w);
    // beta is (v, M previous), so this compares M with its adjoint.
    if (k == 1 && !(std::abs(M.inner(previous, w) - beta) <=
                    toleratedAsymmetry * (std::abs(T.diagonal[0]) + beta))) {
      std::swap(v, previous);
      return std::nullopt;
    }
    T.diagonal.push_back(alpha);
    T.below.push_back(beta);
    if (k + 1 == steps) break;
    subtract(w, alpha, v);
    subtract(w, beta, previous);
    beta = std::sqrt(M.inner(w, w));
    if (!(beta > noise * std::abs(alpha))) break;
    scale(w, 1 / beta);
    std::swap(previous, v);
    std::swap(v, w);
  }
  const double highest = T.largest(1);
  const double lowest = -T.largest(-1);
  return Spectrum{std::max(highest, -lowest), !(lowest >= -noise * highest), true};
}

/// v has norm 1.
template <class Vector>
Spectrum byPowerIteration(const SpectrumProblem<Vector>& M, Vector& v, Vector& w, int steps) {
  double growth = 1;
  for (int k = 0; k < steps && growth > 0; ++k) {
    scale(v, 1 / growth);
    M.apply(v, w);
    growth = std::sqrt(M.inner(w, w));
    std::swap(v, w);
  }
  return {growth};
}

template <class Vector>
Spectrum estimate(const SpectrumProblem<Vector>& M, Vector& v, int steps) {
  const double norm = std::sqrt(M.inner(v, v));
  if (norm == 0) return {};
  scale(v, 1 / norm);
  Vector w = zerosLike(v);
  if (M.mayBeSelfAdjoint)
    if (const std::optional<Spectrum> spectrum = byLanczos(M, v, w, steps)) return *spectrum;
  return byPowerIteration(M, v, w, steps);
}

}  // namespace

Spectrum estimateSpectrum(const SpectrumProblem<Values>& M, Values start, int steps) {
  return estimate(M, start, steps);
}

Spectrum estimateSpectrum(const SpectrumProblem<HostVector>& M, HostVector start, int steps) {
  return estimate(M, start, steps);
}

}  // namespace RegionMG::Details
