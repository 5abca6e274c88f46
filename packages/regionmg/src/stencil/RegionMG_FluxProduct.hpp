#ifndef REGIONMG_FLUXPRODUCT_HPP
#define REGIONMG_FLUXPRODUCT_HPP

#include "RegionMG_StencilProduct.hpp"

namespace RegionMG::Details {

/// The product of a scalar stencil of mixed precision with floats, computed in floats as
///   q_i = s_i p_i + sum over j of a_ij (p_j - p_i),   with s the row sums.
/// Its rounding error is small relative to the fluxes, even where p is far larger than its
/// differences.
class FluxProduct {
 public:
  /// A outlives it.
  explicit FluxProduct(const StencilMatrix& A);

  /// q = A p in the boxes. A symmetric 7-point row moves 24 bytes.
  Energy multiply(const ConstValues& p, const Values& q) const;

  std::size_t bytes() const { return rowSums_.bytes(); }

 private:
  const StencilMatrix& A_;
  Values rowSums_;  ///< Not set on repeated pencils.
};

}  // namespace RegionMG::Details

#endif
