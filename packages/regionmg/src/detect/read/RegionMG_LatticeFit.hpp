#ifndef REGIONMG_LATTICEFIT_HPP
#define REGIONMG_LATTICEFIT_HPP

#include "RegionMG_LayerShape.hpp"

namespace RegionMG::Details {

/// Stacks layers of a shape from a place on, for as long as a few rows of each do not contradict
/// it. The volume is zero if they form no lattice, or a sheet where none is allowed.
OrderedLattice fitLattice(const RowProbe& probe, const LayerShape& shape, long long first,
                          bool allowSheet);

/// Where a lattice of that shape around the place `inside` would begin, at `from` or later.
std::optional<long long> findCorner(const RowProbe& probe, const LayerShape& shape,
                                    long long inside, long long from);

}  // namespace RegionMG::Details

#endif
