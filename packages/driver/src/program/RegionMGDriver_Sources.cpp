#include "RegionMGDriver_Sources.hpp"

#include <Teuchos_Array.hpp>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_MatrixFiles.hpp"
#include "RegionMGDriver_Meshes.hpp"
#include "RegionMGDriver_Renumber.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

const char* const equationsName = "number of equations";

System fromGallery(const Options& options, const RCP<const Comm>& comm) {
  ProblemRequest request{options.problem, options.size};
  if (options.regions) request.regions = options.regions->extents;
  request.refinements = options.refinements;
  request.mesh = options.mesh;
  request.elasticity = options.physics == "elasticity";
  request.dirichlet = options.dirichlet;
  request.permeability = options.permeability;
  if (options.cell) request.cell = *options.cell;
  request.scale = options.scale.value_or(1);
  return buildProblem(request, comm);
}

System fromMesh(const Options& options, const RCP<const Comm>& comm) {
  return readMeshSystem({options.mesh, options.refinements.value_or(0),
                         options.physics == "elasticity", options.dirichlet},
                        comm);
}

/// --grid and --equations are parameters by another name, and override the user's other ones.
Teuchos::ParameterList matrixParameters(const Options& options) {
  Teuchos::ParameterList params;
  if (options.equations) params.set(equationsName, *options.equations);
  if (options.grid) {
    const int* extents = options.grid->extents.data();
    params.set("grid: dimensions",
               Teuchos::Array<int>(extents, extents + options.grid->dimensions));
  }
  return params;
}

System fromMatrix(const Options& options, const Teuchos::ParameterList& params,
                  const RCP<const Comm>& comm) {
  const int equations = params.isType<int>(equationsName) ? params.get<int>(equationsName) : 1;
  return readSystem({options.matrix, options.rhs, options.grid, equations}, comm);
}

/// The layout lists the source's nodes, so with more unknowns at each it would name rows that do
/// not exist.
void requireEquationsOf(const System& system, const Teuchos::ParameterList& params,
                        const Comm& comm) {
  int hasLayout = system.layout.boxes().empty() && system.layout.unstructured().empty() ? 0 : 1;
  MPI_Allreduce(MPI_IN_PLACE, &hasLayout, 1, MPI_INT, MPI_MAX, rawComm(comm));
  const int own = equationsOf(system);
  int given = params.isType<int>(equationsName) ? params.get<int>(equationsName) : own;
  const char* origin = "";
  if (!params.isParameter(equationsName) && !system.parameters.isParameter(equationsName)) {
    const std::string type = wordIn(params, "problem: type");
    given = type.rfind("elasticity-2d", 0) == 0 ? 2 : type.rfind("elasticity-3d", 0) == 0 ? 3 : own;
    origin = " by \"problem: type\"";
  }
  if (hasLayout == 1 && given > own)
    throw InputError(formatted("\"%s\" is %d%s, but %s has %d unknown(s) a node; leave it out",
                               equationsName, given, origin, system.description.c_str(), own));
}

}  // namespace

std::string wordIn(const Teuchos::ParameterList& params, const std::string& name) {
  return params.isType<std::string>(name) ? lowerCase(params.get<std::string>(name)) : "";
}

System loadSystem(const Options& options, const Teuchos::ParameterList& userParameters,
                  const RCP<const Comm>& comm) {
  Teuchos::ParameterList params = userParameters;
  params.setParameters(matrixParameters(options));
  System system = !options.problem.empty() ? fromGallery(options, comm)
                  : !options.mesh.empty()  ? fromMesh(options, comm)
                                           : fromMatrix(options, params, comm);
  if (options.numbering) renumber(system, *options.numbering, comm);
  if (options.bare) makeBare(system);
  requireEquationsOf(system, params, *comm);
  system.parameters.setParameters(params);
  return system;
}

}  // namespace RegionMG::Driver
