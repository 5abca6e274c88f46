#include "RegionMGBenchmark_Suite.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <ostream>

#include "RegionMGDriver_Meshes.hpp"
#include "RegionMG_Parameters.hpp"

namespace RegionMG::Benchmark {
namespace {

using namespace Driver;
using Names = std::vector<std::string>;

/// The likely winner comes first, since it sets the time at which the others may be stopped.
std::vector<Case> allCases() {
  const Names lattice = {"regionmg", "pfmg", "boomeramg", "muelu", "smg"};
  const Names wide = {"regionmg", "pfmg", "boomeramg", "syspfmg", "muelu"};
  const Names parts = {"regionmg", "ssamg", "boomeramg"};
  const Names mesh = {"regionmg", "muelu", "boomeramg"};
  return {{"laplace", lattice},
          {"smooth", lattice},
          {"jumps", lattice, false},
          {"aniso", lattice},
          {"reservoir", lattice, false, "spe10/spe_perm.dat.gz"},
          {"skew", wide},
          {"three-temperature", wide, false},
          {"elasticity", {"regionmg", "syspfmg", "muelu"}},
          {"cubes", parts, false},
          {"cubes-a", parts, false},
          {"cubes-b", parts, false},
          {"cubes-c", parts, false},
          {"three-point", parts, false},
          {"samr", parts, false},
          {"plate-with-hole", mesh, false},
          {"", mesh, false, "meshes/boreMesh.exo", 2},
          {"", mesh, false, "meshes/pincell.e", 2},
          {"fichera", {"regionmg-forest", "muelu"}, false},
          {"laplace", {"regionmg", "muelu"}, false, "", 0, "structured: algorithm=none"}};
}

bool isInThisBuild(const Case& one) {
  if (one.problem.empty()) return !meshProblems().empty();
  return std::any_of(gallery().begin(), gallery().end(),
                     [&](const GalleryProblem& problem) { return problem.name == one.problem; });
}

}  // namespace

std::vector<Case> standardSuite(const std::string& dataFolder, std::ostream& notes) {
  std::vector<Case> cases;
  for (Case& one : allCases()) {
    const std::string name = one.problem.empty() ? one.file : one.problem;
    const std::filesystem::path path = std::filesystem::path(dataFolder) / one.file;
    std::error_code unreadable;
    if (!isInThisBuild(one)) {
      notes << "Left out: " << name << " needs a package that this build lacks.\n";
    } else if (!one.file.empty() && !std::filesystem::exists(path, unreadable)) {
      notes << "Left out: " << name << " needs --data=FOLDER with " << one.file << ".\n";
    } else {
      if (!one.file.empty()) one.file = path.string();
      cases.push_back(one);
    }
  }
  return cases;
}

System buildCase(const Case& one, ProblemRequest request, const RCP<const Comm>& comm) {
  System system;
  request.refinements = std::max(request.refinements.value_or(0), one.refinements);
  if (one.problem.empty()) {
    system = readMeshSystem({one.file, *request.refinements, false, {}}, comm);
    system.description = std::filesystem::path(one.file).filename().string();
    if (request.refinements > 0)
      system.description += ", refined " + std::to_string(*request.refinements) + "x";
  } else {
    request.name = one.problem;
    // The file settles the size.
    if (!one.file.empty()) {
      request.permeability = one.file;
      request.size.reset();
    }
    system = buildProblem(request, comm);
  }
  if (!one.assignments.empty()) {
    setParameters(system.parameters, one.assignments);
    system.description += ", " + one.assignments;
  }
  return system;
}

}  // namespace RegionMG::Benchmark
