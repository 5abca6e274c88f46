// Times RegionMG and its peers on the same systems, in turn.

#include <HYPRE_utilities.h>
#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

#include <Tpetra_Core.hpp>
#include <algorithm>
#include <iostream>

#include "RegionMGBenchmark_IterationsTable.hpp"
#include "RegionMGBenchmark_Table.hpp"
#include "RegionMGDriver_CommandLine.hpp"
#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMGDriver_Meshes.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"
#include "RegionMG_Parameters.hpp"

namespace RegionMG::Benchmark {
namespace {

struct Settings {
  std::vector<std::string> problems;
  std::vector<std::string> meshes;
  std::vector<std::string> solvers;
  ProblemRequest request;
  std::string assignments;
  std::string belosCg = "Block CG";
  int runs = 3;
  int maxIterations = 300;
  bool iterationsTable = false;
  bool requireConvergence = false;
  bool help = false;
};

std::vector<Option> optionTable(Settings& s) {
  return {
      {"--problems", "A,B", "problems of the gallery (laplace,smooth,jumps,aniso)",
       [&](const auto& value) { s.problems = commaSeparated(value); }},
      {"--meshes", "FILE,FILE", "Poisson on Exodus II files",
       [&](const auto& value) { s.meshes = commaSeparated(value); }},
      {"--refine", "R", "halve a mesh's edges R times",
       [&](const auto& value) { s.request.refinements = nonNegativeInteger(value); }},
      {"--solvers", "A,B", "solvers, by the start of their names (all)",
       [&](const auto& value) { s.solvers = commaSeparated(value); }},
      {"--size", "N|NXxNY[xNZ]", "instead of each problem's own",
       [&](const auto& value) { s.request.size = sizeOf(latticeOf(value), 3); }},
      {"--regions", "AxB[xC]", "cut the lattice into regions",
       [&](const auto& value) { s.request.regions = latticeOf(value).extents; }},
      {"--permeability", "FILE", "the reservoir's kx, ky and kz, on the cells of --size",
       [&](const auto& value) { s.request.permeability = value; }},
      {"--cell", "DXxDYxDZ", "the widths of its cells (20x10x2)",
       [&](const auto& value) { s.request.cell = cellOf(value); }},
      {"--runs", "N", "keep the best of so many (3)",
       [&](const auto& value) { s.runs = positiveInteger(value); }},
      {"--max-iterations", "N", "a solver that would need more fails (300)",
       [&](const auto& value) { s.maxIterations = positiveInteger(value); }},
      {"--iterations-table", "", "time nothing; print RegionMG's iterations with each smoother",
       [&](const auto&) { s.iterationsTable = true; }},
      {"--set", "\"NAME=VALUE; ...\"", "parameters for RegionMG",
       [&](const auto& value) { s.assignments = value; }},
      {"--belos", "NAME", "the Belos solver for RegionMG and MueLu (Block CG)",
       [&](const auto& value) { s.belosCg = value; }},
      {"--require-convergence", "", "exit with status 1 if a peer fails, too",
       [&](const auto&) { s.requireConvergence = true; }},
      {"--help", "", "print this text", [&](const auto&) { s.help = true; }},
  };
}

std::vector<Contender> chooseContenders(const std::vector<std::string>& prefixes) {
  std::vector<Contender> all;
  for (const auto& family : {regionMgContenders(), hypreStructContenders(), sysPfmgContenders(),
                             ssamgContenders(), boomerAmgContenders(), mueLuContenders()})
    all.insert(all.end(), family.begin(), family.end());
  if (prefixes.empty()) return all;

  std::vector<Contender> chosen;
  for (const std::string& prefix : prefixes) {
    const std::size_t before = chosen.size();
    std::copy_if(all.begin(), all.end(), std::back_inserter(chosen),
                 [&](const Contender& one) { return one.name.rfind(lowerCase(prefix), 0) == 0; });
    if (chosen.size() == before)
      throw InputError("no solver's name starts with " + inQuotes(prefix) + "; --help lists them");
  }
  return chosen;
}

int benchmark(const std::vector<std::string>& arguments, const RCP<const Comm>& comm) {
  std::ostream out(comm->getRank() == 0 ? std::cout.rdbuf() : nullptr);
  Settings settings;
  const std::vector<Option> table = optionTable(settings);
  parseCommandLine(arguments, table);
  const std::vector<Contender> contenders = chooseContenders(settings.solvers);
  if (settings.help) {
    out << "Usage: mpirun -np 2 regionmg_benchmark [OPTION]...\n\n";
    printOptions(out, table);
    out << "\nSolvers\n";
    for (const Contender& contender : contenders) out << "  " << contender.name << '\n';
    return 0;
  }
  requireBelosSolver(settings.belosCg);
  if (settings.problems.empty() && settings.meshes.empty())
    settings.problems = {"laplace", "smooth", "jumps", "aniso"};

  if (settings.iterationsTable) {
    printIterationsHeading(out);
  } else {
    out << comm->getSize() << " rank(s), best of " << settings.runs << " run(s).\n";
    printHeading(out);
  }
  int status = 0;
  const auto measure = [&](System system) {
    if (!settings.assignments.empty()) setParameters(system.parameters, settings.assignments);
    const Task task{system, comm, {system.tolerance, settings.maxIterations}, settings.belosCg};
    if (settings.iterationsTable) return printIterations(out, task);
    const std::vector<Result> results = race(task, contenders, settings.runs);
    printResults(out, system.description, results, bytesOf(*system.A));
    for (const Result& result : results)
      if (!result.converged && (settings.requireConvergence || !result.contender->isPeer))
        status = 1;
  };
  for (const std::string& problem : settings.problems) {
    settings.request.name = problem;
    measure(buildProblem(settings.request, comm));
  }
  for (const std::string& file : settings.meshes)
    measure(readMeshSystem({file, settings.request.refinements, false, {}}, comm));
  return status;
}

/// Fresh pages are slow on virtual machines, so every solver gets to reuse freed ones.
void keepFreedMemory() {
#ifdef M_MMAP_MAX
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
#endif
}

}  // namespace
}  // namespace RegionMG::Benchmark

int main(int argc, char** argv) {
  RegionMG::Benchmark::keepFreedMemory();
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  // Kokkos would answer --help itself, so it is shown the program's name only.
  int nameOnly = 1;
  const Tpetra::ScopeGuard scope(&nameOnly, &argv);
  const auto comm = Tpetra::getDefaultComm();
  HYPRE_Init();
  int status = 2;
  try {
    status = RegionMG::Benchmark::benchmark(arguments, comm);
  } catch (const RegionMG::InputError& error) {
    if (comm->getRank() == 0) std::cerr << "regionmg_benchmark: " << error.what() << '\n';
  }
  HYPRE_Finalize();
  return status;
}
