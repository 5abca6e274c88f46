#include "RegionMG_Entries.hpp"

#include <Teuchos_Array.hpp>
#include <cmath>
#include <limits>

#include "RegionMG_Error.hpp"

namespace RegionMG::Details {
namespace {

using Teuchos::ParameterEntry;
using Type = ParameterType;

void checkRange(const ParameterSpec& spec, double value) {
  const double most =
      std::min(spec.most, spec.type == Type::Double ? std::numeric_limits<double>::max()
                                                    : 1.0 * std::numeric_limits<int>::max());
  if (value >= spec.least && value <= most) return;
  throw InputError(text('"', spec.name, "\" is ", value, ", but must be ",
                        value < spec.least && std::isinf(spec.most)
                            ? text("at least ", spec.least)
                            : text("from ", spec.least, " to ", most)));
}

}  // namespace

std::optional<double> numberIn(const ParameterEntry& entry, bool whole) {
  const Teuchos::any& value = entry.getAny(false);
  if (entry.isType<int>()) return Teuchos::any_cast<int>(value);
  if (entry.isType<long long>()) return Teuchos::any_cast<long long>(value);
  if (entry.isType<long>()) return Teuchos::any_cast<long>(value);
  if (entry.isType<unsigned>()) return Teuchos::any_cast<unsigned>(value);
  if (entry.isType<std::size_t>()) return Teuchos::any_cast<std::size_t>(value);
  if (!whole && entry.isType<double>()) return Teuchos::any_cast<double>(value);
  if (!whole && entry.isType<float>()) return Teuchos::any_cast<float>(value);
  return std::nullopt;
}

bool isUnset(const ParameterSpec& spec, const ParameterEntry& entry) {
  if (*spec.usual != 0) return false;
  if (spec.type == Type::Sublist)
    return entry.isList() && Teuchos::getValue<Teuchos::ParameterList>(entry).numParams() == 0;
  return entry.getAny(false) == (spec.type == Type::Double ? ParameterEntry(unsetNumber)
                                                           : parseValue(spec.name, spec.type, ""))
                                    .getAny(false);
}

ParameterEntry checked(const ParameterSpec& spec, const ParameterEntry& entry) {
  const auto wrongType = [&](const char* wanted) {
    return InputError(text(
        '"', spec.name, "\" must be ", wanted, ", but it is ",
        entry.isList() ? "a sublist"
                       : text("the ", entry.getAny(false).typeName(), ' ', entry.getAny(false))));
  };
  if (spec.type == Type::Int || spec.type == Type::Double) {
    const std::optional<double> value = numberIn(entry, spec.type == Type::Int);
    if (!value) throw wrongType(spec.type == Type::Int ? "an int" : "a double");
    checkRange(spec, *value);
    return spec.type == Type::Int ? ParameterEntry(static_cast<int>(*value))
                                  : ParameterEntry(*value);
  }
  if (spec.type == Type::Bool && !entry.isType<bool>()) throw wrongType("a bool");
  if (spec.type == Type::Sublist && !entry.isList()) throw wrongType("a sublist");
  if (spec.type == Type::IntArray) {
    if (!entry.isType<Teuchos::Array<int>>()) throw wrongType("an Array(int)");
    const auto& counts = Teuchos::getValue<Teuchos::Array<int>>(entry);
    if (counts.empty() || counts.size() > 3)
      throw InputError(
          text('"', spec.name, "\" has ", counts.size(), " numbers, but needs 1 to 3"));
    for (const int count : counts) checkRange(spec, count);
  }
  if (spec.type != Type::Choice && spec.type != Type::Name) return entry;
  if (!entry.isType<std::string>()) throw wrongType("a string");
  const std::string word = trimmed(Teuchos::getValue<std::string>(entry));
  if (spec.type == Type::Name) return ParameterEntry(lowerCase(word) == "auto" ? "auto" : word);
  for (const std::string& choice : spec.choices)
    if (lowerCase(choice) == lowerCase(word)) return ParameterEntry(choice);
  throw InputError(text('"', spec.name, "\" is \"", word, "\", but must be one of ",
                        joined(spec.choices, ", ")));
}

}  // namespace RegionMG::Details
