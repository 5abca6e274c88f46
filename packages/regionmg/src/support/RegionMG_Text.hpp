#ifndef REGIONMG_TEXT_HPP
#define REGIONMG_TEXT_HPP

#include <algorithm>
#include <cctype>
#include <sstream>
#include <string>

namespace RegionMG::Details {

/// The parts, streamed one after another.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream out;
  (out << ... << parts);
  return out.str();
}

inline std::string lowerCase(std::string word) {
  std::transform(word.begin(), word.end(), word.begin(),
                 [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  return word;
}

inline std::string trimmed(const std::string& words) {
  const std::size_t first = words.find_first_not_of(" \t\r\n");
  if (first == std::string::npos) return {};
  return words.substr(first, words.find_last_not_of(" \t\r\n") + 1 - first);
}

/// The items with a separator between them.
template <class Items>
std::string joined(const Items& items, const char* separator) {
  std::ostringstream out;
  const char* before = "";
  for (const auto& item : items) {
    out << before << item;
    before = separator;
  }
  return out.str();
}

}  // namespace RegionMG::Details

#endif
