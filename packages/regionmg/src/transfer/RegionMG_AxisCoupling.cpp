#include "RegionMG_AxisCoupling.hpp"

#include <cmath>

namespace RegionMG::Details {
namespace {

/// Points of a low-discrepancy sequence, away from the faces, where rows are incomplete.
std::vector<Site> sampleSites(const Grid& grid) {
  constexpr long long mostPerBox = 1024;
  constexpr std::array<double, 3> step = {0.8191725134, 0.6710436067, 0.5497004779};
  std::vector<Site> sites;
  for (int b = 0; b < grid.boxCount(); ++b) {
    const Box& box = grid.boxes()[b];
    const long long count = std::min({mostPerBox, box.nodes(), 32 + box.nodes() / 32});
    for (long long s = 0; s < count; ++s) {
      Site site{b, {}};
      for (int axis = 0; axis < 3; ++axis) {
        const int margin = box.extent[axis] > 2 ? 1 : 0;
        const double fraction = std::fmod(0.5 + static_cast<double>(s) * step[axis], 1.0);
        site.at[axis] = margin + static_cast<int>(fraction * (box.extent[axis] - 2 * margin));
      }
      sites.push_back(site);
    }
  }
  return sites;
}

/// A node's pull to the lower and the upper side of each axis, summed over its equations.
using Sides = std::array<std::array<double, 2>, 3>;

/// On a graded grid an axis can be strong on average, yet far too weak in a corner. One that is
/// below `feeble` in this share of the rows counts as that weak.
constexpr double feeble = 0.03;
constexpr double feebleShare = 0.05;

bool jumps(const Sides& row) {
  constexpr double jump = 4;
  return std::any_of(row.begin(), row.end(), [](const std::array<double, 2>& axis) {
    const auto [weak, strong] = std::minmax(axis[0], axis[1]);
    return weak > 0 && strong > jump * weak;
  });
}

std::vector<Sides> sidesAt(const StencilMatrix& A, const std::vector<Site>& sites) {
  const std::vector<double> rows = A.rowsAt(sites);
  const SlotList slots(A.format().shape);
  const int n = A.format().equations;
  std::vector<Sides> sides(sites.size());
  for (std::size_t s = 0; s < sites.size(); ++s)
    for (int c = 0; c < n; ++c) {
      const double* row = &rows[((s * n + c) * n + c) * slots.size];
      const double sign = row[slots.size / 2] < 0 ? 1 : -1;
      for (int i = 0; i < slots.size; ++i)
        for (int axis = 0; axis < 3; ++axis)
          if (const int side = offsetOf(slots.slot[i], axis))
            sides[s][axis][(side + 1) / 2] += sign * row[i];
    }
  return sides;
}

}  // namespace

std::vector<std::array<double, 3>> measureCoupling(const RegionMatrix& A) {
  const std::vector<Site> sites = sampleSites(A.grid());
  const std::vector<Sides> sides = sidesAt(A.stencil(), sites);
  std::vector<std::array<double, 3>> coupling(A.grid().boxCount());
  std::vector<Index3> feebleRows(coupling.size());
  std::vector<int> sampled(coupling.size());
  for (std::size_t s = 0; s < sites.size(); ++s) {
    const int b = sites[s].box;
    std::array<double, 3> strength = {};
    for (int axis = 0; axis < 3; ++axis)
      strength[axis] = std::max(sides[s][axis][0] + sides[s][axis][1], 0.0) *
                       (A.grid().boxes()[b].extent[axis] == 2 ? 2 : 1);
    // Each row counts alike, whatever the size of its coefficient.
    const double total = strength[0] + strength[1] + strength[2];
    for (int axis = 0; axis < 3 && total > 0; ++axis) {
      coupling[b][axis] += strength[axis] / total;
      if (strength[axis] > 0 && strength[axis] < feeble * total && !jumps(sides[s]))
        ++feebleRows[b][axis];
    }
    ++sampled[b];
  }
  for (std::size_t b = 0; b < coupling.size(); ++b) {
    const double most = *std::max_element(coupling[b].begin(), coupling[b].end());
    for (int axis = 0; axis < 3; ++axis) {
      double& own = coupling[b][axis];
      own = most > 0 ? own / most : 1;
      if (feebleRows[b][axis] > feebleShare * sampled[b]) own = std::min(own, feeble);
    }
  }
  return coupling;
}

bool hasJumps(const RegionMatrix& A) {
  constexpr double fairShare = 0.01;
  const std::vector<Site> sites = sampleSites(A.grid());
  const std::vector<Sides> sides = sidesAt(A.stencil(), sites);
  const auto jumping = std::count_if(sides.begin(), sides.end(), jumps);
  return A.comm().sum(static_cast<double>(jumping)) >
         fairShare * A.comm().sum(static_cast<double>(sites.size()));
}

}  // namespace RegionMG::Details
