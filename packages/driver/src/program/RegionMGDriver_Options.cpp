#include "RegionMGDriver_Options.hpp"

#include "RegionMGDriver_CommandLine.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

auto textInto(std::string& target) {
  return [&target](const std::string& value) { target = value; };
}

template <class Target, class Parse>
auto into(Target& target, Parse parse) {
  return [&target, parse](const std::string& value) { target = parse(value); };
}

int dimensionCount(const std::string& value) {
  if (value != "1" && value != "2" && value != "3") throw InputError("1, 2 or 3");
  return std::stoi(value);
}

std::string physicsName(const std::string& value) {
  std::string name = lowerCase(value);
  if (name != "poisson" && name != "elasticity") throw InputError("poisson or elasticity");
  return name;
}

std::string elementName(const std::string& value) {
  std::string name = lowerCase(value);
  if (name != "q1" && name != "q2" && name != "dg1" && name != "dg2")
    throw InputError("Q1, Q2, DG1 or DG2");
  return name;
}

double scaleFactor(const std::string& value) {
  const double factor = parseReal(value).value_or(0);
  if (!(factor >= 1e-100 && factor <= 1e100)) throw InputError("a number from 1e-100 to 1e100");
  return factor;
}

bool isBackwardError(const std::string& value) {
  const std::string name = lowerCase(value);
  if (name != "residual" && name != "backward-error")
    throw InputError("residual or backward-error");
  return name == "backward-error";
}

std::vector<Option> optionTable(Options& o) {
  return {
      {"--problem", "NAME", "a problem of the gallery", textInto(o.problem)},
      {"--size", "N|NXxNY[xNZ]", "its cells along each axis", into(o.size, latticeOf)},
      {"--dimensions", "D", "the number of axes for --size=N (3)",
       into(o.dimensions, dimensionCount)},
      {"--regions", "AxB[xC]", "cut it into regions with shared seams", into(o.regions, latticeOf)},
      {"--permeability", "FILE", "the reservoir's kx, ky and kz, on the cells of --size",
       textInto(o.permeability)},
      {"--cell", "DXxDYxDZ", "the widths of its cells (20x10x2)", into(o.cell, cellOf)},
      {"--scale", "X", "multiply both sides of the projection by X (1)",
       into(o.scale, scaleFactor)},
      {"--matrix", "FILE", "a Matrix Market file", textInto(o.matrix)},
      {"--rhs", "FILE", "its right-hand side (A times a fixed random vector)", textInto(o.rhs)},
      {"--grid", "NX[xNY[xNZ]]", "its rows are this lattice, numbered with i fastest",
       into(o.grid, latticeOf)},
      {"--equations", "N", "its unknowns per node (1)", into(o.equations, positiveInteger)},
      {"--mesh", "FILE", "an Exodus II file", textInto(o.mesh)},
      {"--refine", "R", "halve its edges R times (0)", into(o.refinements, nonNegativeInteger)},
      {"--physics", "NAME", "poisson or elasticity (poisson)", into(o.physics, physicsName)},
      {"--dirichlet", "SET,...", "fix these node or side sets (the whole outer boundary)",
       into(o.dirichlet, commaSeparated)},
      {"--bare", "", "give the library the matrix of a problem or mesh, and no layout",
       [&o](const std::string&) { o.bare = true; }},
      {"--numbering", "NAME", "renumber its rows: natural, rcm, morton, random or component",
       into(o.numbering, numberingNamed)},
      {"--adapt", "N", "make it a forest, and refine that N times by the error estimator",
       into(o.adapt, nonNegativeInteger)},
      {"--element", "NAME", "on a forest: Q1, Q2, DG1 or DG2 (Q2, or the problem's own)",
       into(o.element, elementName)},
      {"--trees", "N", "the annulus's coarse cells along each axis (1)",
       into(o.trees, positiveInteger)},
      {"--model-ranks", "P", "also rate the forest's partition for P ranks",
       into(o.modelRanks, positiveInteger)},
      {"--xml", "FILE", "parameters, as a Teuchos XML list", textInto(o.xml)},
      {"--set", "\"NAME=VALUE; ...\"", "parameters that override the file's; may be repeated",
       [&o](const std::string& value) { o.assignments.push_back(value); }},
      {"--solver", "NAME", "auto, cg, gmres, bicgstab, fixed-point or a Belos name (auto)",
       textInto(o.solver)},
      {"--tol", "X", "for |b - Ax| / |b| (1e-8, or the gallery problem's own)",
       into(o.tolerance, positiveReal)},
      {"--stop-on", "MEASURE", "what --tol limits: residual or backward-error (residual)",
       into(o.stopOnBackwardError, isBackwardError)},
      {"--max-iterations", "N", "give up after so many (500)",
       into(o.maxIterations, positiveInteger)},
      {"--output", "FILE", "write the solution, if it converged", textInto(o.output)},
      {"--write-system", "PREFIX", "write PREFIX-A.mtx and PREFIX-b.mtx", textInto(o.systemPrefix)},
      {"--json", "FILE", "write a report", textInto(o.json)},
      {"--help", "", "print this text", [&o](const std::string&) { o.help = true; }},
  };
}

