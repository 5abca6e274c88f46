#ifndef REGIONMG_GAUSSSEIDEL_HPP
#define REGIONMG_GAUSSSEIDEL_HPP

#include "RegionMG_Smoother.hpp"

namespace RegionMG::Details {

/// Aggregation needs more smoothing than stencil coarsening, so the default sweeps the skeleton
/// both ways for each sweep of the boxes.
enum class SkeletonPasses { OneWay, BothWays };

/// A forward sweep relaxes the inside of all boxes and then the skeleton; a backward one reverses
/// that. Each needs one sum over the copies of shared nodes and one message back.
std::unique_ptr<Smoother> makeGaussSeidel(const RegionMatrix& A, const SmootherSettings& settings,
                                          const Scope& scope, SkeletonPasses passes);

}  // namespace RegionMG::Details

#endif
