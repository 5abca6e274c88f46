#ifndef REGIONMG_GROUPS_HPP
#define REGIONMG_GROUPS_HPP

#include <utility>

#include "RegionMG_Communicator.hpp"

namespace RegionMG::Details {

/// Calls f(index, items) for each index below `count` that a plan serves, with the ascending
/// numbers of the items that ask for it. The calls follow the first of those, which keeps the
/// order in which the askers listed them.
template <class F>
void forEachGroup(const std::vector<Ref>& served, int count, const F& f) {
  if (served.empty()) return;
  std::vector<int> first(count, -1);
  std::vector<int> next(served.size());
  for (int item = static_cast<int>(served.size()) - 1; item >= 0; --item) {
    next[item] = first[served[item].index];
    first[served[item].index] = item;
  }
  std::vector<int> items;
  for (int item = 0; item < static_cast<int>(served.size()); ++item) {
    if (next[item] < -1) continue;
    items.clear();
    for (int member = item; member >= 0; member = std::exchange(next[member], -2))
      items.push_back(member);
    f(served[item].index, items);
  }
}

}  // namespace RegionMG::Details

#endif
