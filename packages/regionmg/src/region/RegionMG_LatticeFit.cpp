#include "RegionMG_LatticeFit.hpp"

#include <cstdlib>

namespace RegionMG::Details {
namespace {

/// Layers are looked at this many at a time, which costs one reduction.
constexpr long long batch = 32;

/// What a row says about a lattice; one bit each.
enum Verdict : unsigned {
  live = 1,       ///< It has neighbours, unlike a masked cell or a Dirichlet row.
  misfit = 2,     ///< One of them is in the lattice but not next to it, or none is next to it.
  linksDown = 4,  ///< One is in the layer below.
  linksUp = 8,
  exposed = 16,  ///< One is before the lattice, or far ahead and so perhaps beyond it.
  wraps = 32,    ///< One lies across the first axis; the next two bits are for the others.
};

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

/// Counts of sampled rows, in one layer or in several.
struct Tally {
  int live = 0;
  int misfits = 0;
  int linked = 0;
  int exposed = 0;
  int inner = 0;         ///< Live rows away from the layer's rim,
  int innerExposed = 0;  ///< and those of them that are exposed.
  unsigned seen = 0;

  bool isMostlyMisfits() const { return 2 * misfits > live; }
  bool isMostlyExposed() const { return 2 * innerExposed > inner; }

  void add(const Tally& other) {
    live += other.live;
    misfits += other.misfits;
    linked += other.linked;
    inner += other.inner;
    exposed += other.exposed;
    innerExposed += other.innerExposed;
    seen |= other.seen;
  }
};

/// Each round takes a row on each side of a layer, where a lattice shows its end, and two inside.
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
                               inner * count(exposed), verdict});
  }
  return tallies;
}

/// Consecutive layers. Those that seem cut off from the one below get a closer look.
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

/// Takes layers in turn, and decides where the lattice ends. A mask can cut every link between two
/// layers and a well can make misfits, so neither alone ends it: it ends where two layers are
/// mostly misfits, or at a gap if misfits follow or other lattices lie beside it.
class Stack {
 public:
  /// Returns false once the end is known.
  bool push(long long layer, const Tally& tally) {
    constexpr int layersToCloseGap = 4;
    const bool isFirstLive = ((seen() | pending_.seen) & live) == 0;
    const bool linked = isFirstLive || tally.linked > 0 || (below_.seen & linksUp) != 0;
    const bool broken = tally.isMostlyMisfits();
    if (layer > 0 && (!linked || broken) && !hasGap()) {
      gap_ = layer;
      // An empty layer on a side that meets no other lattice holds that side's Dirichlet rows.
      if (tally.live == 0 && !below_.isMostlyExposed()) ++gap_;
    }
    severed_ = severed_ || !linked;
    sinceGap_ = linked && !broken ? sinceGap_ + 1 : 0;
    const bool ends = (severed_ && tally.live > 0 && (tally.misfits > 0 || isFlanked())) ||
                      (broken && (layer == 0 || below_.isMostlyMisfits()));
    below_ = tally;
    if (ends) return close(gap_);
    if (layer == 0) {
      bottom_ = tally;
    } else {
      pending_.add(tally);
    }
    if (!hasGap() || sinceGap_ >= layersToCloseGap) settle();
    return true;
  }

  /// Goes on after layers that were skipped.
  void resume() {
    settle();
    below_ = {};
    below_.seen = linksUp;
  }

  /// For when the places run out.
  void finish(long long layers) {
    if (below_.isMostlyMisfits()) {
      close(gap_);
    } else {
      settle();
      close(layers);
    }
  }

  bool hasEnded() const { return ended_; }
  bool hasGap() const { return gap_ > 0; }
  bool isSheet() const { return above_.isMostlyExposed(); }
  bool isFlanked() const { return 12 * above_.exposed > above_.live; }
  long long layers() const { return layers_; }
  unsigned seen() const { return above_.seen | bottom_.seen; }

  bool isConvincing() const {
    return layers_ > 1 && above_.linked > 0 && 5 * above_.linked >= above_.live &&
           8 * (above_.misfits + bottom_.misfits) <= above_.live + bottom_.live;
  }

 private:
  void settle() {
    above_.add(pending_);
    pending_ = {};
    gap_ = 0;
    severed_ = false;
  }
  bool close(long long layers) {
    layers_ = layers;
    ended_ = true;
    return false;
  }

  Tally bottom_;       ///< The first layer.
  Tally above_;        ///< The others, up to the gap.
  Tally pending_;      ///< Those from the gap on.
  Tally below_;        ///< The last one.
  long long gap_ = 0;  ///< Where the lattice would end, if it is in doubt.
  bool severed_ = false;
  int sinceGap_ = 0;
  bool ended_ = false;
  long long layers_ = 0;
};

