#include "RegionMG_Rows.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "RegionMG_Plan.hpp"

namespace RegionMG::Details {

// The ids are cut into equal shares, and the rank of each share is told who holds them.
std::vector<Ref> Numbering::findOwners(const Communicator& comm,
                                       const std::vector<long long>& ids) const {
  struct Holder {
    long long first;
    int rank;
  };
  const long long share = total / comm.size() + 1;
  Mail<Holder> notices;
  for (long long rank = first / share; count > 0 && rank * share < first + count; ++rank)
    notices[static_cast<int>(rank)].push_back({first, comm.rank()});
  const std::vector<Holder> holders = comm.collect(notices);

  std::vector<Ref> questions;
  questions.reserve(ids.size());
  for (const long long id : ids)
    questions.push_back({static_cast<int>(id / share), static_cast<int>(id % share)});
  return Plan(comm, questions).fetch([&](int offset) {
    const long long id = comm.rank() * share + offset;
    const Holder& holder = *(std::partition_point(holders.begin(), holders.end(),
                                                  [&](const Holder& h) { return h.first <= id; }) -
                             1);
    return Ref{holder.rank, static_cast<int>(id - holder.first)};
  });
}

// Rows are short and mostly in order already, which suits an insertion sort.
void endSortedRow(Rows& rows) {
  Buffer<long long>& column = rows.column;
  Buffer<double>& value = rows.value;
  const std::size_t first = rows.start.back();
  if (std::adjacent_find(column.begin() + first, column.end(), std::greater_equal<>()) ==
      column.end())
    return rows.endRow();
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
  rows.endRow();
}

Rows rowsOf(int rows, const std::vector<Triplet>& entries) {
  std::vector<std::size_t> next(rows + 1);
  for (const Triplet& entry : entries) ++next[entry.row + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<const Triplet*> sorted(entries.size());
  for (const Triplet& entry : entries) sorted[next[entry.row]++] = &entry;

  Rows result;
  result.reserve(entries.size());
  std::size_t e = 0;
  for (int row = 0; row < rows; ++row) {
    for (; e < next[row]; ++e) result.add(sorted[e]->column, sorted[e]->value);
    endSortedRow(result);
  }
  return result;
}

}  // namespace RegionMG::Details
