// Times RegionMG and its peers on the same systems, in turn.

#include <HYPRE_utilities.h>
#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

#include <Tpetra_Core.hpp>
#include <algorithm>
#include <filesystem>
#include <iostream>

#include "RegionMGBenchmark_Bandwidth.hpp"
#include "RegionMGBenchmark_Builds.hpp"
#include "RegionMGBenchmark_Chart.hpp"
#include "RegionMGBenchmark_IterationsTable.hpp"
#include "RegionMGBenchmark_Results.hpp"
#include "RegionMGBenchmark_Settings.hpp"
#include "RegionMGBenchmark_Suite.hpp"
#include "RegionMGBenchmark_Table.hpp"
#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMGDriver_OutputFile.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Benchmark {
namespace {

/// In the order of the names; all if there are none. A peer's full name means that peer, and any
/// other name all solvers that start with it.
std::vector<Contender> contendersFor(const std::vector<std::string>& names) {
  std::vector<Contender> all;
  for (const auto& family : {regionMgContenders(), hypreStructContenders(), sysPfmgContenders(),
                             ssamgContenders(), boomerAmgContenders(), mueLuContenders()})
    all.insert(all.end(), family.begin(), family.end());
  if (names.empty()) return all;

  const auto hasPeer = [](const std::vector<Contender>& list, const std::string& name) {
    return std::any_of(list.begin(), list.end(),
                       [&](const Contender& one) { return one.isPeer && one.name == name; });
  };
  std::vector<Contender> chosen;
  for (const std::string& given : names) {
    const std::string name = lowerCase(given);
    for (const Contender& one : all)
      if ((hasPeer(all, name) ? one.name == name : one.name.rfind(name, 0) == 0) &&
          !hasPeer(chosen, one.name))
        chosen.push_back(one);
  }
  return chosen;
}

/// A misspelt name should not cost a long run.
void checkSettings(const Settings& settings, const Comm& comm) {
  for (const std::string& prefix : settings.solvers)
    if (contendersFor({prefix}).empty())
      throw InputError("no solver's name starts with " + inQuotes(prefix) + "; --help lists them");
  requireBelosSolver(settings.belosCg);
  if (settings.reportOnly && settings.results.empty())
    throw InputError("--report needs --results=FILE");
  for (const std::string& file :
       {settings.markdown, settings.chart, settings.reportOnly ? "" : settings.results})
    if (!file.empty()) requireWritable(file, comm);
}

std::vector<Standing> standingsIn(const std::string& path, const Comm& comm) {
  std::vector<Standing> standings;
  together(comm, [&] {
    if (!path.empty()) standings = readStandings(path);
  });
  return standings;
}

std::vector<Case> casesOf(const Settings& settings, const Comm& comm, std::ostream& notes) {
  std::vector<Case> cases;
  if (!settings.rows.empty() || (settings.problems.empty() && settings.meshes.empty()))
    cases = thoseAtHand(suiteRows(settings.rows), settings.data, notes);
  for (const std::string& problem : settings.problems) cases.push_back({"", problem, {}, true});
  for (const std::string& file : settings.meshes) cases.push_back({"", "", {}, true, file});
  const std::vector<Standing> earlier = standingsIn(settings.peersFrom, comm);
  for (Case& one : cases) {
    if (!settings.solvers.empty()) one.solvers = settings.solvers;
    const std::string ours = one.solvers.empty() ? "" : one.solvers.front();
    for (const Standing& standing : earlier)
      if (!one.row.empty() && standing.row == one.row && standing.bestPeer() != nullptr)
        one.solvers = {ours.rfind("regionmg", 0) == 0 ? ours : "regionmg",
                       standing.bestPeer()->solver};
    one.withKernels = one.withKernels && settings.kernels;
    one.bare = one.bare || settings.bare;
    if (settings.numbering) one.numbering = settings.numbering;
    if (!settings.assignments.empty())
      one.assignments += (one.assignments.empty() ? "" : "; ") + settings.assignments;
  }
  return cases;
}

/// The standings of these rows in the suite's order, or without names all, with the others last.
std::vector<Standing> inSuiteOrder(const std::vector<Standing>& standings,
                                   const std::vector<std::string>& names = {}) {
  std::vector<Case> rows = suiteRows(names);
  if (names.empty()) rows.emplace_back();
  std::vector<Standing> ordered;
  for (const Case& one : rows)
    std::copy_if(standings.begin(), standings.end(), std::back_inserter(ordered),
                 [&](const Standing& standing) { return standing.row == one.row; });
  return ordered;
}

void writeFiles(const Settings& settings, const std::vector<Standing>& standings,
                const Comm& comm) {
  if (!settings.markdown.empty()) writeText(settings.markdown, comm, markdownOf(standings));
  if (!settings.chart.empty()) writeText(settings.chart, comm, chartOf(standings));
}

Task taskFor(const System& system, const Settings& settings, const RCP<const Comm>& comm) {
  return {system, comm, {system.tolerance, settings.maxIterations}, settings.belosCg};
}

Standing measure(const Case& one, const Settings& settings, const RCP<const Comm>& comm) {
  const Sides sides = buildCase(one, settings.request, comm);
  const Task ours = taskFor(sides.ours, settings, comm);
  Rules rules = settings.rules;
  if (settings.requireConvergence) rules.stopAt = HUGE_VAL;
  Standing standing{one.row, printable(sides.ours.description), comm->getSize(),
                    bytesOf(*sides.ours.A), describeBuilds()};
  standing.results =
      race(ours, taskFor(sides.peers, settings, comm), contendersFor(one.solvers), rules);
  if (one.withKernels && standing.fastPath() != nullptr) standing.kernels = measureKernels(ours);
  return standing;
}

int runRaces(const Settings& settings, const RCP<const Comm>& comm, std::ostream& out) {
  std::error_code unreadable;
  const bool continues = std::filesystem::exists(settings.results, unreadable);
  std::vector<Standing> all = standingsIn(continues ? settings.results : "", *comm);
  const std::vector<Case> cases = casesOf(settings, *comm, out);
  out << textHeading() << std::flush;

  int status = 0;
  std::vector<Standing> measured;
  for (const Case& one : cases) {
    const Standing& standing = measured.emplace_back(measure(one, settings, comm));
    out << textOf(standing) << std::flush;
    // After each problem, so that an interrupted run leaves what it has.
    together(*comm, [&] {
      if (comm->getRank() == 0 && !settings.results.empty())
        appendStanding(settings.results, standing);
    });
    merge(standing, all);
    writeFiles(settings, inSuiteOrder(all), *comm);
    for (const Result& result : standing.results)
      if (!result.converged() && (settings.requireConvergence || !result.isPeer)) status = 1;
  }
  out << summaryOf(measured);
  return status;
}

int benchmark(const std::vector<std::string>& arguments, const RCP<const Comm>& comm) {
  std::ostream out(comm->getRank() == 0 ? std::cout.rdbuf() : nullptr);
  Settings settings;
  const std::vector<Option> table = optionTable(settings);
  parseCommandLine(arguments, table);
  if (settings.help) {
    out << "Usage: mpirun -np 2 regionmg_benchmark [OPTION]...\n\n";
    printOptions(out, table);
    out << "\nRows\n";
    for (const Case& one : suiteRows({})) out << "  " << one.row << '\n';
    out << "\nSolvers\n";
    for (const Contender& contender : contendersFor({})) out << "  " << contender.name << '\n';
    return 0;
  }
  checkSettings(settings, *comm);
  if (settings.reportOnly) {
    const auto standings = inSuiteOrder(standingsIn(settings.results, *comm), settings.rows);
    out << summaryOf(standings);
    writeFiles(settings, standings, *comm);
    return 0;
  }
  if (!settings.iterationsTable) return runRaces(settings, comm, out);
  const std::vector<Case> cases = casesOf(settings, *comm, out);
  printIterationsHeading(out);
  for (const Case& one : cases)
    printIterations(out, taskFor(buildCase(one, settings.request, comm).ours, settings, comm));
  return 0;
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
