#ifndef REGIONMG_SPLITFILES_HPP
#define REGIONMG_SPLITFILES_HPP

#include <vector>

#include "RegionMG_Mesh.hpp"

namespace RegionMG::Details {

/// Joins the pieces of a split mesh, whose indices are in range. Nodes, blocks and sets are matched
/// by their ids. Throws InputError if the pieces disagree about a node.
Mesh joinPieces(const std::vector<Mesh>& pieces);

}  // namespace RegionMG::Details

#endif
