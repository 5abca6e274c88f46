#ifndef REGIONMG_EXODUS_HPP
#define REGIONMG_EXODUS_HPP

#include <Teuchos_Comm.hpp>
#include <string>
#include <vector>

#include "RegionMG_Mesh.hpp"
#include "RegionMG_MeshPart.hpp"

namespace RegionMG {

/// Reads and validates an Exodus II file on one rank and hands the mesh to all. A mesh split into
/// mesh.g.4.0 to mesh.g.4.3 is joined, given any of those names, mesh.g.4 or mesh.g. Higher-order
/// elements keep their corners, and nodes that no element uses are dropped; Mesh::notices says so.
/// Collective; throws InputError.
Mesh readExodus(const std::string& path, const Teuchos::Comm<int>& comm);

/// Writes a mesh with its blocks and sets, from the calling rank alone. Throws InputError, and
/// then leaves an existing file as it was.
void writeExodus(const std::string& path, const Mesh& mesh);

/// Writes the refined mesh to one file, with each element's `region` and the nodal `u` (one value
/// per node) or `displacement_x`, ... (one per dimension). `values` holds this rank's rows, in
/// order. Collective; throws InputError, and then leaves an existing file as it was.
void writeSolution(const std::string& path, const Mesh& mesh, const MeshPart& part,
                   const std::vector<double>& values, const Teuchos::Comm<int>& comm);

}  // namespace RegionMG

#endif
