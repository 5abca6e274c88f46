#ifndef REGIONMG_SITELIST_HPP
#define REGIONMG_SITELIST_HPP

#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {

/// Some nodes of a grid, with the products that touch only their rows or their columns.
class SiteList {
 public:
  SiteList() = default;

  /// The sites are in ascending position.
  SiteList(const StencilMatrix& A, const std::vector<Site>& sites);

  /// r = b - A x at the sites.
  void residual(const StencilMatrix& A, const ConstValues& b, const ConstValues& x,
                const Values& r) const;

  /// r -= A e, where e is x at the sites and zero elsewhere.
  void subtractColumns(const StencilMatrix& A, const ConstValues& x, const Values& r) const;

  std::size_t bytes() const { return bytesOf(strips_) + bytesOf(firstOfBox_) + lone_.bytes(); }

  /// Sites that follow each other along a pencil.
  struct Strip {
    Site first;
    int count;
    int lone;  ///< For a strip of one site, the index of its copied couplings; else -1.
  };

 private:
  Array<Strip> strips_;
  Array<int> firstOfBox_;
  /// A site on a face across the pencils would read a cache line for each coupling, so it keeps a
  /// copy of them: those of its row and then, unless A is symmetric, those of its column.
  Values lone_;
};

}  // namespace RegionMG::Details

#endif
