#ifndef REGIONMG_LISTS_HPP
#define REGIONMG_LISTS_HPP

#include <numeric>

#include "RegionMG_Plan.hpp"

namespace RegionMG::Details {

/// Lists of any length, end to end.
template <class Entry>
struct Lists {
  std::vector<std::size_t> start;
  std::vector<Entry> entries;
};

/// The list of each item that the plan wants. Its holder calls append(index, entries). Collective.
template <class Entry, class Append>
Lists<Entry> fetchLists(const Plan& plan, const Append& append) {
  Mail<Entry> mail;
  std::vector<std::size_t> lengths;
  lengths.reserve(plan.served().size());
  for (const Ref& item : plan.served()) {
    std::vector<Entry>& entries = mail[item.rank];
    const std::size_t before = entries.size();
    append(item.index, entries);
    lengths.push_back(entries.size() - before);
  }
  lengths = plan.reply(lengths);
  const std::vector<Entry> received = plan.channel().comm().collect(mail);

  Lists<Entry> lists{std::vector<std::size_t>(lengths.size() + 1),
                     std::vector<Entry>(received.size())};
  std::partial_sum(lengths.begin(), lengths.end(), lists.start.begin() + 1);
  const Entry* next = received.data();
  for (const int item : plan.order()) {
    std::copy_n(next, lengths[item], lists.entries.data() + lists.start[item]);
    next += lengths[item];
  }
  return lists;
}

}  // namespace RegionMG::Details

#endif
