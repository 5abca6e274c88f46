#ifndef REGIONMG_REGISTRY_HPP
#define REGIONMG_REGISTRY_HPP

#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "RegionMG_Error.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details {

/// Things found by name, in any letter case.
template <class T>
class Registry {
 public:
  Registry(std::initializer_list<std::pair<std::string, T>> builtIn) {
    for (const auto& [name, item] : builtIn) items_[lowerCase(name)] = {name, item, true};
  }

  /// A user may replace their own entry, but no built-in one.
  void add(const std::string& name, T item) {
    const std::lock_guard<std::mutex> lock(mutex_);
    const std::string key = lowerCase(name);
    if (!item) throw InputError(text("nothing was given to register as \"", name, '"'));
    const auto old = items_.find(key);
    if (key.empty() || key == "auto" || key == "none" ||
        (old != items_.end() && old->second.builtIn))
      throw InputError(text("the name \"", name, "\" is reserved; register under another"));
    items_[key] = {name, std::move(item), false};
  }

  std::optional<T> find(const std::string& name) const {
    const std::lock_guard<std::mutex> lock(mutex_);
    const auto found = items_.find(lowerCase(name));
    return found == items_.end() ? std::nullopt : std::optional<T>(found->second.item);
  }

  std::vector<std::string> names() const {
    const std::lock_guard<std::mutex> lock(mutex_);
    std::vector<std::string> all;
    for (const auto& entry : items_) all.push_back(entry.second.name);
    return all;
  }

 private:
  struct Entry {
    std::string name;
    T item;
    bool builtIn;
  };

  std::map<std::string, Entry> items_;
  mutable std::mutex mutex_;
};

}  // namespace RegionMG::Details

#endif
