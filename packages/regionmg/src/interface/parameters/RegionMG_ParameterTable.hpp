#ifndef REGIONMG_PARAMETERTABLE_HPP
#define REGIONMG_PARAMETERTABLE_HPP

#include <Teuchos_ParameterEntry.hpp>
#include <limits>
#include <string>
#include <vector>

namespace RegionMG::Details {

enum class ParameterType { Int, Double, Bool, Choice, Name, IntArray, Sublist };

/// The innermost list in which a parameter may stand; it may stand in the ones around it too.
enum class Place { Top, Level, Region, SmootherParams };

/// Stands for a double without a default in getValidParameters(), where it keeps its description.
/// An empty string or array does the same for those types. All count as not set.
constexpr double unsetNumber = std::numeric_limits<double>::lowest();

struct ParameterSpec {
  const char* name;
  ParameterType type;
  Place place;
  const char* usual;  ///< The default, as text; empty if there is none.
  std::vector<std::string> choices;
  double least;
  double most;
  const char* description;
};

/// The rows of the table.
namespace Spec {

using Type = ParameterType;
constexpr double unbounded = std::numeric_limits<double>::infinity();

inline ParameterSpec number(const char* name, Type type, Place place, const char* usual,
                            double least, double most, const char* description) {
  return {name, type, place, usual, {}, least, most, description};
}

/// The first choice is the default.
inline ParameterSpec choice(const char* name, Place place,
                            std::initializer_list<const char*> choices, const char* description) {
  return {name, Type::Choice, place, *choices.begin(), {choices.begin(), choices.end()}, 0,
          0,    description};
}

inline ParameterSpec plain(const char* name, Type type, Place place, const char* usual,
                           const char* description) {
  return {name, type, place, usual, {}, -unbounded, unbounded, description};
}

}  // namespace Spec

/// The one source of validation, getValidParameters(), the program's help and the reference.
const std::vector<ParameterSpec>& parameterTable();

/// Null for a name that is not in the table.
const ParameterSpec* findParameter(const std::string& name);

/// Whether a name is one of the table's, or looks like a slip in writing one.
bool isNearMiss(const std::string& name);

/// Whether a name without effect here is MueLu's or Ifpack2's, or in a family of theirs.
bool isIgnoredName(const std::string& name);

/// The error message for an unknown name, with the nearest known one.
std::string unknownNameMessage(const std::string& name, bool inSmootherParams);

/// The number in "level 2" or "region 7", given the first word; -1 for any other name.
int numberedSublist(const std::string& name, const std::string& word);

/// Reads text as a value of the given type, or throws InputError.
Teuchos::ParameterEntry parseValue(const std::string& name, ParameterType type,
                                   const std::string& value);

}  // namespace RegionMG::Details

#endif
