#ifndef REGIONMG_SPLITFILES_HPP
#define REGIONMG_SPLITFILES_HPP

#include <string>
#include <vector>

#include "RegionMG_Mesh.hpp"

namespace RegionMG::Details {

/// The files that hold the mesh called `path`: the path itself, or every piece of a mesh that was
/// split for N ranks into name.N.0, name.N.1, ...
std::vector<std::string> filesOfMesh(const std::string& path);

/// Joins the pieces of a split mesh, whose indices are in range. Nodes, blocks and sets are matched
/// by their ids. Throws InputError if the pieces disagree about a node.
Mesh joinPieces(const std::vector<Mesh>& pieces);

}  // namespace RegionMG::Details

#endif
