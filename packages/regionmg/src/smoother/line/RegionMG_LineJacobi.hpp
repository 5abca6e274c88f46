#ifndef REGIONMG_LINEJACOBI_HPP
#define REGIONMG_LINEJACOBI_HPP

#include "RegionMG_Smoother.hpp"

namespace RegionMG::Details {

/// x += damping T^-1 (b - A x), where T holds the couplings along whole lines, across seams too.
/// An unstructured unknown is a line of its own.
std::unique_ptr<Smoother> makeLineJacobi(const RegionMatrix& A, const SmootherSettings& settings,
                                         const Scope& scope);

}  // namespace RegionMG::Details

#endif
