#include "RegionMG_LayerSample.hpp"

#include <cstdlib>

namespace RegionMG::Details::Layers {
namespace {

/// `place` counts from the lattice's first node.
unsigned judge(const LayerShape& shape, long long place, const Offsets& offsets) {
  if (offsets.empty()) return 0;
  const auto indexOf = [&](long long at) {
    const long long line = at / shape.nx;
    return std::array{at % shape.nx, line % shape.ny, line / shape.ny};
  };
  const auto own = indexOf(place);
  const std::array across = {shape.nx - 1, shape.ny - 1, own[2]};
  // Without this, a lattice that starts in mid-line would pass for a periodic one.
  const bool hasDiagonals = static_cast<int>(offsets.size()) > 2 * shape.dimensions();
  unsigned verdict = live;
  bool anyFits = false;
  for (const long long offset : offsets) {
    if (place + offset < 0) {
      verdict |= exposed;
      continue;
    }
    const auto other = indexOf(place + offset);
    unsigned wrapped = 0;
    int moves = 0;
    bool near = true;
    for (unsigned axis = 0; axis < 3; ++axis) {
      const long long step = std::abs(other[axis] - own[axis]);
      moves += step != 0 ? 1 : 0;
      if (step > 1) wrapped |= wraps << axis;
      near = near && (step <= 1 || (step == across[axis] && (axis < 2 || offset < 0)));
    }
    if (!near || (wrapped != 0 && moves > 1 && !hasDiagonals)) {
      verdict |= other[2] > own[2] ? exposed : misfit;
      continue;
    }
    anyFits = true;
    if (wrapped == 0 && other[2] != own[2]) verdict |= offset < 0 ? linksDown : linksUp;
    if (moves == 1) verdict |= wrapped;
  }
  return anyFits ? verdict : verdict | misfit;
}

}  // namespace

std::vector<Tally> sampleLayers(const RowProbe& probe, const LayerShape& shape, long long first,
                                const std::vector<long long>& layers, int rounds) {
  const int sides = 2 * (shape.dimensions() - 1);
  const int perRound = sides == 0 ? 1 : sides + 2;
  const int perLayer = sides == 0 ? 1 : rounds * perRound;
  const auto within = [](long long seed, long long n) {
    return n > 2 ? 1 + scattered(seed, n - 2) : scattered(seed, n);
  };
  std::vector<long long> places;
  for (const long long layer : layers)
    for (int s = 0; s < perLayer; ++s) {
      const long long seed = 2 * (layer * perLayer + s);
      std::array at = {within(seed, shape.nx), within(seed + 1, shape.ny)};
      const int side = s % perRound;
      if (side < sides) at[side / 2] = side % 2 == 0 ? 0 : (side < 2 ? shape.nx : shape.ny) - 1;
      places.push_back(first + (layer * shape.ny + at[1]) * shape.nx + at[0]);
    }
  const std::vector<long long> verdicts =
      probe.ask(places, 1, [&](long long place, const Offsets& offsets, long long* verdict) {
        *verdict = judge(shape, place - first, offsets);
      });
  std::vector<Tally> tallies(layers.size());
  for (std::size_t p = 0; p < places.size(); ++p) {
    const auto verdict = static_cast<unsigned>(verdicts[p]);
    const auto count = [&](unsigned bit) { return (verdict & bit) != 0 ? 1 : 0; };
    const int inner = static_cast<int>(p % perRound) >= sides ? count(live) : 0;
    tallies[p / perLayer].add({count(live), count(misfit), count(linksDown), count(exposed), inner,
                               inner * count(exposed), inner * count(linksDown), verdict});
  }
  return tallies;
}

std::vector<Tally> inspectLayers(const RowProbe& probe, const LayerShape& shape, long long first,
                                 const std::vector<long long>& layers, int rounds) {
  constexpr int closely = 8;
  std::vector<Tally> tallies = sampleLayers(probe, shape, first, layers, rounds);
  std::vector<long long> doubtful;
  for (std::size_t n = 0; n < layers.size(); ++n)
    if (layers[n] > 0 && tallies[n].linked == 0) doubtful.push_back(layers[n]);
  if (doubtful.empty()) return tallies;
  const std::vector<Tally> closer = sampleLayers(probe, shape, first, doubtful, closely);
  for (std::size_t n = 0; n < doubtful.size(); ++n)
    if (closer[n].linked > 0) tallies[doubtful[n] - layers[0]].linked = 1;
  return tallies;
}

}  // namespace RegionMG::Details::Layers
