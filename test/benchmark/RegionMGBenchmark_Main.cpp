// Times RegionMG and its peers on the same systems, in turn.

#include <HYPRE_utilities.h>
#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

#include <Tpetra_Core.hpp>
#include <algorithm>
#include <iostream>

#include "RegionMGBenchmark_Chart.hpp"
#include "RegionMGBenchmark_IterationsTable.hpp"
#include "RegionMGBenchmark_Suite.hpp"
#include "RegionMGDriver_CommandLine.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMGDriver_OutputFile.hpp"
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
  std::string data = defaultDataFolder();
  std::string markdown;
  std::string chart;
  Rules rules;
  int maxIterations = 300;
  bool kernels = true;
  bool iterationsTable = false;
  bool requireConvergence = false;
  bool help = false;
};

std::vector<Option> optionTable(Settings& s) {
  return {
      {"--problems", "A,B", "problems of the gallery (without this or --meshes, the whole suite)",
       [&](const auto& value) { s.problems = commaSeparated(value); }},
      {"--meshes", "FILE,FILE", "Poisson on Exodus II files",
       [&](const auto& value) { s.meshes = commaSeparated(value); }},
      {"--data", "FOLDER", "where the suite finds spe10/ and meshes/ ($REGIONMG_TEST_DATA_DIR)",
       [&](const auto& value) { s.data = value; }},
      {"--refine", "R", "halve a mesh's edges R times",
       [&](const auto& value) { s.request.refinements = nonNegativeInteger(value); }},
      {"--solvers", "A,B", "solvers, by the start of their names (all that suit)",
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
       [&](const auto& value) { s.rules.runs = positiveInteger(value); }},
      {"--stop-at", "F", "stop a peer once it has taken F times as long as the best peer so far",
       [&](const auto& value) {
         s.rules.stopAt = positiveReal(value);
         if (s.rules.stopAt < 1) throw InputError("a number from 1");
       }},
      {"--no-kernels", "", "do not time RegionMG's kernels",
       [&](const auto&) { s.kernels = false; }},
      {"--markdown", "FILE", "write the table as Markdown too",
       [&](const auto& value) { s.markdown = value; }},
      {"--chart", "FILE", "draw the ratios to the best peer as SVG",
       [&](const auto& value) { s.chart = value; }},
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

bool startsWith(const Contender& contender, const std::string& prefix) {
  return contender.name.rfind(lowerCase(prefix), 0) == 0;
}

/// In the order of the prefixes; all if there are none.
std::vector<Contender> contendersFor(const std::vector<std::string>& prefixes) {
  std::vector<Contender> all;
  for (const auto& family : {regionMgContenders(), hypreStructContenders(), sysPfmgContenders(),
                             ssamgContenders(), boomerAmgContenders(), mueLuContenders()})
    all.insert(all.end(), family.begin(), family.end());
  if (prefixes.empty()) return all;

  std::vector<Contender> chosen;
  for (const std::string& prefix : prefixes)
    std::copy_if(all.begin(), all.end(), std::back_inserter(chosen),
                 [&](const Contender& one) { return startsWith(one, prefix); });
  return chosen;
}

/// A misspelt name should not cost a long run.
void checkSettings(const Settings& settings, const Comm& comm) {
  for (const std::string& prefix : settings.solvers)
    if (contendersFor({prefix}).empty())
      throw InputError("no solver's name starts with " + inQuotes(prefix) + "; --help lists them");
  requireBelosSolver(settings.belosCg);
  for (const std::string& file : {settings.markdown, settings.chart})
    if (!file.empty()) requireWritable(file, comm);
}

std::vector<Case> casesOf(const Settings& settings, std::ostream& notes) {
  std::vector<Case> cases;
  cases.reserve(settings.problems.size() + settings.meshes.size());
  for (const std::string& problem : settings.problems) cases.push_back({problem});
  for (const std::string& file : settings.meshes) cases.push_back({"", {}, true, file});
  if (cases.empty()) cases = standardSuite(settings.data, notes);
  for (Case& one : cases) {
    if (!settings.solvers.empty()) one.solvers = settings.solvers;
    one.withKernels = one.withKernels && settings.kernels;
  }
  return cases;
}

Standing measure(const Task& task, const Case& one, const Rules& rules) {
  Standing standing{task.system.description,
                    bytesOf(*task.system.A),
                    race(task, contendersFor(one.solvers), rules),
                    {}};
  const bool oursRan = std::any_of(standing.results.begin(), standing.results.end(),
                                   [](const Result& result) { return !result.contender.isPeer; });
  if (one.withKernels && oursRan) standing.kernels = measureKernels(task);
  return standing;
}

int benchmark(const std::vector<std::string>& arguments, const RCP<const Comm>& comm) {
  std::ostream out(comm->getRank() == 0 ? std::cout.rdbuf() : nullptr);
  Settings settings;
  const std::vector<Option> table = optionTable(settings);
  parseCommandLine(arguments, table);
  if (settings.help) {
    out << "Usage: mpirun -np 2 regionmg_benchmark [OPTION]...\n\n";
    printOptions(out, table);
    out << "\nSolvers\n";
    for (const Contender& contender : contendersFor({})) out << "  " << contender.name << '\n';
    return 0;
  }
  checkSettings(settings, *comm);
  const std::vector<Case> cases = casesOf(settings, out);
  if (settings.iterationsTable) {
    printIterationsHeading(out);
  } else {
    out << comm->getSize() << " rank(s), best of " << settings.rules.runs << " run(s).\n"
        << textHeading() << std::flush;
  }

  int status = 0;
  std::vector<Standing> standings;
  for (const Case& one : cases) {
    System system = buildCase(one, settings.request, comm);
    if (!settings.assignments.empty()) setParameters(system.parameters, settings.assignments);
    const Task task{system, comm, {system.tolerance, settings.maxIterations}, settings.belosCg};
    if (settings.iterationsTable) {
      printIterations(out, task);
      continue;
    }
    standings.push_back(measure(task, one, settings.rules));
    out << textOf(standings.back()) << std::flush;
    // After each problem, so that an interrupted run leaves what it has.
    if (!settings.markdown.empty()) writeText(settings.markdown, *comm, markdownOf(standings));
    if (!settings.chart.empty()) writeText(settings.chart, *comm, chartOf(standings));
    for (const Result& result : standings.back().results)
      if (!result.converged && (settings.requireConvergence || !result.contender.isPeer))
        status = 1;
  }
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
