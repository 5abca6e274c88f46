#ifndef REGIONMG_PRECISION_HPP
#define REGIONMG_PRECISION_HPP

#include <cstddef>

namespace RegionMG::Details {

/// Kernels have two number types: Coef holds couplings, weights and inverse diagonals, and Real
/// holds vectors and diagonals. In mixed precision, Coef is float and Real is double.
enum class Precision { Mixed, Full, Single };

constexpr std::size_t coefBytes(Precision precision) {
  return precision == Precision::Full ? sizeof(double) : sizeof(float);
}

constexpr std::size_t realBytes(Precision precision) {
  return precision == Precision::Single ? sizeof(float) : sizeof(double);
}

/// The precision of the kernels for vectors with entries of the given size. A mixed hierarchy takes
/// both floats and doubles.
constexpr Precision precisionFor(Precision stored, std::size_t vectorBytes) {
  return stored == Precision::Mixed && vectorBytes == sizeof(float) ? Precision::Single : stored;
}

/// A coarse diagonal this small relative to the fine one is rounding error: the node is all that is
/// left of a piece without a Dirichlet condition.
constexpr double roundingNoise(Precision precision) {
  return precision == Precision::Single ? 1e-5 : 1e-11;
}

/// A pivot this small relative to its diagonal entry marks the end of a line without a Dirichlet
/// condition.
constexpr double pivotNoise(Precision precision) {
  return precision == Precision::Single ? 1e-6 : 1e-12;
}

/// Calls f(Coef{}, Real{}). Only kernels are templates; the classes above them are not.
template <class F>
void withTypes(Precision precision, const F& f) {
  if (precision == Precision::Mixed) return f(float{}, double{});
  if (precision == Precision::Full) return f(double{}, double{});
  f(float{}, float{});
}

/// Calls f(float{}) or f(double{}), whichever has the given size.
template <class F>
void withType(std::size_t bytes, const F& f) {
  if (bytes == sizeof(float)) return f(float{});
  f(double{});
}

}  // namespace RegionMG::Details

#endif
