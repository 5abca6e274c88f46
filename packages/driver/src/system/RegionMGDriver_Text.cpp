#include "RegionMGDriver_Text.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>

namespace RegionMG::Driver {
namespace {

/// The bytes of the UTF-8 character that starts the text, or 0 if none does.
std::size_t characterLength(std::string_view text) {
  const auto first = static_cast<unsigned char>(text[0]);
  if (first < 0x80) return 1;
  const std::size_t length = first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : 2;
  if (first < 0xC0 || first > 0xF4 || text.size() < length) return 0;
  unsigned code = first & (0x7FU >> length);
  for (const char next : text.substr(1, length - 1)) {
    if ((next & 0xC0) != 0x80) return 0;
    code = code << 6 | (next & 0x3F);
  }
  constexpr unsigned least[] = {0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return code >= least[length - 2] && code <= 0x10FFFF && !surrogate ? length : 0;
}

bool isDigit(char letter) { return letter >= '0' && letter <= '9'; }

}  // namespace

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

std::string validUtf8(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = characterLength(text);
    result += length > 0 ? text.substr(0, length) : "\xEF\xBF\xBD";
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::string printable(std::string text) {
  std::replace_if(
      text.begin(), text.end(),
      [](unsigned char letter) { return std::iscntrl(letter) != 0 && letter != '\n'; }, '?');
  return text;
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
  if (stop == copy + text.size()) return value;

  // Fortran leaves the letter out of an exponent of three digits: 1.5-100.
  const auto read = static_cast<std::size_t>(stop - copy);
  const std::string_view mantissa = text.substr(0, read), exponent = text.substr(read);
  if (exponent.size() != 4 || (exponent[0] != '+' && exponent[0] != '-') ||
      !std::all_of(exponent.begin() + 1, exponent.end(), isDigit) ||
      mantissa.find('.') == std::string_view::npos)
    return std::nullopt;
  return parseReal(std::string(mantissa) + 'e' + std::string(exponent));
}

}  // namespace RegionMG::Driver
