#include "RegionMG_Tiling.hpp"

#include <cmath>
#include <numeric>

#include "RegionMG_LatticeRules.hpp"
#include "RegionMG_OrderedLattice.hpp"

namespace RegionMG::Details {
namespace {

using Point = Motion::Point;

constexpr int thinnest = 3;

/// How a lattice's nodes are spread along each axis, from a sample of them.
class Profile {
 public:
  /// Collective.
  Profile(const Communicator& comm, const LatticeOutline& lattice, const std::vector<Point>& sample)
      : span_(lattice.span) {
    const bool full = lattice.nodes >= 0.9 * static_cast<double>(span_.volume());
    for (int a = 0; a < 3; ++a) {
      std::vector<long long>& bins = bins_[a];
      bins.assign(full ? 1 : std::min(span_.extent(a), mostBins), full ? 1 : 0);
      if (full) continue;
      for (const Point& at : sample) ++bins[at[a] * bins.size() / span_.extent(a)];
      reduceEach(comm, bins, MPI_SUM);
      std::partial_sum(bins.begin(), bins.end(), bins.begin());
    }
  }

  /// Cuts that leave the given fractions of the nodes below them; none if tiles would be too thin.
  std::vector<int> cuts(int axis, const std::vector<double>& fractions) const {
    const auto layers = static_cast<int>(span_.extent(axis));
    auto left = static_cast<int>(fractions.size());
    if (left > 0 && (left + 1) * thinnest > layers) return {};
    std::vector<int> result = {0};
    for (const double fraction : fractions)
      result.push_back(std::clamp(layerAt(axis, fraction), result.back() + thinnest,
                                  layers - thinnest * left--));
    result.push_back(layers);
    return result;
  }

 private:
  static constexpr long long mostBins = 1024;

  int layerAt(int axis, double fraction) const {
    const std::vector<long long>& bins = bins_[axis];
    double part = fraction;
    if (bins.back() > 0) {
      const double wanted = fraction * static_cast<double>(bins.back());
      const auto bin = std::upper_bound(bins.begin(), bins.end() - 1, wanted);
      const double below = bin == bins.begin() ? 0 : static_cast<double>(bin[-1]);
      part = (static_cast<double>(bin - bins.begin()) + (wanted - below) / (*bin - below)) /
             static_cast<double>(bins.size());
    }
    return static_cast<int>(std::lround(part * static_cast<double>(span_.extent(axis))));
  }

  Span span_;
  std::array<std::vector<long long>, 3> bins_;  ///< Cumulative.
};

std::vector<double> evenFractions(int parts) {
  std::vector<double> fractions;
  for (int part = 1; part < parts; ++part) fractions.push_back(static_cast<double>(part) / parts);
  return fractions;
}

/// The ways to cut a lattice that takes up the shares from `low` to `high`. A few unequal parts
/// are slabs; more are equal tiles.
std::vector<Tiling> candidatesFor(const Profile& profile, double low, double high) {
  constexpr double sliver = 0.06;
  std::vector<Tiling> candidates;
  const auto consider = [&](int first, const std::array<std::vector<double>, 3>& fractions) {
    Tiling tiling{{}, first};
    for (int a = 0; a < 3; ++a) {
      tiling.cuts[a] = profile.cuts(a, fractions[a]);
      if (tiling.cuts[a].empty()) return;
    }
    candidates.push_back(std::move(tiling));
  };
  if (high - low < 3) {
    const double margin = std::min(sliver, (high - low) / 2);
    const auto first = static_cast<int>(low + margin);
    std::vector<double> fractions;
    for (int cut = first + 1; cut < high - margin; ++cut)
      fractions.push_back((cut - low) / (high - low));
    consider(first, {{{}, {}, fractions}});
    if (!fractions.empty()) {
      consider(first, {{{}, fractions, {}}});
      consider(first, {{fractions, {}, {}}});
    }
    if (candidates.empty()) consider(static_cast<int>((low + high) / 2), {});
    return candidates;
  }
  const auto first = static_cast<int>(std::lround(low));
  for (int count = static_cast<int>(std::lround(high)) - first; candidates.empty(); --count)
    for (int x = 1; x <= count; ++x)
      for (int y = 1; count % x == 0 && y <= count / x; ++y)
        if (count / x % y == 0)
          consider(first, {evenFractions(x), evenFractions(y), evenFractions(count / x / y)});
  return candidates;
}

/// The candidate that costs least in seams and in rows that leave their ranks. Collective.
Tiling cheapest(const Communicator& comm, const std::vector<Tiling>& candidates,
                const LatticeOutline& lattice, const std::vector<Point>& sample, long long gap) {
  if (candidates.size() == 1) return candidates[0];
  std::vector<long long> leaving;
  for (const Tiling& tiling : candidates) {
    std::map<int, long long> inShare;
    long long most = 0;
    for (const Point& at : sample) most = std::max(most, ++inShare[tiling.shareAt(at)]);
    leaving.push_back(gap * (static_cast<long long>(sample.size()) - most));
  }
  reduceEach(comm, leaving, MPI_SUM);
  std::vector<double> costs(leaving.begin(), leaving.end());
  for (std::size_t c = 0; c < costs.size(); ++c)
    for (int a = 0; a < 3; ++a)
      costs[c] += LatticeRules::seamCost * (candidates[c].parts(a) - 1) *
                  static_cast<double>(lattice.nodes) / static_cast<double>(lattice.span.extent(a));
  return candidates[std::min_element(costs.begin(), costs.end()) - costs.begin()];
}

}  // namespace

Span Tiling::spanOf(int share) const {
  Span span{};
  for (int a = 0, tile = share - firstShare; a < 3; tile /= parts(a++)) {
    span.lower[a] = cuts[a][tile % parts(a)];
    span.upper[a] = cuts[a][tile % parts(a) + 1] - 1;
  }
  return span;
}

std::vector<Tiling> tileLattices(const Communicator& comm, const std::vector<LatticeNode>& nodes,
                                 const std::vector<LatticeOutline>& lattices) {
  constexpr long long samplesPerRank = 2048;
  long long total = 0;
  for (const LatticeOutline& lattice : lattices) total += lattice.nodes;
  const long long gap = 1 + total / (samplesPerRank * comm.size());
  std::vector<std::vector<Point>> samples(lattices.size());
  for (long long first = 0; first + gap <= static_cast<long long>(nodes.size()); first += gap) {
    const LatticeNode& node = nodes[first + scattered(first, gap)];
    samples[node.region].push_back(node.at);
  }

  // Lattices that lie on the same ranks follow each other, and so fall into the same shares.
  std::vector<int> order(lattices.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return lattices[a].meanRank < lattices[b].meanRank; });
  const auto shareAfter = [&](long long count) {
    return static_cast<double>(count) / static_cast<double>(total) * comm.size();
  };
  std::vector<Tiling> tilings(lattices.size());
  long long before = 0;
  for (const int l : order) {
    const Profile profile(comm, lattices[l], samples[l]);
    const double low = shareAfter(before);
    before += lattices[l].nodes;
    tilings[l] = cheapest(comm, candidatesFor(profile, low, shareAfter(before)), lattices[l],
                          samples[l], gap);
  }
  return tilings;
}

}  // namespace RegionMG::Details
