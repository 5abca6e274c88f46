#ifndef REGIONMG_PROGRAM_HPP
#define REGIONMG_PROGRAM_HPP

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "RegionMG_ScratchFolder.hpp"

namespace RegionMG::Test {

int occurrences(const std::string& text, const std::string& part);

/// What one run of the program left behind.
struct Outcome {
  int status = -1;
  std::string out;
  std::string errors;
  std::string json;

  /// The first member of the report with this name.
  double number(const std::string& name) const;
  std::vector<double> numbers(const std::string& name) const;
  int levels() const { return occurrences(json, "\"nonzeros\""); }
};

/// A Matrix Market file in its plainest form, read without the program's reader.
struct PlainMatrix {
  struct Entry {
    long row;
    long column;
    double value;
  };
  long rows = 0;
  std::vector<Entry> entries;

  explicit PlainMatrix(const std::string& path);
  std::string text() const;
  double norm() const;
};

/// |b - A x| / |b| from three files.
double residualOfFiles(const std::string& A, const std::string& b, const std::string& x);

class ProgramTest : public testing::Test {
 protected:
  /// Runs regionmg in the scratch folder with a shell's reading of the arguments. One rank means
  /// no launcher.
  Outcome regionmg(int ranks, const std::string& arguments) const;

  /// Status 2, one message that names the cause, and no file touched or left behind, on one rank
  /// and on three.
  void expectRefusal(const std::string& arguments, const std::string& cause) const;

  ScratchFolder scratch;
  std::string shellPrefix;  ///< Commands for the shell that starts the program.
};

}  // namespace RegionMG::Test

#endif
