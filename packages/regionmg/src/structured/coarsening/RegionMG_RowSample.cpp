#include "RegionMG_RowSample.hpp"

#include <cmath>

namespace RegionMG::Details {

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

RowSample::RowSample(const StencilMatrix& A, std::vector<Site> sites)
    : sites_(std::move(sites)),
      slots_(A.format().shape),
      n_(A.format().equations),
      rows_(A.rowsAt(sites_)) {}

const double* RowSample::block(std::size_t site, std::size_t r, std::size_t c) const {
  return &rows_[((site * n_ + r) * n_ + c) * slots_.size];
}

/// The sign that makes a diffusive coupling positive.
double RowSample::signOf(std::size_t site, std::size_t r) const {
  return block(site, r, r)[slots_.size / 2] < 0 ? 1 : -1;
}

bool RowSample::exchanges(std::size_t site, std::size_t r, std::size_t c) const {
  double rate = 0;
  double size = 0;
  double diffusion = 0;
  for (int i = 0; i < slots_.size; ++i) {
    rate += signOf(site, r) * block(site, r, c)[i];
    size += std::abs(block(site, r, c)[i]);
    double all = 0;
    for (std::size_t other = 0; other < n_; ++other) all += block(site, r, other)[i];
    if (i != slots_.size / 2) diffusion += std::abs(all);
  }
  return isStrongExchange({rate, size, diffusion});
}

Sides RowSample::sidesAt(std::size_t site, const EquationGroups& groups) const {
  Sides sides = {};
  for (std::size_t r = 0; r < n_; ++r)
    for (std::size_t c = 0; c < n_; ++c)
      for (int i = 0; i < slots_.size && groups.leader[r] == groups.leader[c]; ++i)
        for (int axis = 0; axis < 3; ++axis)
          if (const int side = offsetOf(slots_.slot[i], axis))
            sides[axis][(side + 1) / 2] += signOf(site, r) * block(site, r, c)[i];
  return sides;
}

double RowSample::correlationAt(std::size_t site) const {
  double K[3][3] = {};
  for (int i = 0; i < slots_.size && n_ == 1; ++i)
    for (int a = 0; a < 3; ++a)
      for (int b = 0; b <= a; ++b)
        K[a][b] += signOf(site, 0) * block(site, 0, 0)[i] * offsetOf(slots_.slot[i], a) *
                   offsetOf(slots_.slot[i], b);
  double most = 0;
  for (int a = 0; a < 3; ++a)
    for (int b = 0; b < a; ++b)
      if (K[a][a] > 0 && K[b][b] > 0)
        most = std::max(most, std::abs(K[a][b]) / std::sqrt(K[a][a] * K[b][b]));
  return most;
}

EquationGroups RowSample::findGroups(const Communicator& comm) const {
  EquationGroups groups;
  if (n_ == 1) return groups;
  const double sampled = comm.sum(static_cast<double>(sites_.size()));
  for (std::size_t r = 0; r < n_; ++r)
    for (std::size_t c = 0; c < r; ++c) {
      double count = 0;
      for (std::size_t s = 0; s < sites_.size(); ++s)
        count += exchanges(s, r, c) || exchanges(s, c, r) ? 1 : 0;
      if (!sharesWeights(comm.sum(count) / sampled)) continue;
      const auto [kept, gone] = std::minmax({groups.leader[r], groups.leader[c]});
      std::replace(std::begin(groups.leader), std::end(groups.leader), gone, kept);
    }
  return groups;
}

}  // namespace RegionMG::Details
