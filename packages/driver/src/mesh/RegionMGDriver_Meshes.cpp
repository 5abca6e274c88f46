#include "RegionMGDriver_Meshes.hpp"

#include <memory>
#include <utility>

#include "RegionMGDriver_Matrix.hpp"
#include "RegionMG_Error.hpp"
#include "RegionMG_Exodus.hpp"
#include "RegionMG_MeshGallery.hpp"
#include "RegionMG_MeshSystem.hpp"

namespace RegionMG::Driver {
namespace {

System systemOn(Mesh source, PartOptions options, bool elasticity, const RCP<const Comm>& comm) {
  const auto mesh = std::make_shared<const Mesh>(std::move(source));
  const Physics physics = elasticity ? Physics::elasticity(mesh->dimension) : Physics();
  options.unknownsPerNode = physics.unknownsPerNode(mesh->dimension);
  const auto part = std::make_shared<const MeshPart>(distributeMesh(*mesh, options, *comm));
  MeshSystem assembled = assembleSystem(*part, physics, comm);

  System system;
  system.A = assembled.A;
  system.b = assembled.b;
  system.layout = std::move(assembled.layout);
  system.parameters = assembled.parameters;
  system.warnings = mesh->notices;
  system.position = [part](GlobalOrdinal node) { return part->points[node - part->firstNode]; };
  system.writeSolution = [mesh, part, comm](const std::string& path, const Vector& x) {
    writeSolution(path, *mesh, *part, localValuesOf(x), *comm);
  };
  system.requireWritableSolution = [mesh, part, comm](const std::string& path) {
    requireWritableSolution(path, *mesh, *part, *comm);
  };
  return system;
}

System elasticity(const Lattice& size, const ProblemRequest& request, const RCP<const Comm>& comm) {
  PartOptions options;
  options.refinements = request.refinements.value_or(0);
  options.dirichlet = {"left"};
  options.separateBlocks = true;
  options.wholeRegions = true;
  return systemOn(makeBrick(size.extents, request.regions, *comm), options, true, comm);
}

System plateWithHole(const Lattice& size, const ProblemRequest& request,
                     const RCP<const Comm>& comm) {
  requireOwnRegions(request);
  const int n = size.extents[0];
  if (size.extents != Index{n, n, n})
    throw InputError("plate-with-hole takes one number as --size");
  PartOptions options;
  options.refinements = request.refinements.value_or(0);
  options.separateBlocks = true;
  return systemOn(makePlateWithHole(n, *comm), options, false, comm);
}

System gear(const Lattice&, const ProblemRequest& request, const RCP<const Comm>& comm) {
  requireOwnRegions(request);
  if (request.size) throw InputError("gear takes no --size; --refine makes it larger");
  PartOptions options;
  options.refinements = request.refinements.value_or(0);
  options.dirichlet = request.dirichlet;
  return systemOn(makeSampleMesh(), options, request.elasticity, comm);
}

System tetrahedra(const Lattice&, const ProblemRequest& request, const RCP<const Comm>& comm) {
  requireOwnRegions(request);
  if (request.size) throw InputError("tetrahedra takes no --size; --refine makes it larger");
  MeshRequest mesh{request.mesh, request.refinements.value_or(request.elasticity ? 0 : 1),
                   request.elasticity, request.dirichlet};
  if (mesh.file.empty() && defaultDataFolder().empty())
    throw InputError(
        "tetrahedra needs --mesh=FILE, or REGIONMG_TEST_DATA_DIR set to the folder that holds "
        "meshes/bracket.exo");
  if (mesh.file.empty()) mesh.file = defaultDataFolder() + "/meshes/bracket.exo";
  if (mesh.elasticity && mesh.dirichlet.empty()) mesh.dirichlet = {"wall"};
  System system = readMeshSystem(mesh, comm);
  system.description = mesh.elasticity ? "tetrahedra, elasticity" : "tetrahedra, Poisson";
  system.bareKeepsParameters = true;
  return system;
}

}  // namespace

System readMeshSystem(const MeshRequest& request, const RCP<const Comm>& comm) {
  PartOptions options;
  options.refinements = request.refinements;
  options.dirichlet = request.dirichlet;
  System system = systemOn(readExodus(request.file, *comm), options, request.elasticity, comm);
  system.description = request.file;
  return system;
}

std::vector<std::string> filesOfMesh(const std::string& path) { return exodusFilesOf(path); }

std::vector<GalleryProblem> meshProblems() {
  return {
      {"elasticity", "a cube of trilinear elements, clamped at one face, under gravity", cube(64),
       1e-8, elasticity, true},
      {"plate-with-hole", "Poisson on five lattices inside an unstructured plate", cube(66), 1e-8,
       plateWithHole, true},
      {"gear", "the sample mesh, of hexahedra and wedges", Lattice{0}, 1e-8, gear, true},
      {"tetrahedra", "a bracket: Poisson, refined once, or elasticity, held on its set \"wall\"",
       Lattice{0}, 1e-8, tetrahedra, true}};
}

}  // namespace RegionMG::Driver
