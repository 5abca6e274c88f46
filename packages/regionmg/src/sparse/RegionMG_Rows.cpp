#include "RegionMG_Rows.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace RegionMG::Details {

// Rows are short and mostly in order already, which suits an insertion sort.
void Rows::endRow() {
  const std::size_t first = start.back();
  if (std::adjacent_find(column.begin() + first, column.end(), std::greater_equal<>()) ==
      column.end())
    return start.push_back(column.size());
  constexpr std::size_t longRow = 256;
  if (column.size() - first > longRow) {
    std::vector<std::pair<long long, double>> entries;
    for (std::size_t e = first; e < column.size(); ++e) entries.emplace_back(column[e], value[e]);
    std::sort(entries.begin(), entries.end());
    for (std::size_t e = first; e < column.size(); ++e)
      std::tie(column[e], value[e]) = entries[e - first];
  }
  std::size_t end = first;
  for (std::size_t e = first; e < column.size(); ++e) {
    const long long id = column[e];
    const double entry = value[e];
    std::size_t at = end;
    while (at > first && column[at - 1] > id) --at;
    if (at > first && column[at - 1] == id) {
      value[at - 1] += entry;
      continue;
    }
    for (std::size_t move = end++; move > at; --move) {
      column[move] = column[move - 1];
      value[move] = value[move - 1];
    }
    column[at] = id;
    value[at] = entry;
  }
  column.resize(end);
  value.resize(end);
  start.push_back(end);
}

Rows gatherRows(const Communicator& comm, int rows, const Mail<Triplet>& entries) {
  const std::vector<Triplet> received = comm.collect(entries);
  std::vector<std::size_t> next(rows + 1);
  for (const Triplet& entry : received) ++next[entry.row + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<const Triplet*> sorted(received.size());
  for (const Triplet& entry : received) sorted[next[entry.row]++] = &entry;

  Rows result;
  result.reserve(received.size());
  std::size_t e = 0;
  for (int row = 0; row < rows; ++row) {
    for (; e < next[row]; ++e) result.add(sorted[e]->column, sorted[e]->value);
    result.endRow();
  }
  return result;
}

}  // namespace RegionMG::Details
