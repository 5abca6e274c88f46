#include "RegionMGDriver_PermeabilityKeywords.hpp"

#include <algorithm>
#include <set>

#include "RegionMGDriver_Text.hpp"

namespace RegionMG::Driver {

Keyword keywordOf(const std::string& word) {
  static const std::set<std::string> unused = {
      "coord", "coordsys", "dimens", "dx",       "dxv",      "dy",       "dyv",     "dz",
      "dzv",   "eqlnum",   "fipnum", "gdorient", "gridfile", "gridunit", "mapaxes", "mapunits",
      "ntg",   "poro",     "pvtnum", "satnum",   "specgrid", "swatinit", "tops",    "zcorn"};
  static const std::set<std::string> refused = {
      "add",     "addreg",   "box",      "copybox", "copyreg",  "equalreg", "equals",
      "include", "maxvalue", "minvalue", "multflt", "multireg", "multx",    "multx-",
      "multy",   "multy-",   "multz",    "multz-",  "operate"};
  if (arrayNamed(word)) return Keyword::Array;
  const std::string name = lowerCase(word);
  if (name == "copy") return Keyword::Copy;
  if (name == "multiply") return Keyword::Multiply;
  if (unused.count(name) > 0) return Keyword::Unused;
  return refused.count(name) > 0 ? Keyword::Refused : Keyword::None;
}

std::optional<int> arrayNamed(const std::string& word) {
  const std::string name = lowerCase(word.substr(0, word.find_first_of(":=([")));
  for (int axis = 0; axis < 3; ++axis)
    for (const std::string stem : {"perm", "perm_", "k", "k_"})
      if (name == stem + "xyz"[axis]) return axis;
  if (name == "actnum") return 3;
  return std::nullopt;
}

std::optional<std::array<int, 3>> columnsNamed(const std::vector<std::string>& fields) {
  std::vector<int> axes;
  for (const std::string& field : fields)
    if (field[0] != '(' && field[0] != '[' && lowerCase(field) != "md")
      axes.push_back(arrayNamed(field).value_or(-1));
  constexpr std::array<int, 3> all = {0, 1, 2};
  if (!std::is_permutation(axes.begin(), axes.end(), all.begin(), all.end())) return std::nullopt;
  return std::array<int, 3>{axes[0], axes[1], axes[2]};
}

}  // namespace RegionMG::Driver
