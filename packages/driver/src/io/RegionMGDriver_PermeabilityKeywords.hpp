#ifndef REGIONMGDRIVER_PERMEABILITYKEYWORDS_HPP
#define REGIONMGDRIVER_PERMEABILITYKEYWORDS_HPP

#include <array>
#include <optional>
#include <string>
#include <vector>

// What the words of a permeability file mean, in any letter case.

namespace RegionMG::Driver {

enum class Keyword {
  None,
  Array,     ///< A value for each cell follows
  Copy,      ///< Records of two arrays follow
  Multiply,  ///< Records of an array and a factor follow
  Unused,    ///< Data that the problem does not depend on follows, up to a slash
  Refused    ///< It would change the problem, in a way that is not read
};

Keyword keywordOf(const std::string& word);

/// The arrays are those of the three axes, and then ACTNUM.
constexpr std::array<const char*, 4> arrayNames = {"PERMX", "PERMY", "PERMZ", "ACTNUM"};

/// The place in arrayNames of a name such as PERMX or "kx:".
std::optional<int> arrayNamed(const std::string& word);

/// The axis of each column, if the fields name the three axes and nothing else but a unit.
std::optional<std::array<int, 3>> columnsNamed(const std::vector<std::string>& fields);

}  // namespace RegionMG::Driver

#endif
