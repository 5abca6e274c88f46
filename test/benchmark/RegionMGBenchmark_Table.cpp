#include "RegionMGBenchmark_Table.hpp"

#include <cmath>
#include <cstdlib>

#include "RegionMGDriver_Text.hpp"

namespace RegionMG::Benchmark {
namespace {

struct Column {
  const char* title;
  int width;  ///< Negative for text, which stands on the left.
};

using Columns = std::vector<Column>;
using Cells = std::vector<std::string>;

const Columns solverColumns = {{"problem", -26}, {"solver", -21}, {"iter", 5},  {"setup", 7},
                               {"solve", 7},     {"total", 7},    {"speed", 7}, {"memory", 6},
                               {"reuse", 7},     {"cold", 7},     {"runs", 4},  {"residual", 9}};
const Columns kernelColumns = {{"problem", -26}, {"kernel", -33}, {"bytes/unknown", 15},
                               {"ms", 7},        {"GB/s", 7},     {"triad GB/s", 14},
                               {"share", 7}};

std::string seconds(double value) { return formatted("%.3f", value); }

std::string speedOf(const Result& result, double bestPeer) {
  if (!result.converged) return result.best.stopped ? "stopped" : "fails";
  return std::isinf(bestPeer) ? "-" : formatted("%.2f", bestPeer / result.best.seconds());
}

Cells cellsOf(const Standing& standing, const Result& result) {
  const Trial& best = result.best;
  const double memory = static_cast<double>(best.bytes) / static_cast<double>(standing.matrixBytes);
  return {standing.problem,
          result.contender.name,
          std::to_string(best.iterations),
          seconds(best.setupSeconds),
          seconds(best.solveSeconds),
          seconds(best.seconds()),
          speedOf(result, bestPeerSeconds(standing.results)),
          memory > 0 ? formatted("%.2f", memory) : "-",
          best.reuseSeconds > 0 ? seconds(best.reuseSeconds) : "-",
          seconds(result.coldSeconds),
          std::to_string(result.runs),
          formatted("%.1e", result.residual)};
}

Cells cellsOf(const Standing& standing, const KernelRate& kernel) {
  return {standing.problem,
          kernel.name,
          formatted("%.1f", kernel.bytesPerUnknown),
          formatted("%.2f", 1e3 * kernel.seconds),
          formatted("%.1f", 1e-9 * kernel.bytesPerSecond),
          formatted("%.1f", 1e-9 * kernel.triadBytesPerSecond),
          formatted("%.0f%%", 100 * kernel.bytesPerSecond / kernel.triadBytesPerSecond)};
}

Cells titlesOf(const Columns& columns) {
  Cells titles;
  for (const Column& column : columns) titles.emplace_back(column.title);
  return titles;
}

std::string textLine(const Columns& columns, const Cells& cells) {
  std::string line;
  for (std::size_t c = 0; c < columns.size(); ++c)
    line += formatted("%*s", columns[c].width, cells[c].c_str()) +
            (c + 1 < columns.size() ? " " : "\n");
  return line;
}

std::string markdownLine(const Cells& cells) {
  std::string line = "|";
  for (const std::string& cell : cells) line += " " + cell + " |";
  return line + "\n";
}

/// A problem is named in its first line only.
template <class Item>
std::string markdownTable(const Columns& columns, const std::vector<Standing>& standings,
                          std::vector<Item> Standing::*items) {
  std::string body;
  for (const Standing& standing : standings)
    for (const Item& item : standing.*items) {
      Cells cells = cellsOf(standing, item);
      if (&item != &(standing.*items).front()) cells.front().clear();
      body += markdownLine(cells);
    }
  Cells rule;
  for (const Column& column : columns) rule.emplace_back(column.width < 0 ? "---" : "---:");
  return body.empty() ? "" : markdownLine(titlesOf(columns)) + markdownLine(rule) + body;
}

}  // namespace

std::string textHeading() {
  return "Times are seconds. \"speed\" is the best peer's total over this solver's; \"memory\" is "
         "what setup\n"
         "adds to the heap, over the CrsMatrix's bytes; \"reuse\" is a setup for new values; "
         "\"cold\" is the\n"
         "first run's total. A kernel's \"share\" is its rate over that of a STREAM triad.\n\n" +
         textLine(solverColumns, titlesOf(solverColumns));
}

std::string textOf(const Standing& standing) {
  std::string text;
  for (const Result& result : standing.results)
    text += textLine(solverColumns, cellsOf(standing, result));
  if (!standing.kernels.empty()) {
    Cells titles = titlesOf(kernelColumns);
    titles.front().clear();
    text += textLine(kernelColumns, titles);
  }
  for (const KernelRate& kernel : standing.kernels)
    text += textLine(kernelColumns, cellsOf(standing, kernel));
  return text + "\n";
}

std::string markdownOf(const std::vector<Standing>& standings) {
  const std::string kernels = markdownTable(kernelColumns, standings, &Standing::kernels);
  return markdownTable(solverColumns, standings, &Standing::results) +
         (kernels.empty() ? "" : "\n" + kernels);
}

}  // namespace RegionMG::Benchmark
