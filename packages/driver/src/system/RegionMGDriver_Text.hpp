#ifndef REGIONMGDRIVER_TEXT_HPP
#define REGIONMGDRIVER_TEXT_HPP

#include <optional>
#include <string>
#include <string_view>

namespace RegionMG::Driver {

std::string lowerCase(std::string_view text);

/// The text in quotes, shortened and without control characters, for use in a message.
std::string inQuotes(std::string_view text);

/// The text as valid UTF-8, with U+FFFD for each byte that is no part of a character.
std::string validUtf8(std::string_view text);

/// The text without the control characters that would act on a terminal.
std::string printable(std::string text);

/// printf into a string.
[[gnu::format(printf, 1, 2)]] std::string formatted(const char* format, ...);

/// The value, if the whole text is one integer that fits.
std::optional<long long> parseInteger(std::string_view text);

/// The value, if the whole text is one real number, in C's or Fortran's notation. It may be NaN
/// or infinite.
std::optional<double> parseReal(std::string_view text);

}  // namespace RegionMG::Driver

#endif
