// Takes the place of RegionMGDriver_Meshes.cpp in a build without the mesh package.

#include "RegionMGDriver_Meshes.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {

System readMeshSystem(const MeshRequest& request, const RCP<const Comm>&) {
  throw InputError("cannot read " + request.file +
                   ": this build has no mesh package; install the Exodus library and rebuild");
}

std::vector<std::string> filesOfMesh(const std::string& path) { return {path}; }

std::vector<GalleryProblem> meshProblems() { return {}; }

}  // namespace RegionMG::Driver
