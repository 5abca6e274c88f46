#ifndef REGIONMG_LISTS_HPP
#define REGIONMG_LISTS_HPP

#include <numeric>

#include "RegionMG_Array.hpp"
#include "RegionMG_Plan.hpp"

namespace RegionMG::Details {

/// Leaves new elements unset, so that room which is never used is never touched.
template <class T>
struct BlankAllocator {
  using value_type = T;

  BlankAllocator() = default;
  template <class U>
  explicit BlankAllocator(const BlankAllocator<U>& /*other*/) {}

  T* allocate(std::size_t size) {
    T* data = std::allocator<T>().allocate(size);
    adviseHugePages(data, size * sizeof(T));
    return data;
  }
  void deallocate(T* data, std::size_t size) { std::allocator<T>().deallocate(data, size); }
  template <class U>
  void construct(U* /*place*/) {}

  friend bool operator==(BlankAllocator /*a*/, BlankAllocator /*b*/) { return true; }
  friend bool operator!=(BlankAllocator /*a*/, BlankAllocator /*b*/) { return false; }
};

/// A large host array of numbers. resize() does not set them.
template <class T>
using Buffer = std::vector<T, BlankAllocator<T>>;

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
