#include "RegionMG_TriangularSolve.hpp"

#include <algorithm>

namespace RegionMG::Details {

Pipeline pipelineOfPencils(const StencilMatrix& A, const std::vector<char>& active,
                           int scratchPencils, int skew) {
  constexpr std::size_t cacheBytes = 128 * 1024;
  constexpr int narrowest = 8;
  const Grid& grid = A.grid();
  const int n = A.format().equations;
  std::vector<Pipeline::Task> tasks;
  for (int b = 0; b < grid.boxCount(); ++b) {
    if (active[b] == 0) continue;
    const Box& box = grid.boxes()[b];
    const int ny = box.extent[1];
    const int nz = box.extent[2];
    const std::size_t bytesPerNode =
        (A.couplings().bytes() + A.centers().bytes()) / grid.positions() +
        n * (n * coefBytes(A.format().precision) + 3 * realBytes(A.format().precision));
    const int fitting = static_cast<int>(cacheBytes / (bytesPerNode * box.pitch));
    // In one plane each pencil needs the one before, so threads cannot share it.
    const int threads = nz == 1 ? 1 : Pipeline::threadsFor(box.nodes() * n, grid.liveNodes() * n);
    int band = nz == 1 || fitting >= ny ? ny + skew * nz + 1 : std::max(fitting, narrowest);
    if (threads > 1) band = std::min(band, std::max(ny / (2 * threads), narrowest / 2));
    tasks.push_back({b, threads > 1 ? TaskOrder(ny, nz, band, skew).bands() : 1, band,
                     scratchPencils * (n * box.pitch + pencilPadding)});
  }
  return Pipeline(tasks);
}

std::vector<char> flagSites(const Grid& grid, const std::vector<Site>& sites) {
  std::vector<char> flags(grid.vectorLength(1));
  for (const Site& site : sites) flags[grid.positionOf(site)] = 1;
  return flags;
}

}  // namespace RegionMG::Details
