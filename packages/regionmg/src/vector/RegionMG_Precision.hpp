#ifndef REGIONMG_PRECISION_HPP
#define REGIONMG_PRECISION_HPP

#include <cstddef>

namespace RegionMG::Details {

/// Coef holds couplings, weights and inverse diagonals; Real holds vectors and diagonals.
enum class Precision { Mixed, Full, Single };

constexpr std::size_t coefBytes(Precision precision) {
  return precision == Precision::Full ? sizeof(double) : sizeof(float);
}

constexpr std::size_t realBytes(Precision precision) {
  return precision == Precision::Single ? sizeof(float) : sizeof(double);
}

/// The kernels for vectors of so many bytes an entry. A mixed hierarchy takes either kind.
constexpr Precision precisionFor(Precision stored, std::size_t vectorBytes) {
  return stored == Precision::Mixed && vectorBytes == sizeof(float) ? Precision::Single : stored;
}

/// A coarse diagonal this small beside the fine one is rounding: the node is all that is left of a
/// piece without a Dirichlet condition.
constexpr double roundingNoise(Precision precision) {
  return precision == Precision::Single ? 1e-5 : 1e-11;
}

/// A pivot this small beside its diagonal entry is the end of a line without a Dirichlet condition.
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
