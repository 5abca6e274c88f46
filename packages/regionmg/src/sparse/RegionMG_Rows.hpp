#ifndef REGIONMG_ROWS_HPP
#define REGIONMG_ROWS_HPP

#include "RegionMG_Communicator.hpp"
#include "RegionMG_Csr.hpp"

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

  /// The rank that has each id, and the item's index there. Collective.
  std::vector<Ref> findOwners(const Communicator& comm, const std::vector<long long>& ids) const;
};

/// Single entries whose columns are ids, the form in which rows are assembled and sent.
using Rows = BasicCsr<long long>;

/// Ends a row, sorting it and summing entries in the same column.
void endSortedRow(Rows& rows);

/// An entry for a row on any rank.
struct Triplet {
  int row;
  long long column;
  double value;
};

/// Sums entries into sorted rows.
Rows rowsOf(int rows, const std::vector<Triplet>& entries);

/// The same after sending them to their ranks. Collective.
inline Rows gatherRows(const Communicator& comm, int rows, const Mail<Triplet>& entries) {
  return rowsOf(rows, comm.collect(entries));
}

}  // namespace RegionMG::Details

#endif
