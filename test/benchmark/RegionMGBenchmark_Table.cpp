#include "RegionMGBenchmark_Table.hpp"

#include <algorithm>

#include "RegionMGDriver_Text.hpp"

namespace RegionMG::Benchmark {
namespace {

using Driver::formatted;

struct Column {
  const char* title;
  int width;  ///< Negative for text, which stands on the left.
};

using Columns = std::vector<Column>;
using Cells = std::vector<std::string>;

// The first column, the problem, is a line of its own in the text of one standing.
const Columns solverColumns = {{"problem", -1}, {"solver", -25}, {"iter", 4},   {"setup", 7},
                               {"solve", 7},    {"total", 7},    {"speed", 19}, {"memory", 6},
                               {"reuse", 7},    {"cold", 7},     {"runs", 4},   {"residual", 8}};
const Columns kernelColumns = {{"problem", -1}, {"kernel", -30}, {"bytes/unknown", 15},
                               {"ms", 7},       {"GB/s", 7},     {"triad GB/s", 14},
                               {"share", 7}};
const Columns summaryColumns = {
    {"problem", -52}, {"ranks", 5},    {"iter", 4},      {"drop-in", 19}, {"fast path", 19},
    {"cold", 12},     {"in boxes", 8}, {"hierarchy", 9}, {"peer's s", 8}, {"best peer", -1}};

std::string seconds(double value) { return formatted("%.3f", value); }

std::string speedOf(const Result* result, const Result* peer) {
  if (result != nullptr && !result->converged())
    return result->outcome == Outcome::Stopped ? "stopped" : "fails";
  if (result == nullptr || peer == nullptr) return "-";
  const auto [median, least, most] = speedOver(*peer, *result);
  return formatted("%.2f", median) + (least < most ? formatted(" (%.2f-%.2f)", least, most) : "");
}

std::string coldSpeedOf(const Result* result, const Result* peer) {
  if (result == nullptr || peer == nullptr || !result->converged()) return "-";
  return formatted("%.2f", peer->cold.total() / result->cold.total());
}

std::string overMatrix(long long bytes, const Standing& standing) {
  const double ratio = static_cast<double>(bytes) / static_cast<double>(standing.matrixBytes);
  return bytes > 0 ? formatted("%.2f", ratio) : "-";
}

Cells cellsOf(const Standing& standing) {
  const Result* peer = standing.bestPeer();
  const Result* dropIn = standing.dropIn();
  const Result* fast = standing.fastPath();
  const Result* ours = dropIn != nullptr ? dropIn : fast;
  const Figures figures = ours != nullptr ? ours->figures : Figures();
  return {standing.problem,
          std::to_string(standing.ranks),
          ours != nullptr ? std::to_string(figures.iterations) : "-",
          speedOf(dropIn, peer),
          speedOf(fast, peer),
          coldSpeedOf(dropIn, peer) + ", " + coldSpeedOf(fast, peer),
          figures.hierarchyBytes > 0 ? formatted("%.1f%%", 100 * figures.inBoxes) : "-",
          overMatrix(figures.hierarchyBytes, standing),
          peer != nullptr ? seconds(peer->typical().total()) : "-",
          peer != nullptr ? peer->solver : "-"};
}

Cells cellsOf(const Standing& standing, const Result& result) {
  const Times times = result.typical();
  const Figures& figures = result.figures;
  return {standing.problem,
          result.solver,
          std::to_string(figures.iterations),
          seconds(times.setup),
          seconds(times.solve),
          seconds(times.total()),
          speedOf(&result, standing.bestPeer()),
          overMatrix(figures.heapBytes, standing),
          figures.reuseSeconds > 0 ? seconds(figures.reuseSeconds) : "-",
          seconds(result.cold.total()),
          std::to_string(result.warm.size()),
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

std::string markdownTable(const Columns& columns, const std::string& body) {
  Cells rule;
  for (const Column& column : columns) rule.emplace_back(column.width < 0 ? "---" : "---:");
  return body.empty() ? "" : markdownLine(titlesOf(columns)) + markdownLine(rule) + body;
}

Cells unnamed(Cells cells) {
  cells.front().clear();
  return cells;
}

/// A problem is named in its first line only.
template <class Item>
std::string markdownLines(const Standing& standing, const std::vector<Item>& items) {
  std::string lines;
  for (const Item& item : items)
    lines +=
        markdownLine(lines.empty() ? cellsOf(standing, item) : unnamed(cellsOf(standing, item)));
  return lines;
}

template <class Item>
std::string textTable(const Columns& columns, const Standing& standing,
                      const std::vector<Item>& items) {
  std::string text = items.empty() ? "" : textLine(columns, unnamed(titlesOf(columns)));
  for (const Item& item : items) text += textLine(columns, unnamed(cellsOf(standing, item)));
  return text;
}

/// A list of the builds. One that not all standings share names its problems.
std::string buildsOf(const std::vector<Standing>& standings) {
  Cells builds;
  for (const Standing& standing : standings)
    for (const std::string& build : standing.builds)
      if (std::count(builds.begin(), builds.end(), build) == 0) builds.push_back(build);
  std::string list;
  for (const std::string& build : builds) {
    std::string users;
    bool all = true;
    for (const Standing& standing : standings) {
      if (std::count(standing.builds.begin(), standing.builds.end(), build) == 0)
        all = false;
      else
        users += (users.empty() ? " For " : "; ") + standing.problem;
    }
    list += "- " + build + (all ? "" : users + ".") + "\n";
  }
  return list;
}

}  // namespace

std::string textHeading() {
  return R"(Times are seconds: the medians of the runs after the first, which is "cold". "speed" is the best
peer's total over this solver's, as the median and the range of the rounds. "memory" is what setup
adds to the heap, over the CrsMatrix's bytes; "reuse" is a setup for new values. A kernel's "share"
is its rate over that of a STREAM triad.

)";
}

std::string textOf(const Standing& standing) {
  return standing.problem + "\n" + textTable(solverColumns, standing, standing.results) +
         textTable(kernelColumns, standing, standing.kernels) + "\n";
}

std::string summaryOf(const std::vector<Standing>& standings) {
  std::string text = textLine(summaryColumns, titlesOf(summaryColumns));
  for (const Standing& standing : standings) text += textLine(summaryColumns, cellsOf(standing));
  return text + "\n" + buildsOf(standings);
}

std::string markdownOf(const std::vector<Standing>& standings) {
  std::string summary;
  std::string solvers;
  std::string kernels;
  for (const Standing& standing : standings) {
    summary += markdownLine(cellsOf(standing));
    solvers += markdownLines(standing, standing.results);
    kernels += markdownLines(standing, standing.kernels);
  }
  return markdownTable(summaryColumns, summary) + "\n" + buildsOf(standings) + "\n" +
         markdownTable(solverColumns, solvers) + (kernels.empty() ? "" : "\n") +
         markdownTable(kernelColumns, kernels);
}

}  // namespace RegionMG::Benchmark
