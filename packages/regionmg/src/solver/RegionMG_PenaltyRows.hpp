#ifndef REGIONMG_PENALTYROWS_HPP
#define REGIONMG_PENALTYROWS_HPP

#include <cstdint>

#include "RegionMG_CgControl.hpp"
#include "RegionMG_Composite.hpp"
#include "RegionMG_Values.hpp"

namespace RegionMG::Details {

class Multigrid;

/// What one pass over this rank's rows tells the fast path.
struct RowReview {
  std::uint64_t checksum = 0;     ///< See checksumOf().
  std::vector<int> penalties;     ///< The rows that their diagonals dominate,
  std::vector<double> diagonals;  ///< and those diagonals.
};

RowReview reviewRows(const CompositeRows& rows);

/// Keeps penalty rows from swamping the residual's norm.
///
/// With f = b / diagonal in those rows and zero in the others, it solves A d = b - A f, and returns
/// x = f + d. Merely starting from f would not do: b - A x is 10^14 in a row of 10^30 unless x
/// happens to be exact, whereas d is small enough there to be resolved.
class PenaltyRows {
 public:
  PenaltyRows() = default;

  /// A matrix whose rows are all dominated has no penalty rows. Collective.
  PenaltyRows(const Communicator& comm, const CompositeRows& rows, RowReview review);

  /// Multigrid::solve(), for d in the place of x if penalty rows swamp b. Collective.
  CgResult solve(const Communicator& comm, const Multigrid& multigrid, const ConstValues& b,
                 const Values& x, const CgControl& control) const;

 private:
  std::vector<double> entriesOf(const ConstValues& vector) const;
  void setEntries(const Values& vector, const std::vector<double>& entries) const;
  std::vector<double> overDiagonals(std::vector<double> entries) const;

  bool anywhere_ = false;
  Array<int> rows_;
  std::vector<double> diagonals_;
};

}  // namespace RegionMG::Details

#endif