void requireSource(bool given, const char* option, const std::string& source,
                   const char* sourceOption) {
  if (given && source.empty())
    throw InputError(formatted("%s goes with %s only", option, sourceOption));
}

void checkCombination(const Options& o) {
  const bool meshIsSource = !o.mesh.empty() && lowerCase(o.problem) != "tetrahedra";
  const int sources = !o.problem.empty() + !o.matrix.empty() + meshIsSource;
  if (sources == 0)
    throw InputError(
        "there is nothing to solve; give --problem, --matrix or --mesh, or see --help");
  if (sources > 1) throw InputError("give only one of --problem, --matrix and --mesh");
  requireSource(o.size.has_value(), "--size", o.problem, "--problem");
  requireSource(o.regions.has_value(), "--regions", o.problem, "--problem");
  requireSource(!o.rhs.empty(), "--rhs", o.matrix, "--matrix");
  requireSource(o.grid.has_value(), "--grid", o.matrix, "--matrix");
  requireSource(o.equations.has_value(), "--equations", o.matrix, "--matrix");
  requireSource(o.refinements.has_value(), "--refine", o.mesh + o.problem, "--mesh or --problem");
  const auto problemIf = [&](const char* name) { return lowerCase(o.problem) == name ? name : ""; };
  requireSource(!o.permeability.empty(), "--permeability", problemIf("reservoir"),
                "--problem=reservoir");
  requireSource(o.cell.has_value(), "--cell", problemIf("reservoir"), "--problem=reservoir");
  requireSource(o.scale.has_value(), "--scale", problemIf("projection"), "--problem=projection");
  const std::string anyMesh = o.mesh + problemIf("gear") + problemIf("tetrahedra");
  requireSource(!o.physics.empty(), "--physics", anyMesh, "--mesh or --problem=gear or tetrahedra");
  requireSource(!o.dirichlet.empty(), "--dirichlet", anyMesh,
                "--mesh or --problem=gear or tetrahedra");
  requireSource(o.adapt.has_value(), "--adapt", meshIsSource ? o.mesh : "", "--mesh");
  requireSource(o.trees.has_value(), "--trees", problemIf("annulus"), "--problem=annulus");
  const char* const forest = isAdaptive(o) ? "forest" : "";
  requireSource(!o.element.empty(), "--element", forest, "--adapt or an adaptive problem");
  requireSource(o.modelRanks.has_value(), "--model-ranks", forest,
                "--adapt or an adaptive problem");
  requireSource(o.bare, "--bare", o.mesh + o.problem, "--mesh or --problem");
  requireSource(o.numbering.has_value(), "--numbering", o.mesh + o.problem, "--mesh or --problem");
  if (isAdaptive(o) && (o.bare || o.numbering))
    throw InputError("--bare and --numbering need a matrix, and a forest has none");
  if (isAdaptive(o) && o.stopOnBackwardError)
    throw InputError("--stop-on=backward-error needs a matrix, and a forest has none");
  if (o.dimensions && !(o.size && (o.size->dimensions == 1 || o.size->dimensions == *o.dimensions)))
    throw InputError(formatted("--dimensions=%d needs a --size of one number, or of %d",
                               *o.dimensions, *o.dimensions));
}

}  // namespace

Options parseOptions(const std::vector<std::string>& arguments) {
  Options options;
  parseCommandLine(arguments, optionTable(options));
  if (options.help) return options;
  checkCombination(options);
  if (options.size) options.size = sizeOf(*options.size, options.dimensions.value_or(3));
  return options;
}

bool isAdaptive(const Options& options) {
  const std::string name = lowerCase(options.problem);
  return options.adapt || name == "annulus" || name == "fichera" || name == "dg-elasticity";
}

void printProgramOptions(std::ostream& out) {
  Options unused;
  printOptions(out, optionTable(unused));
}

}  // namespace RegionMG::Driver
