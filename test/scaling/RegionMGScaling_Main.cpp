// Counts the messages, bytes and memory of each rank, at a fixed size per rank.

#include <Tpetra_Core.hpp>
#include <cmath>
#include <iostream>

#include "RegionMGDriver_CommandLine.hpp"
#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMGScaling_Footprint.hpp"
#include "RegionMG_Error.hpp"
#include "RegionMG_Parameters.hpp"

namespace RegionMG::Scaling {
namespace {

using namespace Driver;

struct Settings {
  std::vector<std::string> problems = {"laplace"};
  int size = 24;
  bool fixedSize = false;
  std::string assignments;
  bool heading = false;
  bool summary = false;
  bool help = false;
};

std::vector<Option> optionTable(Settings& s) {
  return {
      {"--problems", "A,B", "problems of the gallery (laplace)",
       [&](const auto& value) { s.problems = commaSeparated(value); }},
      {"--size", "N", "each rank gets about N x N x N nodes (24)",
       [&](const auto& value) { s.size = positiveInteger(value); }},
      {"--fixed-size", "", "--size is that of the whole problem",
       [&](const auto&) { s.fixedSize = true; }},
      {"--set", "\"NAME=VALUE; ...\"", "parameters for RegionMG",
       [&](const auto& value) { s.assignments = value; }},
      {"--heading", "", "print the table's heading first", [&](const auto&) { s.heading = true; }},
      {"--summary", "", "print each hierarchy too", [&](const auto&) { s.summary = true; }},
      {"--help", "", "print this text", [&](const auto&) { s.help = true; }}};
}

constexpr const char* heading =
    "| Problem | Ranks | Levels | Iterations | Partners | Messages | kB | Collectives | Memory, kB "
    "| Setup messages | Setup kB | Setup collectives | Of which gathers |\n"
    "| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |\n";

/// The busiest rank's count, and the mean in brackets.
std::string cell(const PerRank& count, double unit = 1) {
  if (count.most == count.mean) return formatted(" %.0f |", count.most / unit);
  return formatted(" %.0f (%.0f) |", count.most / unit, count.mean / unit);
}

std::string rowOf(const std::string& problem, const Footprint& f) {
  return formatted("| %s | %d | %zu | %s |", problem.c_str(), f.summary.ranks,
                   f.summary.levels.size(),
                   f.iterations < 0 ? "fails" : std::to_string(f.iterations).c_str()) +
         cell(f.cycle.destinations) + cell(f.cycle.messages) + cell(f.cycle.bytes, 1e3) +
         cell(f.cycle.collectives) + cell(f.heapBytes, 1e3) + cell(f.setup.messages) +
         cell(f.setup.bytes, 1e3) + cell(f.setup.collectives) + cell(f.setup.gathers);
}

void run(const std::vector<std::string>& arguments, const RCP<const Comm>& comm) {
  std::ostream out(comm->getRank() == 0 ? std::cout.rdbuf() : nullptr);
  Settings settings;
  const std::vector<Option> table = optionTable(settings);
  parseCommandLine(arguments, table);
  if (settings.help) {
    out << "Usage: mpirun -np N regionmg_scaling [OPTION]...\n"
           "Prints a row of a Markdown table for each problem; see doc/scaling.md.\n\n";
    return printOptions(out, table);
  }
  const double side = settings.size * (settings.fixedSize ? 1 : std::cbrt(comm->getSize()));
  if (side > 1e6) throw InputError("--size is too large");
  if (settings.heading) out << heading;
  for (const std::string& problem : settings.problems) {
    System system = buildProblem({problem, cube(static_cast<int>(std::lround(side)))}, comm);
    setParameters(system.parameters, settings.assignments);
    const Footprint footprint = footprintOf(system, *comm);
    if (settings.summary) out << footprint.summary;
    out << rowOf(system.description, footprint) << std::endl;
  }
}

}  // namespace
}  // namespace RegionMG::Scaling

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  // Kokkos would answer --help itself, so it is shown the program's name only.
  int nameOnly = 1;
  const Tpetra::ScopeGuard scope(&nameOnly, &argv);
  const auto comm = Tpetra::getDefaultComm();
  try {
    RegionMG::Scaling::run(arguments, comm);
  } catch (const RegionMG::InputError& error) {
    if (comm->getRank() == 0) std::cerr << "regionmg_scaling: " << error.what() << '\n';
    return 2;
  }
  return 0;
}
