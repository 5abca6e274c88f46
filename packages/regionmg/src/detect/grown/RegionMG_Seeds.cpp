#include "RegionMG_Seeds.hpp"

#include <cstdlib>

#include "RegionMG_OrderedLattice.hpp"

namespace RegionMG::Details {
namespace {

/// Trilinear elements on cubes couple no nodes along an edge.
constexpr Shape points21 = (points27 & ~points7) | bitOf(centerSlot);
constexpr std::array stencils = {points5, points7, points9, points19, points21, points27};

constexpr int mostNeighbours = slotCount - 1;

/// For each neighbour of a node, the set of those that it is related to.
using Relation = std::vector<std::uint32_t>;

/// The stencil with so many neighbours, or 0.
Shape stencilWith(std::size_t neighbours) {
  for (const Shape stencil : stencils)
    if (static_cast<std::size_t>(__builtin_popcount(stencil)) == neighbours + 1) return stencil;
  return 0;
}

bool areCoupled(Shape stencil, int a, int b) {
  int step[3];
  for (int axis = 0; axis < 3; ++axis) {
    step[axis] = offsetOf(a, axis) - offsetOf(b, axis);
    if (std::abs(step[axis]) > 1) return false;
  }
  return a != b && has(stencil, slotOf(step[0], step[1], step[2]));
}

/// In a wide stencil, two neighbours are related if they are coupled. In a narrow one none are
/// coupled, and all but opposite ones have a second neighbour in common.
bool areRelated(Shape stencil, int a, int b) {
  return isNarrow(stencil) ? a != b && a != opposite(b) : areCoupled(stencil, a, b);
}

/// The same for the neighbours of a node, from their rows. Empty if a narrow stencil is ruled out.
Relation relationOf(Shape stencil, const Ref& centre, const Ref* neighbours, std::size_t count,
                    const Ref* rows) {
  Relation relation(count);
  const auto holds = [](const Ref* first, std::size_t size, const Ref& node) {
    return std::find(first, first + size, node) != first + size;
  };
  for (std::size_t a = 0; a < count; ++a)
    for (std::size_t e = 0; e < mostNeighbours; ++e) {
      const Ref& next = rows[a * mostNeighbours + e];
      if (next.rank < 0 || next == centre) continue;
      const std::size_t found = std::find(neighbours, neighbours + count, next) - neighbours;
      if (found < count && isNarrow(stencil)) return {};
      if (found < count) relation[a] |= 1U << found;
      for (std::size_t b = 0; b < count && isNarrow(stencil); ++b)
        if (b != a && holds(rows + b * mostNeighbours, mostNeighbours, next))
          relation[a] |= 1U << b;
    }
  return relation;
}

/// Gives neighbours to slots, by backtracking, so that the same pairs are related.
class Matcher {
 public:
  Matcher(Shape stencil, const Relation& relation) : stencil_(stencil), relation_(relation) {
    // A slot that is related to no other cannot be told from its like; growth places its node.
    const SlotList all(stencil & ~bitOf(centerSlot));
    for (const int slot : all) {
      const auto degree = std::count_if(
          all.begin(), all.end(), [&](int other) { return areRelated(stencil_, slot, other); });
      if (degree > 0) places_.push_back({slot, static_cast<int>(degree), -1});
    }
  }

  struct Place {
    int slot;
    int degree;
    int neighbour;
  };

  bool match(std::size_t next = 0, std::uint32_t used = 0) {
    if (next == places_.size()) return true;
    if (--patience_ < 0) return false;
    Place& place = places_[next];
    std::uint32_t wanted = 0;
    for (std::size_t p = 0; p < next; ++p)
      if (areRelated(stencil_, place.slot, places_[p].slot)) wanted |= 1U << places_[p].neighbour;
    for (unsigned n = 0; n < relation_.size(); ++n) {
      if (((used >> n) & 1U) != 0 || (relation_[n] & used) != wanted ||
          __builtin_popcount(relation_[n]) != place.degree)
        continue;
      place.neighbour = static_cast<int>(n);
      if (match(next + 1, used | 1U << n)) return true;
    }
    return false;
  }

  const std::vector<Place>& places() const { return places_; }

