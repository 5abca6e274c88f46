#include "RegionMGDriver_Text.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>

namespace RegionMG::Driver {

std::string lowerCase(std::string_view text) {
  std::string result(text);
  for (char& letter : result)
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return result;
}

std::string inQuotes(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::string shown(text.substr(0, longest));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char letter) { return std::isprint(letter) == 0; },
      '?');
  return '"' + shown + (text.size() > longest ? "...\"" : "\"");
}

std::string formatted(const char* format, ...) {
  std::va_list arguments;
  va_start(arguments, format);
  std::string result(std::vsnprintf(nullptr, 0, format, arguments), '\0');
  va_end(arguments);
  va_start(arguments, format);
  std::vsnprintf(result.data(), result.size() + 1, format, arguments);
  va_end(arguments);
  return result;
}

std::optional<long long> parseInteger(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  long long value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end) return std::nullopt;
  return value;
}

std::optional<double> parseReal(std::string_view text) {
  char copy[128];
  if (text.empty() || text.size() >= sizeof copy) return std::nullopt;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == 'x' || text[at] == 'X') return std::nullopt;
    copy[at] = text[at] == 'd' || text[at] == 'D' ? 'e' : text[at];
  }
  copy[text.size()] = '\0';
  char* stop = nullptr;
  const double value = std::strtod(copy, &stop);
  if (stop != copy + text.size()) return std::nullopt;
  return value;
}

}  // namespace RegionMG::Driver
