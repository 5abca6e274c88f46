#ifndef REGIONMGDRIVER_MESHES_HPP
#define REGIONMGDRIVER_MESHES_HPP

#include <string>
#include <vector>

#include "RegionMGDriver_Gallery.hpp"

// The systems that come from the optional mesh package.

namespace RegionMG::Driver {

struct MeshRequest {
  std::string file;
  int refinements = 0;
  bool elasticity = false;
  std::vector<std::string> dirichlet;  ///< Node or side sets; by default the outer boundary.
};

/// Collective; throws InputError.
System readMeshSystem(const MeshRequest& request, const RCP<const Comm>& comm);

/// The files that hold a mesh: several if it is split by rank.
std::vector<std::string> filesOfMesh(const std::string& path);

std::vector<GalleryProblem> meshProblems();

}  // namespace RegionMG::Driver

#endif
