#include "RegionMG_MovedRows.hpp"

#include "RegionMG_Array.hpp"
#include "RegionMG_Plan.hpp"

namespace RegionMG::Details {
namespace {

/// Rows travel in turns of about this many entries, so that the buffers stay small and warm.
constexpr std::size_t entriesPerTurn = 1 << 18;

template <class T>
std::unique_ptr<T[]> untouched(std::size_t size) {
  std::unique_ptr<T[]> data(new T[size]);
  adviseHugePages(data.get(), size * sizeof(T));
  return data;
}

/// The rows that one rank sends to another, or to itself.
struct Stream {
  std::vector<int> rows;
  std::size_t next = 0;
};

/// The columns in the rows that each rank asks for, and their ids.
struct ColumnLists {
  Mail<long long> ids;
  Mail<int> columns;
};

ColumnLists listColumns(const CompositeRows& source, const std::vector<long long>& columnIds,
                        const std::map<int, Stream>& outgoing) {
  ColumnLists lists;
  std::vector<int> listedFor(columnIds.size(), -1);
  for (const auto& [rank, stream] : outgoing) {
    std::vector<int>& columns = lists.columns[rank];
    for (const int row : stream.rows)
      for (std::size_t e = source.start[row], end = source.start[row + 1]; e < end; ++e)
        if (listedFor[source.column[e]] != rank) {
          listedFor[source.column[e]] = rank;
          columns.push_back(source.column[e]);
        }
    std::vector<long long>& ids = lists.ids[rank];
    for (const int column : columns) ids.push_back(columnIds[column]);
  }
  return lists;
}

}  // namespace

MovedRows::MovedRows(const Communicator& comm, const CompositeRows& source,
                     const std::vector<long long>& columnIds, const std::vector<Ref>& wanted,
                     const std::function<int(long long)>& numberOf)
    : start_(wanted.size() + 1) {
  const Plan plan(comm, wanted);
  const std::vector<std::size_t> lengths =
      plan.fetch([&](int row) { return source.start[row + 1] - source.start[row]; });
  std::map<int, Stream> outgoing;
  std::map<int, Stream> incoming;
  for (const Ref& asked : plan.served()) outgoing[asked.rank].rows.push_back(asked.index);
  for (std::size_t row = 0; row < wanted.size(); ++row) {
    start_[row + 1] = start_[row] + lengths[row];
    incoming[wanted[row].rank].rows.push_back(static_cast<int>(row));
  }
  column_ = untouched<int>(start_.back());
  value_ = untouched<double>(start_.back());

  // The takers say how they number the columns, so that rows arrive in their final form.
  ColumnLists lists = listColumns(source, columnIds, outgoing);
  Mail<int> numbers;
  for (const auto& [rank, ids] : comm.deliver(lists.ids))
    std::transform(ids.begin(), ids.end(), std::back_inserter(numbers[rank]), numberOf);
  numbers = comm.deliver(numbers);

  std::vector<int> renumbered(columnIds.size());
  int renumberedFor = -1;
  const auto copyRow = [&](int rank, int row, int* column, double* value) {
    if (renumberedFor != rank) {
      const std::vector<int>& columns = lists.columns[renumberedFor = rank];
      const std::vector<int>& theirs = numbers[rank];
      for (std::size_t c = 0; c < columns.size(); ++c) renumbered[columns[c]] = theirs[c];
    }
    const std::size_t first = source.start[row];
    const std::size_t length = source.start[row + 1] - first;
    for (std::size_t e = 0; e < length; ++e) column[e] = renumbered[source.column[first + e]];
    std::copy_n(source.value + first, length, value);
  };
  const std::vector<int> own = std::move(incoming[comm.rank()].rows);
  for (const int row : own)
    copyRow(comm.rank(), wanted[row].index, &column_[start_[row]], &value_[start_[row]]);
  outgoing.erase(comm.rank());

  std::vector<int> columns;
  std::vector<double> values;
  while (comm.any(!outgoing.empty())) {
    Mail<int> columnMail;
    Mail<double> valueMail;
    const int target = outgoing.empty() ? -1 : outgoing.begin()->first;
    if (target >= 0) {
      Stream& stream = outgoing.begin()->second;
      columns.clear();
      values.clear();
      for (; stream.next < stream.rows.size() && columns.size() < entriesPerTurn; ++stream.next) {
        const int row = stream.rows[stream.next];
        const std::size_t used = columns.size();
        columns.resize(used + source.start[row + 1] - source.start[row]);
        values.resize(columns.size());
        copyRow(target, row, columns.data() + used, values.data() + used);
      }
      if (stream.next == stream.rows.size()) outgoing.erase(outgoing.begin());
      columnMail[target].swap(columns);
      valueMail[target].swap(values);
    }
    Mail<double> arrivedValues = comm.deliver(valueMail);
    for (const auto& [rank, arrived] : comm.deliver(columnMail)) {
      Stream& stream = incoming[rank];
      const double* arrivedValue = arrivedValues[rank].data();
      for (std::size_t used = 0; used < arrived.size(); ++stream.next) {
        const int row = stream.rows[stream.next];
        std::copy_n(&arrived[used], lengths[row], &column_[start_[row]]);
        std::copy_n(arrivedValue + used, lengths[row], &value_[start_[row]]);
        used += lengths[row];
      }
    }
    if (target < 0) continue;
    columnMail[target].swap(columns);
    valueMail[target].swap(values);
  }
}

}  // namespace RegionMG::Details
