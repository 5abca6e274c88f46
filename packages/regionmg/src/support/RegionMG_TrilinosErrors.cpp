#include "RegionMG_TrilinosErrors.hpp"

#include <vector>

#include "RegionMG_Text.hpp"

namespace RegionMG::Details {
namespace {

bool startsWith(const std::string& line, const char* start) { return line.rfind(start, 0) == 0; }

/// As in "Ifpack2_ILUT_def.hpp:161:".
bool isSourcePosition(const std::string& line) {
  if (line.size() < 3 || line.back() != ':') return false;
  const std::size_t colon = line.find_last_not_of("0123456789", line.size() - 2);
  return colon != std::string::npos && colon + 2 < line.size() && line[colon] == ':';
}

}  // namespace

std::string causeOf(const std::exception& error) {
  std::istringstream lines(error.what());
  std::vector<std::string> words;
  for (std::string line; std::getline(lines, line);) {
    line = trimmed(line);
    if (startsWith(line, "The valid parameters and types are")) break;
    if (isSourcePosition(line) || startsWith(line, "Throw number") ||
        startsWith(line, "Throw test"))
      continue;
    std::istringstream in(line);
    for (std::string word; in >> word;)
      if (!words.empty() || (word != "Error," && word != "Error!")) words.push_back(word);
  }
  return words.empty() ? "no reason was given" : joined(words, " ");
}

}  // namespace RegionMG::Details
