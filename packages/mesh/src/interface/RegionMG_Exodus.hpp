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
/// elements keep their corners. Blocks of fewer dimensions than the others, such as bars beside
/// solids, are left out, as are nodes that no element uses. Shells in a plane of constant x, y or z
/// become plane elements. Mesh::notices says so. Collective; throws InputError.
Mesh readExodus(const std::string& path, const Teuchos::Comm<int>& comm);

/// The files that readExodus opens for this path: the path itself, or the pieces of a split mesh.
std::vector<std::string> exodusFilesOf(const std::string& path);

/// Writes a mesh with its blocks and sets, from the calling rank alone. Throws InputError, and
/// then leaves an existing file as it was.
void writeExodus(const std::string& path, const Mesh& mesh);

/// Writes the refined mesh to one file, with each element's `region` and the nodal `u` (one value
/// per node) or `displacement_x`, ... (one per dimension). `values` holds this rank's rows, in
/// order. Collective; throws InputError, and then leaves an existing file as it was.
void writeSolution(const std::string& path, const Mesh& mesh, const MeshPart& part,
                   const std::vector<double>& values, const Teuchos::Comm<int>& comm);

/// Throws the InputError that writeSolution would, as far as it does not depend on the values or on
/// the space left on the disk. Changes nothing. Collective.
void requireWritableSolution(const std::string& path, const Mesh& mesh, const MeshPart& part,
                             const Teuchos::Comm<int>& comm);

}  // namespace RegionMG

#endif
