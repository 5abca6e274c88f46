#ifndef REGIONMG_POLYNOMIAL_HPP
#define REGIONMG_POLYNOMIAL_HPP

#include "RegionMG_Smoother.hpp"

/// Smoothers that are polynomials in D^-1 A. They do not depend on how the mesh is cut.
namespace RegionMG::Details {

/// With `l1`, D is the sum of each row's magnitudes, which converges without damping.
std::unique_ptr<Smoother> makeJacobi(const RegionMatrix& A, const SmootherSettings& settings,
                                     const Scope& scope);

std::unique_ptr<Smoother> makeChebyshev(const RegionMatrix& A, const SmootherSettings& settings,
                                        const Scope& scope);

}  // namespace RegionMG::Details

#endif
