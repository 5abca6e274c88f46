#ifndef REGIONMG_STENCILFILL_HPP
#define REGIONMG_STENCILFILL_HPP

#include "RegionMG_NodeIndex.hpp"
#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {

struct FillSource {
  const CompositeRows& rows;
  const Placement& placement;
  const NodeIndex& index;
  double scale;
};

/// The slots that are common in a sample of the boxes' rows. Entries in others go to U.
Shape sampleSlots(const FillSource& source);

/// One bit each. With either of the first two, the format cannot hold the matrix.
enum FillFinding : unsigned { notSymmetric = 1, outOfFloatRange = 2, entriesRounded = 4 };

/// Writes scale * A into the stencils, in one pass over the rows, and lists the entries that do
/// not fit. `shares` comes from the RowRouter. It stops early if the format cannot hold A.
unsigned fillStencils(const FillSource& source, const std::vector<double>& shares,
                      const StencilMatrix& stencil, std::vector<Leftover>& leftovers);

}  // namespace RegionMG::Details

#endif
