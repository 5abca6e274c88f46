#include "RegionMG_StrongGraph.hpp"

#include <cmath>

namespace RegionMG::Details {
namespace {

/// A row whose other entries add up to less than this share of its diagonal is solved.
constexpr double dominated = 0.1;

}  // namespace

StrongGraph::StrongGraph(const NodeMatrix& A, double threshold)
    : comm(A.matrix.comm()), plan(A.matrix.ghostPlan()), diagonal(A.matrix.local().rows()) {
  const SparseMatrix::Local& local = A.matrix.local();
  const int first = A.firstFreeRow();
  std::vector<int> pointOf;
  pointOf.reserve(local.columnOwner.size());
  for (const Ref& owner : local.columnOwner) {
    pointOf.push_back(owner.rank == comm.rank() ? owner.index : points());
    if (owner.rank != comm.rank()) ghosts.push_back(owner);
  }

  roles.assign(points(), Role::Fixed);
  for (int row = first; row < rows(); ++row) {
    double center = 0;
    double all = 0;
    for (std::size_t e = local.start[row]; e < local.start[row + 1]; ++e) {
      if (pointOf[local.column[e]] == row) center = local.value[e];
      all += std::abs(local.value[e]);
    }
    diagonal[row] = center;
    roles[row] = all <= (1 + dominated) * std::abs(center) ? Role::Solved : Role::Undecided;
  }
  refresh(roles);

  // A coupling to a solved point multiplies no error, so it is neither strong nor weak.
  constexpr int solved = -1;
  const std::vector<int> equationOf = A.matrix.columnValues(
      [&](int row) { return roles[row] == Role::Solved ? solved : A.equations[row]; });
  start.assign(rows() + 1, 0);
  point.resize(local.start.back() - local.start[first] + 1);
  pull.resize(point.size());
  std::size_t out = 0;
  for (int row = first; row < rows(); start[++row] = out) {
    if (roles[row] == Role::Solved) continue;
    const int equation = A.equations[row];
    const double sign = diagonal[row] < 0 ? 1 : -1;
    const std::size_t end = local.start[row + 1];
    double strongest = 0;
    for (std::size_t e = local.start[row]; e < end; ++e)
      strongest =
          std::max(strongest, equationOf[local.column[e]] == equation ? sign * local.value[e] : 0);
    const double least = std::max(threshold * strongest, std::numeric_limits<double>::min());
    double rest = 0;
    for (std::size_t e = local.start[row]; e < end; ++e) {
      const int other = equationOf[local.column[e]];
      const double size = sign * local.value[e];
      const bool strong = (size >= least) & (other == equation);
      point[out] = pointOf[local.column[e]];
      pull[out] = size;
      out += strong ? 1 : 0;
      rest -= size * static_cast<double>(!strong & (other != solved));
    }
    diagonal[row] = rest;
  }
  point.resize(out);
  pull.resize(out);
}

}  // namespace RegionMG::Details
