#include "RegionMG_PenaltyRows.hpp"

#include <cmath>

#include "RegionMG_HostThreads.hpp"
#include "RegionMG_KrylovSteps.hpp"
#include "RegionMG_Multigrid.hpp"
#include "RegionMG_PenaltyPolicy.hpp"
#include "RegionMG_RowScan.hpp"

namespace RegionMG::Details {
namespace {

/// Without its sign, a double's bits are ordered like its size, and integers vectorise.
double largestIn(const double* first, const double* end) {
  std::int64_t most = 0;
  for (; first < end; ++first) {
    std::int64_t bits = 0;
    std::memcpy(&bits, first, sizeof bits);
    most = std::max(most, bits & std::numeric_limits<std::int64_t>::max());
  }
  double size = 0;
  std::memcpy(&size, &most, sizeof size);
  return size;
}

void reviewBlock(const CompositeRows& rows, std::size_t first, std::size_t end, RowReview& review) {
  review.checksum += checksumOf(rows, first, end);
  // A row with two entries this large is not dominated, which spares most rows the sum.
  const double large =
      largestIn(rows.value + rows.start[first], rows.value + rows.start[end]) / Penalty::dominance;
  for (std::size_t row = first; row < end; ++row) {
    const std::size_t start = rows.start[row];
    const std::size_t stop = rows.start[row + 1];
    int found = 0;
    for (std::size_t e = start; e < stop && found < 2; ++e)
      found += std::abs(rows.value[e]) >= large ? 1 : 0;
    if (found == 2) continue;
    double diagonal = 0;
    double others = 0;
    for (std::size_t e = start; e < stop; ++e) {
      const bool own = rows.column[e] == static_cast<int>(row);
      diagonal += own ? rows.value[e] : 0;
      others += own ? 0 : std::abs(rows.value[e]);
    }
    if (!(std::abs(diagonal) > Penalty::dominance * others)) continue;
    review.penalties.push_back(static_cast<int>(row));
    review.diagonals.push_back(diagonal);
  }
}

Values copyOf(const ConstValues& vector) {
  Values copy = Values::unset(vector.size(), sizeof(double));
  copy.assign(vector);
  return copy;
}

}  // namespace

RowReview reviewRows(const CompositeRows& rows) {
  constexpr std::size_t block = 128;  // Rows that stay in the cache from one loop to the next.
  std::vector<RowReview> ranges(hostPieces(rows.rows));
  forEachHostRange("RMG::review", rows.rows, [&](std::size_t first, std::size_t end, int piece) {
    for (; first < end; first += block)
      reviewBlock(rows, first, std::min(first + block, end), ranges[piece]);
  });
  RowReview all;
  for (const RowReview& range : ranges) {
    all.checksum += range.checksum;
    all.penalties.insert(all.penalties.end(), range.penalties.begin(), range.penalties.end());
    all.diagonals.insert(all.diagonals.end(), range.diagonals.begin(), range.diagonals.end());
  }
  return all;
}

PenaltyRows::PenaltyRows(const Communicator& comm, const CompositeRows& rows, RowReview review) {
  const int count = static_cast<int>(review.penalties.size());
  anywhere_ = comm.any(count > 0) && comm.any(count < rows.rows);
  if (!anywhere_) return;
  rows_ = upload(review.penalties);
  diagonals_ = std::move(review.diagonals);
}

std::vector<double> PenaltyRows::entriesOf(const ConstValues& vector) const {
  const Values entries = Values::unset(rows_.size(), sizeof(double));
  gather(entries, vector, rows_);
  return entries.toHost();
}

void PenaltyRows::setEntries(const Values& vector, const std::vector<double>& entries) const {
  scatter(vector, rows_, Values(entries, sizeof(double)), false);
}

std::vector<double> PenaltyRows::overDiagonals(std::vector<double> entries) const {
  for (std::size_t n = 0; n < entries.size(); ++n) entries[n] /= diagonals_[n];
  return entries;
}

CgResult PenaltyRows::solve(const Communicator& comm, const Multigrid& multigrid,
                            const ConstValues& b, const Values& x, const CgControl& control) const {
  if (!anywhere_) return multigrid.solve(b, x, control);
  const std::vector<double> held = entriesOf(b);
  const double whole = comm.max(largest(b));
  // They can only swamp b if they hold its largest entry.
  if (!(whole > 0 && comm.max(largestIn(held.data(), held.data() + held.size())) == whole))
    return multigrid.solve(b, x, control);

  const Values fixed(b.size(), sizeof(double));
  setEntries(fixed, overDiagonals(held));
  const Values reduced = copyOf(b);
  multigrid.applySystem(fixed, reduced, -1, 1);
  std::vector<double> left = entriesOf(reduced);
  std::transform(left.begin(), left.end(), held.begin(), left.begin(), Penalty::aboveRounding);
  setEntries(reduced, left);
  if (!Penalty::swamps(whole, comm.max(largest(reduced)))) return multigrid.solve(b, x, control);

  // A guess cannot hold d in the penalty rows, so there it follows from the guess in the others.
  const Values d = copyOf(x);
  setEntries(d, std::vector<double>(held.size()));
  // The second step allows for the couplings among them.
  for (int steps = comm.any(largest(d) > 0) ? 2 : 0; steps > 0; --steps) {
    const Values residual = copyOf(reduced);
    multigrid.applySystem(d, residual, -1, 1);
    scatter(d, rows_, Values(overDiagonals(entriesOf(residual)), sizeof(double)), true);
  }
  const double norm = std::sqrt(comm.sum(dot(reduced, reduced)));
  if (control.observeReduced) control.observeReduced(norm);
  const CgResult result = multigrid.solve(reduced, d, control);
  add(d, fixed);
  x.assign(d);
  return result;
}

}  // namespace RegionMG::Details
