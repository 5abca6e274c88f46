#ifndef REGIONMG_STRUCTMG_HPP
#define REGIONMG_STRUCTMG_HPP

#include "RegionMG_CoarseningSettings.hpp"
#include "RegionMG_LayerState.hpp"
#include "RegionMG_RegionMatrix.hpp"
#include "RegionMG_StencilInterpolation.hpp"

namespace RegionMG::Details {

struct StructuredTransfer {
  std::optional<StencilInterpolation> P;  ///< Empty if the level should go algebraic.
  std::string description;                ///< What was done, or why nothing was.
};

/// Asks each box's factory how to coarsen, settles that across seams, and computes the weights.
/// Collective.
StructuredTransfer coarsenBoxes(const RegionMatrix& A, int level,
                                const CoarseningSettings& settings, LayerState& layers);

/// The coarse copies of shared nodes that are not primary. Collective.
std::vector<Secondary> coarseSecondaries(const Skeleton& fine, const Coarsening& coarsening);

}  // namespace RegionMG::Details

#endif
