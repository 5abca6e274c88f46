#include "RegionMG_AlgebraicChoice.hpp"

#include <cmath>

#include "RegionMG_Text.hpp"

namespace RegionMG::Details {
namespace {

/// The share of the free rows whose diagonal is far larger than a neighbour's, from a sample.
double shareOfJumps(const NodeMatrix& A) {
  constexpr double jump = 10;
  constexpr int samples = 4096;
  const SparseMatrix::Local& local = A.matrix.local();
  const Communicator& comm = A.matrix.comm();
  const int first = A.firstFreeRow();
  // Zero for a row without couplings.
  const auto largestCoupling = [&](int row) {
    double largest = 0;
    for (std::size_t e = local.start[row]; e < local.start[row + 1]; ++e)
      if (!(local.columnOwner[local.column[e]] == Ref{comm.rank(), row}))
        largest = std::max(largest, std::abs(local.value[e]));
    return largest;
  };
  const int rows = local.rows() - first;
  const int count = std::min(rows, samples);
  int jumping = 0;
  for (int s = 0; s < count; ++s) {
    const int row =
        first + (count == rows ? s : static_cast<int>(std::fmod(s * 0.6180339887, 1.0) * rows));
    const double own = largestCoupling(row);
    bool jumps = false;
    for (std::size_t e = local.start[row]; e < local.start[row + 1] && own > 0; ++e) {
      const Ref& other = local.columnOwner[local.column[e]];
      if (other.rank == comm.rank() && other.index >= first)
        jumps = jumps || largestCoupling(other.index) > jump * own;
    }
    jumping += jumps ? 1 : 0;
  }
  return comm.sum(count > 0 ? 1.0 * jumping / count * rows : 0) / std::max(comm.sum(rows), 1.0);
}

}  // namespace

bool AlgebraicChoice::prefersClassical(const RegionMatrix& A, const NodeMatrix& rows, bool hasModes,
                                       std::vector<std::string>& notes) {
  const bool belowBoxes = A.boxRows() > 0 && A.comm().all(rows.fixedNodes == 0);
  if (classical_ && (*classical_ || !belowBoxes)) return *classical_;
  const auto decide = [&](bool classical, const std::string& reason) {
    notes.push_back(text("Algebraic coarsening is ", classical ? "classical" : "by aggregation",
                         ": ", reason, '.'));
    classical_ = classical;
    return classical;
  };
  if (hasModes) return decide(false, "it keeps the given near-null space");
  if (A.equations() > 1) return decide(false, "there are several equations");
  if (belowBoxes) return decide(true, "that suits what boxes leave");
  const double jumps = shareOfJumps(rows);
  return decide(jumps > 0.01,
                text("the coefficients jump in ", std::lround(100 * jumps), "% of the rows"));
}

}  // namespace RegionMG::Details
