#include "RegionMGBenchmark_Chart.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "RegionMGDriver_Text.hpp"

namespace RegionMG::Benchmark {
namespace {

using namespace Driver;

struct Series {
  const char* title;
  const char* colour;
};

constexpr std::array<Series, 2> series = {{{"Drop-in", "#e69f00"}, {"Fast path", "#0072b2"}}};

// In pixels.
constexpr int width = 900;
constexpr int left = 330;
constexpr int right = 850;
constexpr int top = 56;
constexpr int rowHeight = 34;
constexpr int barHeight = 13;

struct Row {
  std::string problem;
  std::string peer;
  std::array<Spread, series.size()> speeds;  ///< 0 where it failed, NaN where it was not run.
};

std::vector<Row> rowsOf(const std::vector<Standing>& standings) {
  std::vector<Row> rows;
  for (const Standing& standing : standings) {
    const Result* peer = standing.bestPeer();
    if (peer == nullptr) continue;
    const auto speedOf = [&](const Result* result) {
      if (result == nullptr) return Spread{NAN, NAN, NAN};
      return result->converged() ? speedOver(*peer, *result) : Spread();
    };
    rows.push_back({standing.problem,
                    peer->solver,
                    {speedOf(standing.dropIn()), speedOf(standing.fastPath())}});
  }
  return rows;
}

/// Whole powers of two, from a half or less to 2 or more.
class Axis {
 public:
  explicit Axis(const std::vector<Row>& rows) {
    for (const Row& row : rows)
      for (const Spread& speed : row.speeds) {
        if (!(speed.least > 0) || std::isinf(speed.most)) continue;
        lowest = std::min(lowest, static_cast<int>(std::floor(std::log2(speed.least) - 0.25)));
        highest = std::max(highest, static_cast<int>(std::ceil(std::log2(speed.most))));
      }
  }

  double at(double speed) const {
    return left + (right - left) * (std::log2(speed) - lowest) / (highest - lowest);
  }

  int lowest = -1;
  int highest = 1;
};

std::string escaped(const std::string& text) {
  std::string result;
  for (const char c : validUtf8(printable(text)))
    result += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : std::string(1, c);
  return result;
}

std::string label(double x, int y, const char* anchor, const std::string& text,
                  const char* colour = "#222") {
  return formatted("<text x=\"%.1f\" y=\"%d\" text-anchor=\"%s\" fill=\"%s\">", x, y, anchor,
                   colour) +
         escaped(text) + "</text>\n";
}

std::string box(double from, double to, int y, int height, const char* colour) {
  return formatted("<rect x=\"%.1f\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"%s\"/>\n",
                   std::min(from, to), y, std::abs(to - from), height, colour);
}

std::string bar(const Axis& axis, const Spread& spread, int y, const char* colour) {
  const auto [speed, least, most] = spread;
  const int baseline = y + barHeight - 2;
  if (std::isnan(speed)) return "";
  if (speed == 0) return label(axis.at(1) - 4, baseline, "end", "fails", colour);
  const bool gain = speed >= 1;
  return box(axis.at(1), axis.at(speed), y, barHeight, colour) +
         box(axis.at(least), axis.at(most), y + barHeight / 2, 1, "#222") +
         label(gain ? axis.at(most) + 4 : axis.at(least) - 4, baseline, gain ? "start" : "end",
               formatted(speed < 1.1 ? "%.2f" : "%.1f", speed));
}

}  // namespace

std::string chartOf(const std::vector<Standing>& standings) {
  const std::vector<Row> rows = rowsOf(standings);
  const Axis axis(rows);
  const int bottom = top + rowHeight * static_cast<int>(rows.size());
  std::string svg = formatted(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
      "font-family=\"sans-serif\" font-size=\"12\">\n",
      width, bottom + 12);
  svg += box(0, width, 0, bottom + 12, "white");
  svg += label(12, 20, "start",
               "Times as fast as the fastest peer, setup plus solve: median and range");
  for (std::size_t s = 0; s < series.size(); ++s) {
    const double x = right - 200 + 100.0 * static_cast<double>(s);
    svg += box(x, x + barHeight, 9, barHeight, series[s].colour) +
           label(x + barHeight + 5, 20, "start", series[s].title);
  }
  for (int power = axis.lowest; power <= axis.highest; ++power) {
    const double speed = std::ldexp(1.0, power);
    const double x = axis.at(speed);
    svg += box(x - 0.5, x + 0.5, top - 4, bottom - top + 4, power == 0 ? "#222" : "#ddd") +
           label(x, top - 10, "middle", formatted("%g", speed));
  }
  int y = top;
  for (const Row& row : rows) {
    svg += label(left - 12, y + 11, "end", row.problem) +
           label(left - 12, y + 24, "end", "against " + row.peer, "#777");
    for (std::size_t s = 0; s < series.size(); ++s)
      svg += bar(axis, row.speeds[s], y + static_cast<int>(s) * barHeight, series[s].colour);
    y += rowHeight;
  }
  return svg + "</svg>\n";
}

}  // namespace RegionMG::Benchmark
