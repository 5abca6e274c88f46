#include "RegionMGDriver_Report.hpp"

#include <cmath>
#include <utility>
#include <vector>

#include "RegionMGDriver_Text.hpp"

namespace RegionMG::Driver {
namespace {

using Members = std::vector<std::pair<const char*, std::string>>;

std::string number(double value) {
  return std::isfinite(value) ? formatted("%.17g", value) : "null";
}

std::string text(const std::string& value) {
  std::string result = "\"";
  for (const char letter : validUtf8(value)) {
    if (letter == '"' || letter == '\\') result += '\\';
    if (static_cast<unsigned char>(letter) < ' ')
      result += formatted("\\u%04x", letter);
    else
      result += letter;
  }
  return result + '"';
}

template <class Item, class Write>
std::string joined(const std::vector<Item>& items, const char* separator, const Write& write) {
  std::string result;
  for (const Item& item : items) result += (result.empty() ? "" : separator) + write(item);
  return result;
}

std::string member(const Members::value_type& entry) {
  return text(entry.first) + ": " + entry.second;
}

std::string level(const LevelSummary& summary) {
  const Members members = {
      {"rows", std::to_string(summary.rows)},   {"nonzeros", std::to_string(summary.nonzeros)},
      {"boxes", std::to_string(summary.boxes)}, {"ranks", std::to_string(summary.ranks)},
      {"smoother", text(summary.smoother)},     {"coarsening", text(summary.coarsening)}};
  return "{" + joined(members, ", ", member) + "}";
}

Members membersOf(const AdaptiveReport& report) {
  if (report.cells.empty()) return {};
  const auto list = [](const auto& values) { return "[" + joined(values, ", ", number) + "]"; };
  return {{"model_ranks", std::to_string(report.modelRanks)},
          {"partition_efficiency", number(report.partitionEfficiency)},
          {"communication_ratio", number(report.communicationRatio)},
          {"cycle_cells", list(report.cells)},
          {"cycle_rows", list(report.rows)},
          {"cycle_iterations", list(report.iterations)},
          {"cycle_estimates", list(report.estimates)}};
}

}  // namespace

std::string toJson(const Report& report) {
  const Summary& summary = report.summary;
  const Solution& solution = report.solution;
  Members members = {{"system", text(report.system)},
                     {"solver", text(solution.solver)},
                     {"tolerance", number(report.tolerance)},
                     {"stop_on", text(report.stopOnBackwardError ? "backward-error" : "residual")},
                     {"converged", solution.converged ? "true" : "false"},
                     {"observation", text(solution.observation)},
                     {"iterations", std::to_string(solution.iterations)},
                     {"relative_residual", number(solution.relativeResidual)},
                     {"backward_error", number(solution.backwardError)},
                     {"residual_history", "[" + joined(solution.history, ", ", number) + "]"},
                     {"setup_seconds", number(report.setupSeconds)},
                     {"solve_seconds", number(report.solveSeconds)},
                     {"rows", std::to_string(summary.rows)},
                     {"ranks", std::to_string(summary.ranks)},
                     {"regions", std::to_string(summary.regions)},
                     {"structured_fraction", number(summary.structuredFraction)},
                     {"grid_complexity", number(summary.gridComplexity)},
                     {"operator_complexity", number(summary.operatorComplexity)},
                     {"hierarchy_bytes", std::to_string(summary.hierarchyBytes)},
                     {"matrix_bytes", std::to_string(report.matrixBytes)},
                     {"cycle", text(summary.cycle)},
                     {"precision", text(summary.precision)},
                     {"notes", "[" + joined(summary.notes, ", ", text) + "]"},
                     {"levels", "[\n    " + joined(summary.levels, ",\n    ", level) + "\n  ]"}};
  for (const auto& entry : membersOf(report.adaptive)) members.push_back(entry);
  return "{\n  " + joined(members, ",\n  ", member) + "\n}\n";
}

}  // namespace RegionMG::Driver
