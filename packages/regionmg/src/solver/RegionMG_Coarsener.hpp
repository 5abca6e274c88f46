#ifndef REGIONMG_COARSENER_HPP
#define REGIONMG_COARSENER_HPP

#include "RegionMG_AlgebraicCoarsener.hpp"
#include "RegionMG_CoarseningSettings.hpp"
#include "RegionMG_Ssamg.hpp"
#include "RegionMG_StructMG.hpp"

namespace RegionMG::Details {

/// Makes each level from the one before: boxes by stencils while that pays, unstructured nodes
/// algebraically, and in the end everything algebraically.
class Coarsener {
 public:
  /// The modes are given at the places of the finest region vector.
  Coarsener(const SeamGraph& seams, NearNullSpace modes);

  /// Call it with each level in turn, from the finest. Collective.
  CoarseLevel coarsen(const RegionMatrix& A, LevelFacts facts, const CoarseningSettings& settings);

 private:
  CoarseLevel keepBoxes(const RegionMatrix& A, StructuredTransfer boxes,
                        const CoarseningSettings& settings, LevelPlan plan);

  LayerState layers_;
  SsamgMetric metric_;
  bool coupledSeams_ = false;
  bool plain_ = false;  ///< No level is worth a second visit.
  NearNullSpace modes_;
  AlgebraicCoarsener algebraic_;
};

}  // namespace RegionMG::Details

#endif
