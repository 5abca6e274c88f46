#ifndef REGIONMG_ENTRIES_HPP
#define REGIONMG_ENTRIES_HPP

#include <Teuchos_ParameterList.hpp>
#include <map>
#include <optional>

#include "RegionMG_ParameterTable.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details {

/// The value of an entry of any integer type, or unless it must be whole, of a floating one.
std::optional<double> numberIn(const Teuchos::ParameterEntry& entry, bool whole);

/// The entry in its parameter's own type and spelling. Throws InputError.
Teuchos::ParameterEntry checked(const ParameterSpec& spec, const Teuchos::ParameterEntry& entry);

/// Whether an entry is the placeholder that getValidParameters() gives a name without a default.
bool isUnset(const ParameterSpec& spec, const Teuchos::ParameterEntry& entry);

/// Checked values by name, over the table's defaults.
class Entries {
 public:
  bool has(const std::string& name) const { return entries_.count(name) != 0; }
  void set(const std::string& name, const Teuchos::ParameterEntry& entry) {
    entries_[name] = entry;
  }

  template <class T>
  T get(const std::string& name) const {
    if (has(name)) return Teuchos::getValue<T>(entries_.at(name));
    if constexpr (std::is_same_v<T, Teuchos::ParameterList>) {
      return {};
    } else {
      const ParameterSpec& spec = *findParameter(name);
      return Teuchos::getValue<T>(parseValue(name, spec.type, spec.usual));
    }
  }
  std::string word(const std::string& name) const { return get<std::string>(name); }
  std::optional<double> ifSet(const std::string& name) const {
    return has(name) ? std::optional<double>(get<double>(name)) : std::nullopt;
  }

  bool differsFromDefault(const ParameterSpec& spec) const {
    return has(spec.name) &&
           (*spec.usual == 0 || entries_.at(spec.name).getAny(false) !=
                                    parseValue(spec.name, spec.type, spec.usual).getAny(false));
  }

  /// A smoother or coarse solver of another type does not inherit the old one's parameters.
  Entries overriddenBy(const Entries& inner) const {
    Entries result = *this;
    if (inner.has("smoother: type"))
      for (const char* name : {"smoother: pre type", "smoother: post type", "smoother: pre params",
                               "smoother: post params"})
        result.entries_.erase(name);
    for (const std::string part : {"smoother: ", "coarse: "})
      if (inner.has(part + "type") &&
          lowerCase(inner.word(part + "type")) != lowerCase(word(part + "type")))
        result.entries_.erase(part + "params");
    for (const auto& [name, entry] : inner.entries_) result.set(name, entry);
    return result;
  }

 private:
  std::map<std::string, Teuchos::ParameterEntry> entries_;
};

}  // namespace RegionMG::Details

#endif
