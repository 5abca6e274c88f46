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
  for (std::size_t s = 0; s < sites.size(); ++s) {
    const Box& box = A.grid().boxes()[sites[s].box];
    std::array<double, 3> strength = {};
    for (int axis = 0; axis < 3; ++axis)
      strength[axis] = (sides[s][axis][0] + sides[s][axis][1]) * (box.extent[axis] == 2 ? 2 : 1);
    // Each row counts alike, whatever the size of its coefficient.
    const double total = std::abs(strength[0]) + std::abs(strength[1]) + std::abs(strength[2]);
    for (int axis = 0; axis < 3 && total > 0; ++axis)
      coupling[sites[s].box][axis] += std::max(strength[axis], 0.0) / total;
  }
  for (std::array<double, 3>& box : coupling) {
    const double most = *std::max_element(box.begin(), box.end());
    for (double& axis : box) axis = most > 0 ? axis / most : 1;
  }
  return coupling;
}

bool hasJumps(const RegionMatrix& A) {
  constexpr double jump = 4;
  constexpr double fairShare = 0.01;
  const std::vector<Site> sites = sampleSites(A.grid());
  long long jumping = 0;
  for (const Sides& row : sidesAt(A.stencil(), sites))
    jumping += std::any_of(row.begin(), row.end(),
                           [](const std::array<double, 2>& axis) {
                             const auto [weak, strong] = std::minmax(axis[0], axis[1]);
                             return weak > 0 && strong > jump * weak;
                           })
                   ? 1
                   : 0;
  return A.comm().sum(static_cast<double>(jumping)) >
         fairShare * A.comm().sum(static_cast<double>(sites.size()));
}

}  // namespace RegionMG::Details
