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

}  // namespace

std::vector<std::array<double, 3>> measureCoupling(const RegionMatrix& A) {
  const std::vector<Site> sites = sampleSites(A.grid());
  const std::vector<double> rows = A.stencil().rowsAt(sites);
  const SlotList slots(A.stencil().format().shape);
  const int n = A.equations();
  std::vector<std::array<double, 3>> coupling(A.grid().boxCount());
  for (std::size_t s = 0; s < sites.size(); ++s) {
    const Box& box = A.grid().boxes()[sites[s].box];
    std::array<double, 3> strength = {};
    for (int c = 0; c < n; ++c) {
      const double* row = &rows[((s * n + c) * n + c) * slots.size];
      const double sign = row[slots.size / 2] < 0 ? 1 : -1;
      for (int i = 0; i < slots.size; ++i)
        for (int axis = 0; axis < 3; ++axis)
          if (offsetOf(slots.slot[i], axis) != 0)
            strength[axis] += sign * row[i] * (box.extent[axis] == 2 ? 2 : 1);
    }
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

}  // namespace RegionMG::Details
