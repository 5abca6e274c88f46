#ifndef REGIONMGDRIVER_SAVEDFORMS_HPP
#define REGIONMGDRIVER_SAVEDFORMS_HPP

#include <zlib.h>

#include <string>

#include "RegionMG_ScratchFolder.hpp"

// The forms in which people save a text.

namespace RegionMG::Driver {

inline std::string replaced(const std::string& text, char from, const std::string& to) {
  std::string result;
  for (const char letter : text) result += letter == from ? to : std::string(1, letter);
  return result;
}

inline std::string utf16(const std::string& text, bool little) {
  std::string result;
  for (const char letter : text) result += little ? std::string{letter, 0} : std::string{0, letter};
  return result;
}

inline std::string gzipped(const std::string& text) {
  const RegionMG::Test::ScratchFolder scratch;
  gzFile file = gzopen(scratch.path("packed").c_str(), "wb");
  gzwrite(file, text.data(), text.size());
  gzclose(file);
  return RegionMG::Test::contentsOf(scratch.path("packed"));
}

}  // namespace RegionMG::Driver

#endif
