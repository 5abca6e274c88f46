#ifndef REGIONMG_LATTICESEARCH_HPP
#define REGIONMG_LATTICESEARCH_HPP

#include "RegionMG_RowProbe.hpp"

namespace RegionMG::Details {

/// Reads a probe's places, from the first on, as lattices numbered one after another with perhaps
/// other rows between them.
class LatticeSearch {
 public:
  explicit LatticeSearch(const RowProbe& probe) : probe_(probe) {}

  /// Goes on until it has `most` lattices, or finds no more.
  void advance(std::size_t most);

  const RowProbe& probe() const { return probe_; }
  const std::vector<OrderedLattice>& lattices() const { return lattices_; }

  /// The nodes in lattices that are not sheets.
  long long solidNodes() const;

 private:
  OrderedLattice findNext() const;

  RowProbe probe_;
  std::vector<OrderedLattice> lattices_;
  long long next_ = 0;
};

}  // namespace RegionMG::Details

#endif
