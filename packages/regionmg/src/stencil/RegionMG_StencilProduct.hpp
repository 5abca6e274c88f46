#ifndef REGIONMG_STENCILPRODUCT_HPP
#define REGIONMG_STENCILPRODUCT_HPP

#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {

/// r = b - A x in all boxes; r may be b. A symmetric 7-point row moves 44 bytes.
void stencilResidual(const StencilMatrix& A, const Values& b, const Values& x, const Values& r);

/// Some nodes of a grid, with the products that touch only their rows or their columns.
class SiteList {
 public:
  SiteList() = default;

  /// The sites are in ascending position.
  SiteList(const Grid& grid, const std::vector<Site>& sites);

  /// r = b - A x at the sites.
  void residual(const StencilMatrix& A, const Values& b, const Values& x, const Values& r) const;

  /// r -= A e, where e is x at the sites and zero elsewhere.
  void subtractColumns(const StencilMatrix& A, const Values& x, const Values& r) const;

  std::size_t bytes() const { return bytesOf(sites_) + bytesOf(firstOfBox_); }

 private:
  Array<Site> sites_;
  Array<int> firstOfBox_;
};

}  // namespace RegionMG::Details

#endif
