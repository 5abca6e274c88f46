#include "RegionMGBenchmark_Results.hpp"

#include <algorithm>
#include <fstream>
#include <iomanip>
#include <sstream>
#include <utility>

#include "RegionMGDriver_LineReader.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Benchmark {
namespace {

class Writer {
 public:
  template <class... Fields>
  void operator()(const char* keyword, const Fields&... fields) {
    text_ << keyword << std::setprecision(9);
    (write(fields), ...);
    text_ << '\n';
  }

  std::string text() const { return text_.str(); }

 private:
  void write(const std::string& field) { text_ << '\t' << std::quoted(field); }
  void write(Outcome field) { write(static_cast<int>(field)); }
  template <class Number>
  void write(Number field) {
    text_ << '\t' << field;
  }

  std::ostringstream text_;
};

class Reader {
 public:
  explicit Reader(const std::string& line) : in_(line) { in_ >> keyword_; }

  const std::string& keyword() const { return keyword_; }
  bool succeeded() { return !in_.fail() && (in_.eof() || (in_ >> std::ws).eof()); }

  template <class... Fields>
  void operator()(const char*, Fields&... fields) {
    (read(fields), ...);
  }

 private:
  void read(std::string& field) { in_ >> std::quoted(field); }
  void read(Outcome& field) {
    int code = 0;
    in_ >> code;
    if (code < 0 || code > static_cast<int>(Outcome::Stopped)) in_.setstate(std::ios::failbit);
    field = static_cast<Outcome>(code);
  }
  template <class Number>
  void read(Number& field) {
    in_ >> field;
  }

  std::istringstream in_;
  std::string keyword_;
};

// The fields of each kind of line, for writing and reading alike.
const auto problemLine = [](auto& line, auto& s) {
  line("problem", s.row, s.problem, s.ranks, s.matrixBytes);
};
const auto solverLine = [](auto& line, auto& r) {
  line("solver", r.solver, r.isPeer, r.outcome, r.residual, r.cold.setup, r.cold.solve,
       r.figures.iterations, r.figures.reuseSeconds, r.figures.heapBytes, r.figures.hierarchyBytes,
       r.figures.inBoxes);
};
const auto runLine = [](auto& line, auto& times) { line("run", times.setup, times.solve); };
const auto kernelLine = [](auto& line, auto& k) {
  line("kernel", k.name, k.bytesPerUnknown, k.seconds, k.bytesPerSecond, k.triadBytesPerSecond);
};

bool readLine(const std::string& text, std::vector<Standing>& standings) {
  Reader line(text);
  if (line.keyword().empty()) return true;
  if (line.keyword() == "problem") {
    problemLine(line, standings.emplace_back());
    return line.succeeded();
  }
  if (standings.empty()) return false;
  Standing& standing = standings.back();
  if (line.keyword() == "build")
    line("build", standing.builds.emplace_back());
  else if (line.keyword() == "solver")
    solverLine(line, standing.results.emplace_back());
  else if (line.keyword() == "run" && !standing.results.empty())
    runLine(line, standing.results.back().warm.emplace_back());
  else if (line.keyword() == "kernel")
    kernelLine(line, standing.kernels.emplace_back());
  else
    return false;
  return line.succeeded();
}

}  // namespace

void appendStanding(const std::string& path, const Standing& standing) {
  Writer line;
  problemLine(line, standing);
  for (const std::string& build : standing.builds) line("build", build);
  for (const Result& result : standing.results) {
    solverLine(line, result);
    for (const Times& times : result.warm) runLine(line, times);
  }
  for (const KernelRate& kernel : standing.kernels) kernelLine(line, kernel);
  if (!(std::ofstream(path, std::ios::app) << line.text() << std::flush))
    throw InputError("cannot append to " + path);
}

std::vector<Standing> readStandings(const std::string& path) {
  Driver::LineReader reader(path);
  std::vector<Standing> all;
  for (std::string text; reader.next(text);)
    if (!readLine(text, all))
      throw InputError(path + ", line " + std::to_string(reader.lineNumber()) +
                       ": this is no line of the benchmark's results");
  std::vector<Standing> latest;
  for (Standing& standing : all) merge(std::move(standing), latest);
  return latest;
}

void merge(Standing standing, std::vector<Standing>& standings) {
  const auto same = std::find_if(standings.begin(), standings.end(), [&](const Standing& other) {
    return other.row == standing.row && other.problem == standing.problem &&
           other.ranks == standing.ranks;
  });
  (same != standings.end() ? *same : standings.emplace_back()) = std::move(standing);
}

}  // namespace RegionMG::Benchmark
