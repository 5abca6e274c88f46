#ifndef REGIONMG_ROWS_HPP
#define REGIONMG_ROWS_HPP

#include "RegionMG_Communicator.hpp"

namespace RegionMG::Details {

/// Items numbered rank by rank, from zero.
struct Numbering {
  long long first = 0;
  long long total = 0;
  int count = 0;

  Numbering() = default;
  Numbering(const Communicator& comm, int local)
      : first(comm.countBefore(local)), total(comm.count(local)), count(local) {}

  bool owns(long long id) const { return first <= id && id < first + count; }
};

/// One rank's sparse rows on the host, with global column ids, built in order.
struct Rows {
  std::vector<std::size_t> start = {0};
  std::vector<long long> column;
  std::vector<double> value;

  int size() const { return static_cast<int>(start.size()) - 1; }

  void reserve(std::size_t entries) {
    column.reserve(entries);
    value.reserve(entries);
  }
  void add(long long id, double entry) {
    column.push_back(id);
    value.push_back(entry);
  }
  void addRowOf(const Rows& other, int row) {
    for (std::size_t e = other.start[row]; e < other.start[row + 1]; ++e)
      add(other.column[e], other.value[e]);
  }

  /// Ends the row, sorting it and summing entries in the same column.
  void endRow();
};

/// An entry for a row on any rank.
struct Triplet {
  int row;
  long long column;
  double value;
};

/// Sends entries to their ranks and sums them into rows. Collective.
Rows gatherRows(const Communicator& comm, int rows, const Mail<Triplet>& entries);

}  // namespace RegionMG::Details

#endif
