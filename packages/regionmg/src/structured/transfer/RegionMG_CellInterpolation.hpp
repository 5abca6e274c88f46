#ifndef REGIONMG_CELLINTERPOLATION_HPP
#define REGIONMG_CELLINTERPOLATION_HPP

#include "RegionMG_StencilInterpolation.hpp"
#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {

/// Linear interpolation between the centres of coarse cells, which are the pieces of the constant
/// rule: 64 points in 3D. A seam takes from the seam alone. It stores no weights.
///
/// Its transpose would widen the coarse stencil to 125 points, so it goes with the constant rule's
/// 8-point restriction R, and the cycle is not symmetric.
class CellInterpolation {
 public:
  CellInterpolation(Coarsening coarsening, int equations);

  /// fine += P coarse
  void prolongAndAdd(const ConstValues& coarse, const Values& fine) const;

  /// R A P in each box.
  StencilMatrix galerkinProduct(const StencilMatrix& A) const;

  /// Like StencilInterpolation::rowsAt.
  std::vector<StencilInterpolation::Entry> rowsAt(const std::vector<Site>& sites) const;

 private:
  Coarsening coarsening_;
  int equations_;
};

}  // namespace RegionMG::Details

#endif
