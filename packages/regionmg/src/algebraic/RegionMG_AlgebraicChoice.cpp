#include "RegionMG_AlgebraicChoice.hpp"

#include <cmath>

#include "RegionMG_Text.hpp"

namespace RegionMG::Details {
namespace {

/// Classical levels cost about twice as much as aggregated ones. They win that back where jumps are
/// all over the mesh, but not for one interface, nor for anisotropy, which aggregates follow too.
constexpr double roughShare = 0.12;

/// Below boxes, the cost of a level up to this size does not matter.
constexpr long long largestSmallLevel = 100000;

/// The share of the free rows that have a neighbour with far larger couplings, from a sample.
double shareOfJumps(const NodeMatrix& A) {
  constexpr double jump = 10;
  constexpr int samples = 1024;
  constexpr double goldenRatio = 1.6180339887;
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
        first + (count == rows ? s : static_cast<int>(std::fmod(s * goldenRatio, 1.0) * rows));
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
  const bool leavesBoxes = A.boxRows() > 0 && A.comm().all(rows.fixedNodes == 0);
  const bool small = leavesBoxes && A.rows() <= largestSmallLevel;
  if (classical_ && (*classical_ || !leavesBoxes)) return *classical_;
  const auto decide = [&](bool classical, const std::string& reason) {
    if (classical_ != classical)
      notes.push_back(text("Algebraic coarsening is ", classical ? "classical" : "by aggregation",
                           ": ", reason, '.'));
    classical_ = classical;
    return classical;
  };
  if (hasModes) return decide(false, "it keeps the given near-null space");
  if (A.equations() > 1) return decide(false, "there are several equations");
  if (small) return decide(true, "it converges faster, and the level below the boxes is small");
  const double share = shareOfJumps(rows);
  const bool rough = share > roughShare;
  return decide(rough, text("the coefficients jump in ", std::lround(100 * share), "% of the rows",
                            rough ? "" : ", and it is the cheaper"));
}

}  // namespace RegionMG::Details
