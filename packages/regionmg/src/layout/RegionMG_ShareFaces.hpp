#ifndef REGIONMG_SHAREFACES_HPP
#define REGIONMG_SHAREFACES_HPP

#include <functional>

#include "RegionMG_Composite.hpp"

namespace RegionMG::Details {

/// Turns coupled seams into shared ones. Where a whole face of a piece meets another region node
/// for node, the region with the lower number takes that layer of the other as its own. Regions
/// keep their numbers and indices, and their rows decide, so a mistake costs time only.
///
/// It works on layouts whose pieces are disjoint, and between regions for which mayShare holds. A
/// face stays coupled where the cells on either side are flat, because the two regions would then
/// have to coarsen different axes. Returns the number of faces on all ranks. Collective.
long long shareFaces(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows,
                     const std::function<bool(int region)>& mayShare, std::vector<Piece>& pieces);

}  // namespace RegionMG::Details

#endif
