#ifndef REGIONMG_SUMBYKEY_HPP
#define REGIONMG_SUMBYKEY_HPP

#include <array>

#include "RegionMG_Communicator.hpp"

namespace RegionMG::Details {

/// Replaces each entry by the sum over all ranks that have its key. Sums meet within groups of
/// ranks that grow by a fixed factor, so no rank hears from many about one key. Collective.
template <std::size_t Size>
void sumByKey(const Communicator& comm, std::map<int, std::array<double, Size>>& values,
              long long done = 1) {
  constexpr long long fanIn = 32;
  if (done >= comm.size()) return;
  struct Item {
    int key;
    std::array<double, Size> value;
  };
  const long long first = comm.rank() / (done * fanIn) * (done * fanIn);
  const long long group = std::min(done * fanIn, comm.size() - first);
  Mail<Item> mail;
  for (const auto& [key, value] : values)
    mail[static_cast<int>(first + static_cast<unsigned>(key) % group)].push_back({key, value});
  mail = comm.deliver(mail);

  std::map<int, std::array<double, Size>> sums;
  for (const auto& entry : mail)
    for (const Item& item : entry.second)
      for (std::size_t e = 0; e < Size; ++e) sums[item.key][e] += item.value[e];
  sumByKey(comm, sums, done * fanIn);
  for (auto& entry : mail)
    for (Item& item : entry.second) item.value = sums[item.key];
  for (const Item& item : comm.collect(mail)) values[item.key] = item.value;
}

}  // namespace RegionMG::Details

#endif
