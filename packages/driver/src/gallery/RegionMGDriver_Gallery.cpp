#include "RegionMGDriver_Gallery.hpp"

#include <cstdlib>

#include "RegionMGDriver_Adaptive.hpp"
#include "RegionMGDriver_ApplicationProblems.hpp"
#include "RegionMGDriver_LatticeProblems.hpp"
#include "RegionMGDriver_Meshes.hpp"
#include "RegionMGDriver_PartProblems.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

const GalleryProblem& findProblem(const std::string& name) {
  std::string names;
  for (const GalleryProblem& problem : gallery()) {
    if (problem.name == lowerCase(name)) return problem;
    names += (names.empty() ? "" : ", ") + problem.name;
  }
  throw InputError("there is no problem " + inQuotes(name) + "; choose one of " + names);
}

}  // namespace

void requireOwnRegions(const ProblemRequest& request) {
  if (request.regions != Index{1, 1, 1})
    throw InputError(request.name + " has regions of its own, so it takes no --regions");
}

std::string defaultDataFolder() {
  const char* folder = std::getenv("REGIONMG_TEST_DATA_DIR");
  return folder != nullptr ? folder : REGIONMG_DATA_FOLDER;
}

const std::vector<GalleryProblem>& gallery() {
  static const auto all = [] {
    std::vector<GalleryProblem> problems;
    for (const auto& family : {latticeProblems(), applicationProblems(), partProblems(),
                               meshProblems(), adaptiveProblems()})
      problems.insert(problems.end(), family.begin(), family.end());
    return problems;
  }();
  return all;
}

System buildProblem(const ProblemRequest& request, const RCP<const Comm>& comm) {
  const GalleryProblem& problem = findProblem(request.name);
  if (request.refinements > 0 && !problem.hasMesh)
    throw InputError(request.name + " has no mesh to --refine; --size makes it larger");
  const Lattice size = request.size.value_or(problem.defaultSize);

  System system = problem.build(size, request, comm);
  system.tolerance = problem.tolerance;
  if (!system.description.empty()) return system;
  system.description = problem.name;
  for (int axis = 0; axis < size.dimensions; ++axis)
    system.description += (axis == 0 ? " " : "x") + std::to_string(size.extents[axis]);
  return system;
}

}  // namespace RegionMG::Driver
