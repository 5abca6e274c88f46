#ifndef REGIONMG_LAYERSAMPLE_HPP
#define REGIONMG_LAYERSAMPLE_HPP

#include "RegionMG_LayerShape.hpp"

namespace RegionMG::Details::Layers {

/// What a row says about a lattice; one bit each.
enum Verdict : unsigned {
  live = 1,       ///< It has neighbours, unlike a masked cell or a Dirichlet row.
  misfit = 2,     ///< One of them is in the lattice but not next to it, or none is next to it.
  linksDown = 4,  ///< One is in the layer below.
  linksUp = 8,
  exposed = 16,  ///< One is before the lattice, or far ahead and so perhaps beyond it.
  wraps = 32,    ///< One lies across the first axis; the next two bits are for the others.
};

/// Counts of sampled rows, in one layer or in several.
struct Tally {
  int live = 0;
  int misfits = 0;
  int linked = 0;
  int exposed = 0;
  int inner = 0;         ///< Live rows away from the layer's rim,
  int innerExposed = 0;  ///< and those of them that are exposed
  int innerLinked = 0;   ///< or linked.
  unsigned seen = 0;

  bool isMostlyMisfits() const { return 2 * misfits > live; }
  bool isMostlyExposed() const { return 2 * innerExposed > inner; }
  bool isWellLinked() const { return innerLinked > 0 && 5 * innerLinked >= inner; }

  void add(const Tally& other) {
    live += other.live;
    misfits += other.misfits;
    linked += other.linked;
    inner += other.inner;
    exposed += other.exposed;
    innerExposed += other.innerExposed;
    innerLinked += other.innerLinked;
    seen |= other.seen;
  }
};

/// Judges a few rows in each of the given layers of a lattice that would begin at `first`.
/// Each round takes a row on each side of a layer, where a lattice shows its end, and two inside.
std::vector<Tally> sampleLayers(const RowProbe& probe, const LayerShape& shape, long long first,
                                const std::vector<long long>& layers, int rounds);

/// Consecutive layers. Those that seem cut off from the one below get a closer look.
std::vector<Tally> inspectLayers(const RowProbe& probe, const LayerShape& shape, long long first,
                                 const std::vector<long long>& layers, int rounds);

}  // namespace RegionMG::Details::Layers

#endif
