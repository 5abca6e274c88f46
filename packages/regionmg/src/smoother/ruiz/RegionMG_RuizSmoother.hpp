#ifndef REGIONMG_RUIZSMOOTHER_HPP
#define REGIONMG_RUIZSMOOTHER_HPP

#include "RegionMG_Smoother.hpp"

namespace RegionMG::Details {

/// Incomplete factors of each rank's assembled rows within the scope, Ruiz-scaled and applied by
/// Jacobi sweeps or by substitution. Collective.
std::unique_ptr<Smoother> makeRuizIlut(const RegionMatrix& A, const SmootherSettings& settings,
                                       const Scope& scope);

}  // namespace RegionMG::Details

#endif
