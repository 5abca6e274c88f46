// Lattices are taken greedily, largest first. A grown lattice ends only on the boundary, on a
// surface through a singular edge, or on a lattice taken before it. It is thus a union of the
// blocks that splitting the mesh along all its singular edges would give, already merged.

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <random>

#include "RegionMG_Lattice.hpp"
#include "RegionMG_LatticeGrower.hpp"

namespace RegionMG::Details {
namespace {

constexpr int noGroup = -1;

/// A box with fewer cells than a cube of this edge is nearly all seam.
constexpr double smallestEdge = 4;

/// The candidates of one round cover the free elements at most this many times over.
constexpr std::size_t searchEffort = 4;

class LatticeFinder {
 public:
  LatticeFinder(const std::vector<Element>& elements, std::size_t nodes,
                const Neighbours& neighbours, std::vector<int> groups)
      : groups_(std::move(groups)),
        grower_(elements, nodes, neighbours, groups_),
        landmarks_(nodes, 0),
        coveredIn_(elements.size(), 0) {
    for (int e = 0; e < static_cast<int>(elements.size()); ++e) {
      if (!isTensorProduct(elements[e].type) || repeatsANode(elements[e])) groups_[e] = noGroup;
      if (groups_[e] < 0) continue;
      seeds_.push_back(e);
      const int corners = topologyOf(elements[e].type).corners;
      for (int c = 0; c < corners; ++c) ++landmarks_[elements[e].corners[c]];
    }
    // In a lattice 1, 2, 4 or 8 elements meet at a node; any other count marks a singularity.
    for (int& count : landmarks_) count = (count & (count - 1)) != 0 ? 1 : 0;

    // Seeds in random order tend to fall in large lattices first. std::shuffle would make the
    // result depend on the standard library.
    std::mt19937 random;
    for (std::size_t n = seeds_.size(); n > 1; --n) std::swap(seeds_[n - 1], seeds_[random() % n]);
  }

  std::vector<Lattice> takeAll() {
    std::vector<Lattice> lattices;
    for (int round = 1; !seeds_.empty(); ++round) {
      std::vector<GrownLattice> candidates = growCandidates(round);
      const std::size_t largest = candidates.front().lattice.elements.size();
      for (GrownLattice& candidate : candidates) {
        const std::vector<int>& elements = candidate.lattice.elements;
        // Small candidates wait: larger ones may come back in a new shape next round.
        if (2 * elements.size() < largest) break;
        if (std::none_of(elements.begin(), elements.end(), [&](int e) { return isTaken(e); }))
          lattices.push_back(take(std::move(candidate)));
      }
      seeds_.erase(std::remove_if(seeds_.begin(), seeds_.end(), [&](int e) { return isTaken(e); }),
                   seeds_.end());
    }
    return lattices;
  }

 private:
  bool isTaken(int element) const { return groups_[element] < 0; }

  /// Lattices of free elements, which may overlap, largest first.
  std::vector<GrownLattice> growCandidates(int round) {
    std::vector<GrownLattice> candidates;
    std::size_t effort = 0;
    for (const int seed : seeds_) {
      if (coveredIn_[seed] == round) continue;
      candidates.push_back(grower_.grow(seed));
      for (const int e : candidates.back().lattice.elements) coveredIn_[e] = round;
      effort += candidates.back().lattice.elements.size();
      if (effort > searchEffort * seeds_.size()) break;
    }
    std::stable_sort(candidates.begin(), candidates.end(), [](const auto& a, const auto& b) {
      return a.lattice.elements.size() > b.lattice.elements.size();
    });
    return candidates;
  }

  Lattice take(GrownLattice candidate) {
    Lattice& lattice = candidate.lattice;
    for (int axis = 0; axis < lattice.dimension; ++axis)
      if (candidate.closes[axis] && lattice.cells[axis] > 1) lattice = halfOfRing(lattice, axis);
    for (const int e : lattice.elements) groups_[e] = noGroup;
    for (int corner = 0; corner < 1 << lattice.dimension; ++corner) {
      Ijk at = cornerOfCell({0, 0, 0}, corner);
      for (int axis = 0; axis < 3; ++axis) at[axis] *= lattice.cells[axis];
      ++landmarks_[lattice.nodeAt(at)];
    }
    return withLongestAxisFirst(lattice);
  }

  /// A ring grows until one layer of cells is left, which would be a sliver. Keep about half of it
  /// instead, ending where singular nodes or other lattices' corners force a seam anyway.
  Lattice halfOfRing(const Lattice& ring, int axis) const {
    const int layers = ring.cells[axis] + 1, half = layers / 2;
    std::vector<int> score(layers, 0);
    forEachIjk(ring.nodeExtent(), [&](Ijk at) { score[at[axis]] += landmarks_[ring.nodeAt(at)]; });
    const int plain = *std::min_element(score.begin(), score.end());
    std::vector<int> marked;
    for (int layer = 0; layer < layers; ++layer)
      if (score[layer] > plain) marked.push_back(layer);

    // Each cut is paired with the layer opposite, unless a marked one gives a third of the ring.
    int first = marked.empty() ? 0 : marked.front();
    if (first + half >= layers) first -= half;
    int last = first + half, misfit = layers / 6 + 1;
    for (auto a = marked.begin(); a != marked.end() && misfit > 0; ++a)
      for (auto b = a + 1; b != marked.end(); ++b)
        if (std::abs(*b - *a - half) < misfit) {
          first = *a;
          last = *b;
          misfit = std::abs(last - first - half);
        }
    return slice(ring, axis, first, last);
  }

  std::vector<int> groups_;  ///< Negative once an element is taken
  LatticeGrower grower_;
  std::vector<int> landmarks_;  ///< For each node, its reasons to lie on a seam
  std::vector<int> coveredIn_;  ///< For each element, the last round in which a candidate held it
  std::vector<int> seeds_;      ///< The free elements
};

}  // namespace

std::vector<Lattice> findLattices(const std::vector<Element>& elements, std::size_t nodes,
                                  const Neighbours& neighbours, std::vector<int> groups,
                                  int subdivisions) {
  std::vector<Lattice> all =
      LatticeFinder(elements, nodes, neighbours, std::move(groups)).takeAll();
  std::vector<std::pair<int, std::size_t>> order;
  for (std::size_t n = 0; n < all.size(); ++n) {
    const std::vector<int>& members = all[n].elements;
    const bool large = members.size() >= std::pow(smallestEdge / subdivisions, all[n].dimension);
    if (large || members.size() == elements.size())
      order.emplace_back(*std::min_element(members.begin(), members.end()), n);
  }
  std::sort(order.begin(), order.end());
  std::vector<Lattice> kept;
  kept.reserve(order.size());
  for (const auto& entry : order) kept.push_back(std::move(all[entry.second]));
  return kept;
}

}  // namespace RegionMG::Details