 private:
  Shape stencil_;
  const Relation& relation_;
  std::vector<Place> places_;
  int patience_ = 1000;  ///< A true stencil takes a few dozen steps.
};

std::vector<int> neighboursOf(const NodeGraph& graph, int node) {
  std::vector<int> neighbours;
  if (graph.isHub(node)) return neighbours;
  for (const int other : graph.row(node))
    if (other != node && !graph.isHub(other)) neighbours.push_back(other);
  return neighbours;
}

}  // namespace

std::vector<int> sampleOf(int count, int most) {
  const int wanted = std::min(count, most);
  std::vector<int> sample(wanted);
  for (int n = 0; n < wanted; ++n) {
    const long long first = 1LL * n * count / wanted;
    sample[n] = static_cast<int>(first + scattered(n, (n + 1LL) * count / wanted - first));
    std::swap(sample[n], sample[scattered(n + wanted, n + 1)]);
  }
  return sample;
}

std::vector<Seed> findSeeds(const NodeGraph& graph, const std::vector<int>& candidates) {
  constexpr std::size_t mostTried = 32;
  std::vector<std::pair<int, std::vector<int>>> tried;
  std::vector<Ref> wanted;
  for (const int node : candidates) {
    std::vector<int> neighbours = neighboursOf(graph, node);
    if (stencilWith(neighbours.size()) == 0) continue;
    for (const int other : neighbours) wanted.push_back(graph.refOf(other));
    tried.emplace_back(node, std::move(neighbours));
    if (tried.size() == mostTried) break;
  }
  const Plan plan(graph.comm(), wanted);
  std::vector<Ref> rows(plan.served().size() * mostNeighbours, Ref{-1, 0});
  for (std::size_t s = 0; s < plan.served().size(); ++s) {
    const std::vector<int> neighbours = neighboursOf(graph, plan.served()[s].index);
    for (std::size_t n = 0; n < neighbours.size() && n < mostNeighbours; ++n)
      rows[s * mostNeighbours + n] = graph.refOf(neighbours[n]);
  }
  rows = plan.reply(rows, mostNeighbours);

  std::vector<Seed> seeds;
  std::size_t first = 0;
  for (const auto& [node, neighbours] : tried) {
    const Shape stencil = stencilWith(neighbours.size());
    const Relation relation = relationOf(stencil, graph.refOf(node), &wanted[first],
                                         neighbours.size(), &rows[first * mostNeighbours]);
    first += neighbours.size();
    Matcher matcher(stencil, relation);
    if (!matcher.match()) continue;
    Seed& seed = seeds.emplace_back(Seed{stencil, {{node, centerSlot}}, true});
    for (const Matcher::Place& place : matcher.places()) {
      seed.star.emplace_back(neighbours[place.neighbour], place.slot);
      seed.isLocal = seed.isLocal && neighbours[place.neighbour] < graph.ownNodes();
    }
  }
  return seeds;
}

// A missing node is the one that all its known neighbours have in common.
std::vector<int> cubeAround(const NodeGraph& graph, const Seed& seed) {
  if (!seed.isLocal) return {};
  std::vector<int> cube(slotCount, -1);
  for (const auto& [node, slot] : seed.star) cube[slot] = node;
  for (int moves = 1; moves <= 3; ++moves)
    for (const int slot : SlotList(makeShape(dimensionsOf(seed.stencil), moves))) {
      if (cube[slot] >= 0) continue;
      std::map<int, int> shared;
      int known = 0;
      for (int beside = 0; beside < slotCount; ++beside) {
        if (cube[beside] < 0 || !areCoupled(seed.stencil, slot, beside)) continue;
        ++known;
        for (const int node : graph.row(cube[beside])) ++shared[node];
      }
      for (const auto& [node, count] : shared) {
        if (count < known || std::find(cube.begin(), cube.end(), node) != cube.end()) continue;
        if (cube[slot] >= 0 || node >= graph.ownNodes()) return {};
        cube[slot] = node;
      }
      if (cube[slot] < 0) return {};
    }
  return cube;
}

Shape commonStencil(const Communicator& comm, const std::vector<Seed>& seeds) {
  std::vector<long long> votes(stencils.size());
  for (const Seed& seed : seeds)
    ++votes[std::find(stencils.begin(), stencils.end(), seed.stencil) - stencils.begin()];
  reduceEach(comm, votes, MPI_SUM);
  const auto most = std::max_element(votes.begin(), votes.end());
  return *most == 0 ? 0 : stencils[most - votes.begin()];
}

}  // namespace RegionMG::Details
