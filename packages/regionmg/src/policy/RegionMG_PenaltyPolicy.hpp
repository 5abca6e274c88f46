#ifndef REGIONMG_PENALTYPOLICY_HPP
#define REGIONMG_PENALTYPOLICY_HPP

#include <cmath>
#include <limits>

/// When a solver takes penalty rows out of a system. A penalty row fixes its unknown near
/// b / diagonal, and its entry of b can hide all others from a norm.
namespace RegionMG::Details::Penalty {

/// A penalty row's diagonal is more than this many times its other magnitudes together. A weaker
/// penalty costs a tolerance three digits at most.
constexpr double dominance = 1e3;

/// Whether they are taken out, given the largest entries of b with them and without. Short of that
/// the tolerance stays relative to b, as the user stated it.
inline bool swamps(double whole, double reduced) { return whole > dominance * reduced; }

/// A penalty row's residual, or zero if it is no more than the rounding of that row's b.
inline double aboveRounding(double residual, double b) {
  constexpr double rounding = 8 * std::numeric_limits<double>::epsilon();
  return std::abs(residual) <= rounding * std::abs(b) ? 0 : residual;
}

}  // namespace RegionMG::Details::Penalty

#endif
