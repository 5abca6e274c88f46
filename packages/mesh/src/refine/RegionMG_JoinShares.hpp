#ifndef REGIONMG_JOINSHARES_HPP
#define REGIONMG_JOINSHARES_HPP

#include <vector>

#include "RegionMG_MeshPart.hpp"
#include "RegionMG_MeshRanks.hpp"
#include "RegionMG_RefinedShare.hpp"

namespace RegionMG::Details {

/// Gives every node one owner and a global id, and every owner the cells around its nodes. Fills
/// the nodes and cells of `part` from `share`, whose cells it takes, and returns the global id of
/// each node of the share. Collective.
std::vector<long long> joinShares(RefinedShare& share, const MeshRanks& ranks, MeshPart& part);

}  // namespace RegionMG::Details

#endif
