#ifndef REGIONMG_COARSENER_HPP
#define REGIONMG_COARSENER_HPP

#include "RegionMG_CoarseningSettings.hpp"
#include "RegionMG_LayerState.hpp"
#include "RegionMG_NearNullSpace.hpp"
#include "RegionMG_Transfer.hpp"

namespace RegionMG::Details {

struct CoarseLevel {
  std::unique_ptr<RegionMatrix> matrix;  ///< Null if the level cannot be coarsened.
  std::unique_ptr<Transfer> transfer;
  std::string method;
  std::string note;  ///< Why boxes were given up, if they were.
};

/// Makes each level from the one before: boxes by stencils while that pays, unstructured nodes by
/// aggregation, and in the end everything by aggregation.
class Coarsener {
 public:
  /// The modes are given at the places of the finest region vector.
  Coarsener(const SeamGraph& seams, NearNullSpace modes);

  /// Call it with each level in turn, from the finest. Collective.
  CoarseLevel coarsen(const RegionMatrix& A, int level, const CoarseningSettings& settings);

 private:
  CoarseLevel keepBoxes(const RegionMatrix& A, StencilInterpolation P,
                        const CoarseningSettings& settings);
  CoarseLevel aggregateAll(const RegionMatrix& A, const CoarseningSettings& settings);
  CoarseLevel askFactory(const RegionMatrix& A, const CoarseningSettings& settings);

  LayerState layers_;
  NearNullSpace modes_;
  long long group_ = 1;  ///< One rank in this many holds rows.
};

}  // namespace RegionMG::Details

#endif