std::vector<long long> spaced(long long first, long long step, long long count, long long end) {
  std::vector<long long> layers;
  for (long long n = 0; n < count && (layers.empty() || layers.back() < end - 1); ++n)
    layers.push_back(std::min(first + n * step, end - 1));
  return layers;
}

/// The first layer from `next` on that is near a misfit or the end, found in steps that grow with
/// the lattice and shrink again before a misfit.
long long skipAhead(const RowProbe& probe, const LayerShape& shape, long long first, long long next,
                    long long end) {
  for (long long step = next / batch; step > 1 && next < end;) {
    const std::vector<long long> layers = spaced(next + step - 1, step, batch, end);
    const std::vector<Tally> tallies = sampleLayers(probe, shape, first, layers, 1);
    std::size_t clean = 0;
    for (; clean < layers.size() && tallies[clean].misfits == 0; ++clean) next = layers[clean] + 1;
    step = clean == layers.size() ? next / batch : (step + batch - 1) / batch;
  }
  return next;
}

/// The coordinate along a ring of `count` places at which no row links to the one before it. Of
/// several in a row, as Dirichlet rows leave them, the middle one.
std::optional<long long> findBreak(const RowProbe& probe, long long start, long long stride,
                                   long long count) {
  constexpr long long longestRing = 1 << 14;
  if (count == 1) return 0;
  if (count > longestRing || start + stride * count > probe.size()) return {};
  const std::vector<long long> links =
      probe.ask(spaced(start, stride, count, probe.size()), 1,
                [&](long long, const Offsets& offsets, long long* link) {
                  *link = std::count(offsets.begin(), offsets.end(), -stride);
                });
  long long longest = 0;
  long long last = 0;
  for (long long n = 0, run = 0; n < 2 * count; ++n) {
    run = links[n % count] == 0 ? run + 1 : 0;
    if (run > longest) last = n;
    longest = std::max(longest, run);
  }
  if (longest == 0 || longest > count) return {};
  return (last - longest / 2) % count;
}

}  // namespace

Lattice fitLattice(const RowProbe& probe, const LayerShape& shape, long long first,
                   bool allowSheet) {
  constexpr long long opening = 4;
  constexpr long long mostLayers = 1 << 29;
  const long long end = std::min((probe.size() - first) / shape.size(), mostLayers);
  if (end < 2) return {};
  Stack stack;
  for (long long next = 0; next < end && !stack.hasEnded();) {
    const std::vector<long long> layers = spaced(next, 1, next == 0 ? opening : batch, end);
    const std::vector<Tally> tallies =
        inspectLayers(probe, shape, first, layers, next == 0 ? 3 : 1);
    for (std::size_t n = 0; n < layers.size() && stack.push(layers[n], tallies[n]);) ++n;
    next = layers.back() + 1;
    if (stack.isSheet() && !allowSheet) return {};
    if (stack.hasEnded() || stack.isFlanked() || stack.hasGap() || next == end) continue;
    const long long later = skipAhead(probe, shape, first, next, end) - opening;
    if (later > next) stack.resume();
    next = std::max(next, later);
  }
  if (!stack.hasEnded()) stack.finish(end);
  if (!stack.isConvincing() || (stack.isSheet() && !allowSheet)) return {};

  Lattice lattice{first, {1, 1, 1}, stack.isSheet()};
  const std::array extents = {shape.nx, shape.ny, stack.layers()};
  for (unsigned axis = 0, used = 0; axis < 3; ++axis) {
    if (extents[axis] == 1) continue;
    if ((stack.seen() & (wraps << axis)) != 0) lattice.periodic |= 1U << used;
    lattice.extent[used++] = static_cast<int>(extents[axis]);
  }
  return lattice;
}

std::optional<long long> findCorner(const RowProbe& probe, const LayerShape& shape,
                                    long long inside, long long from) {
  const auto i = findBreak(probe, inside, 1, shape.nx);
  if (!i) return {};
  const auto j = findBreak(probe, inside + *i + shape.nx / 2, shape.nx, shape.ny);
  if (!j) return {};
  const long long corner = inside + *i + *j * shape.nx;
  const long long lowest = from + (corner - from) % shape.size();
  for (long long top = (corner - lowest) / shape.size(); top > 0; top -= batch) {
    const long long bottom = std::max(top - batch, 0LL);
    const std::vector<Tally> tallies =
        sampleLayers(probe, shape, lowest, spaced(bottom, 1, batch, top), 2);
    for (long long layer = top - 1; layer >= bottom; --layer) {
      const Tally& tally = tallies[layer - bottom];
      if (tally.live > 0 && (tally.seen & linksUp) == 0) return lowest + (layer + 1) * shape.size();
      if (tally.live > 0 && tally.linked == 0) return lowest + layer * shape.size();
    }
  }
  return lowest;
}

}  // namespace RegionMG::Details
