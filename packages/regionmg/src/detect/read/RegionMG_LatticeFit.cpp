#include "RegionMG_LatticeFit.hpp"

#include "RegionMG_LayerSample.hpp"

namespace RegionMG::Details {
namespace {

using namespace Layers;

/// Layers are looked at this many at a time, which costs one reduction.
constexpr long long batch = 32;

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
      if (tally.live == 0 && below_.live > 0 && !below_.isMostlyExposed()) ++gap_;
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
    below_.live = 1;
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
    return layers_ > 1 && above_.isWellLinked() &&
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

/// A second look at few layers, which could be boxes that lie side by side and touch in a line.
bool areStacked(const RowProbe& probe, const LayerShape& shape, long long first, long long count) {
  constexpr int rounds = 16;
  Tally all;
  for (const Tally& tally : sampleLayers(probe, shape, first, spaced(1, 1, count, count), rounds))
    all.add(tally);
  return all.isWellLinked();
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

OrderedLattice fitLattice(const RowProbe& probe, const LayerShape& shape, long long first,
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
  if (stack.layers() <= opening && !areStacked(probe, shape, first, stack.layers())) return {};

  OrderedLattice lattice{first, {1, 1, 1}, stack.isSheet()};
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
