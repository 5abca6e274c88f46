#include "RegionMG_Program.hpp"

#include <sys/wait.h>

#include <cmath>
#include <sstream>

namespace RegionMG::Test {
namespace {

std::istringstream after(const std::string& json, const std::string& name) {
  const std::string key = '"' + name + "\":";
  const std::size_t at = json.find(key);
  if (at == std::string::npos) throw std::runtime_error("the report lacks " + name + ":\n" + json);
  return std::istringstream(json.substr(at + key.size()));
}

}  // namespace

int occurrences(const std::string& text, const std::string& part) {
  int count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

double Outcome::number(const std::string& name) const {
  double value = 0;
  return after(json, name) >> value ? value : std::nan("");
}

std::vector<double> Outcome::numbers(const std::string& name) const {
  std::istringstream in = after(json, name);
  std::vector<double> values;
  char separator = 0;
  for (double value = 0; in >> separator && separator != ']' && in >> value;)
    values.push_back(value);
  return values;
}

PlainMatrix::PlainMatrix(const std::string& path) {
  std::ifstream in(path);
  std::string banner;
  std::getline(in, banner);
  long columns = 0;
  if (!(in >> rows >> columns)) throw std::runtime_error("cannot read " + path);
  if (occurrences(banner, "array") > 0) {
    for (double value = 0; in >> value;)
      entries.push_back({static_cast<long>(entries.size()) + 1, 1, value});
    return;
  }
  long count = 0;
  in >> count;
  const bool symmetric = occurrences(banner, "symmetric") > 0;
  for (Entry entry{}; in >> entry.row >> entry.column >> entry.value;) {
    entries.push_back(entry);
    if (symmetric && entry.row != entry.column)
      entries.push_back({entry.column, entry.row, entry.value});
  }
}

std::string PlainMatrix::text() const {
  std::ostringstream out;
  out.precision(17);
  out << "%%MatrixMarket matrix coordinate real general\n"
      << rows << ' ' << rows << ' ' << entries.size() << '\n';
  for (const Entry& entry : entries)
    out << entry.row << ' ' << entry.column << ' ' << entry.value << '\n';
  return out.str();
}

double PlainMatrix::norm() const {
  double sum = 0;
  for (const Entry& entry : entries) sum += entry.value * entry.value;
  return std::sqrt(sum);
}

double residualOfFiles(const std::string& A, const std::string& b, const std::string& x) {
  PlainMatrix residual(b);
  const double scale = residual.norm();
  const PlainMatrix solution(x);
  for (const auto& entry : PlainMatrix(A).entries)
    residual.entries.at(entry.row - 1).value -=
        entry.value * solution.entries.at(entry.column - 1).value;
  return residual.norm() / scale;
}

Outcome ProgramTest::regionmg(int ranks, const std::string& arguments) const {
  const ScratchFolder streams;
  const std::string launcher = ranks == 1 ? "" : REGIONMG_LAUNCHER " " + std::to_string(ranks);
  const std::string command = shellPrefix + "cd '" + scratch.folder() + "' && " + launcher +
                              " '" REGIONMG_PROGRAM "' --json='" + streams.path("json") + "' " +
                              arguments + " </dev/null >'" + streams.path("out") + "' 2>'" +
                              streams.path("errors") + "'";
  const int status = std::system(command.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, contentsOf(streams.path("out")),
          contentsOf(streams.path("errors")), contentsOf(streams.path("json"))};
}

void ProgramTest::expectRefusal(const std::string& arguments, const std::string& cause) const {
  scratch.write("x.mtx", "earlier result");
  const long files = scratch.fileCount();
  for (const int ranks : {1, 3}) {
    SCOPED_TRACE(testing::Message() << arguments << " on " << ranks << " ranks");
    const Outcome run = regionmg(ranks, "--output=x.mtx --write-system=s " + arguments);
    EXPECT_EQ(run.status, 2);
    EXPECT_EQ(occurrences(run.errors, "regionmg: "), 1) << run.errors;
    EXPECT_GE(occurrences(run.errors, cause), 1) << run.errors;
    EXPECT_EQ(run.json, "");
    EXPECT_EQ(contentsOf(scratch.path("x.mtx")), "earlier result");
    EXPECT_EQ(scratch.fileCount(), files);
  }
}

}  // namespace RegionMG::Test
