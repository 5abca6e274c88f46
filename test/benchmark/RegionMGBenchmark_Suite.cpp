#include "RegionMGBenchmark_Suite.hpp"

#include <algorithm>
#include <filesystem>
#include <ostream>

#include "RegionMGDriver_Meshes.hpp"
#include "RegionMGDriver_Renumber.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"
#include "RegionMG_Parameters.hpp"

namespace RegionMG::Benchmark {
namespace {

using namespace Driver;
using Names = std::vector<std::string>;

const char* const permeability = "spe10/spe_perm.dat.gz";
const char* const bore = "meshes/boreMesh.exo";
const char* const bracket = "meshes/bracket.exo";

// The likely winner comes first, since it sets the time at which the others are stopped.
const Names algebraic = {"regionmg", "boomeramg", "muelu"};
const Names aggregationFirst = {"regionmg", "muelu", "boomeramg"};

void addLayoutRows(std::vector<Case>& rows) {
  const auto add = [&](const std::string& problem, const Names& solvers, bool withKernels = false,
                       const char* file = "") {
    rows.push_back({"layout-" + problem, problem, solvers, withKernels, file});
  };
  const Names lattice = {"regionmg", "pfmg", "boomeramg", "muelu", "smg"};
  const Names rough = {"regionmg", "boomeramg", "pfmg", "muelu", "smg"};
  add("laplace", lattice, true);
  add("smooth", lattice, true);
  add("jumps", rough);
  add("aniso", rough, true);
  add("reservoir", rough, false, permeability);
  add("skew", {"regionmg", "pfmg", "boomeramg", "muelu"}, true);
  add("three-temperature", {"regionmg", "boomeramg", "syspfmg", "muelu"});
  add("elasticity", {"regionmg", "muelu", "syspfmg", "boomeramg"}, true);
  for (const char* parts : {"cubes", "cubes-a", "cubes-b", "cubes-c", "three-point", "samr"})
    add(parts, {"regionmg", "ssamg", "boomeramg"});
  add("plate-with-hole", aggregationFirst);
  rows.push_back({"layout-bore", "", aggregationFirst, false, bore, 2});
  rows.push_back({"layout-pincell", "", aggregationFirst, false, "meshes/pincell.e", 2});
  add("fichera", {"regionmg-forest", "muelu"});
}

void addBareRows(std::vector<Case>& rows) {
  const auto add = [&](const std::string& name, const char* problem, Numbering numbering,
                       const Names& solvers = algebraic, const char* file = "") -> Case& {
    rows.push_back({"bare-" + name, problem, solvers, false, file, {}, false, true, numbering});
    return rows.back();
  };
  add("tet-poisson", "tetrahedra", Numbering::Rcm, aggregationFirst, bracket);
  add("tet-elasticity", "tetrahedra", Numbering::Rcm, aggregationFirst, bracket).elasticity = true;
  add("smooth", "smooth", Numbering::Natural);
  add("smooth-rcm", "smooth", Numbering::Rcm);
  add("smooth-random", "smooth", Numbering::Random);
  add("trilinear", "trilinear", Numbering::Morton);
  add("elasticity", "elasticity", Numbering::Component, aggregationFirst);
  add("triquadratic", "triquadratic", Numbering::Rcm);
  add("bore", "", Numbering::Rcm, algebraic, bore).refinements = 1;
  for (const char* problem : {"ocean", "porous", "graded", "vortex"})
    add(problem, problem, Numbering::Natural);
}

void addUnstructuredRows(std::vector<Case>& rows) {
  for (const std::string problem :
       {"laplace", "smooth",     "jumps",       "aniso",        "reservoir",
        "skew",    "projection", "trilinear",   "triquadratic", "ocean",
        "porous",  "graded",     "vortex",      "cubes",        "cubes-a",
        "cubes-b", "cubes-c",    "three-point", "samr",         "plate-with-hole"}) {
    rows.push_back({"none-" + problem, problem, algebraic});
    rows.back().assignments = "structured: algorithm=none";
    if (problem == "reservoir") rows.back().file = permeability;
  }
}

bool isInThisBuild(const Case& one) {
  if (one.problem.empty()) return !meshProblems().empty();
  return std::any_of(gallery().begin(), gallery().end(),
                     [&](const GalleryProblem& problem) { return problem.name == one.problem; });
}

bool answersTo(const Case& one, const std::string& name) {
  return lowerCase(name) == one.row || lowerCase(name) == one.row.substr(0, one.row.find('-'));
}

System buildSystem(const Case& one, ProblemRequest request, const RCP<const Comm>& comm) {
  if (!request.refinements) request.refinements = one.refinements;
  request.elasticity = request.elasticity || one.elasticity;
  request.name = one.problem;
  if (!one.file.empty()) {
    // The file settles the size.
    request.permeability = request.mesh = one.file;
    request.size.reset();
  }
  const int refinements = request.refinements.value_or(0);
  System system = one.problem.empty()
                      ? readMeshSystem({one.file, refinements, request.elasticity, {}}, comm)
                      : buildProblem(request, comm);
  if (one.problem.empty())
    system.description = std::filesystem::path(one.file).filename().string() +
                         (request.elasticity ? ", elasticity" : "");
  if (request.refinements) system.description += formatted(", refined %dx", refinements);
  if (const auto [a, b, c] = request.regions; request.regions != Index{1, 1, 1})
    system.description += formatted(", %dx%dx%d regions", a, b, c);
  return system;
}

}  // namespace

std::vector<Case> suiteRows(const Names& names) {
  std::vector<Case> all;
  addLayoutRows(all);
  addBareRows(all);
  addUnstructuredRows(all);
  if (names.empty()) return all;

  for (const std::string& name : names)
    if (std::none_of(all.begin(), all.end(), [&](const Case& one) { return answersTo(one, name); }))
      throw InputError("the suite has no row or group " + inQuotes(name) + "; --help lists them");
  std::vector<Case> chosen;
  for (const Case& one : all)
    if (std::any_of(names.begin(), names.end(),
                    [&](const std::string& name) { return answersTo(one, name); }))
      chosen.push_back(one);
  return chosen;
}

std::vector<Case> thoseAtHand(const std::vector<Case>& rows, const std::string& dataFolder,
                              std::ostream& notes) {
  std::vector<Case> cases;
  for (Case one : rows) {
    const std::filesystem::path path = std::filesystem::path(dataFolder) / one.file;
    std::error_code unreadable;
    if (!isInThisBuild(one)) {
      notes << "Left out: " << one.row << " needs a package that this build lacks.\n";
    } else if (!one.file.empty() && !std::filesystem::exists(path, unreadable)) {
      notes << "Left out: " << one.row << " needs --data=FOLDER with " << one.file << ".\n";
    } else {
      if (!one.file.empty()) one.file = path.string();
      cases.push_back(one);
    }
  }
  return cases;
}

Sides buildCase(const Case& one, ProblemRequest request, const RCP<const Comm>& comm) {
  Sides sides{buildSystem(one, std::move(request), comm), {}};
  const bool apart = one.numbering == Numbering::Component && equationsOf(sides.ours) > 1;
  if (apart) sides.peers = sides.ours;
  if (one.numbering) renumber(sides.ours, *one.numbering, comm);
  if (!apart) sides.peers = sides.ours;
  if (one.bare || one.numbering) forgetStructure(sides.peers);
  if (one.bare) makeBare(sides.ours);
  if (!one.assignments.empty()) {
    setParameters(sides.ours.parameters, one.assignments);
    sides.ours.description += ", " + one.assignments;
  }
  return sides;
}

}  // namespace RegionMG::Benchmark
