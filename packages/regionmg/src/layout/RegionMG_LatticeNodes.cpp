#include "RegionMG_LatticeNodes.hpp"

#include <cstdlib>

#include "RegionMG_OrderedLattice.hpp"

namespace RegionMG::Details {
namespace {

/// What the list shows of one axis of a lattice.
struct AxisTally {
  long long changes = 0;  ///< From one node of the list to the next.
  long long drift = 0;    ///< Steps of one up, less steps of one down.
};

/// If the list runs along an axis in long pencils, the axes go by how often they change in it.
/// Otherwise the longest comes first, since kernels are slow on short pencils.
Motion turnFor(const Span& span, const AxisTally* tallies, long long nodes) {
  constexpr int longPencil = 24;
  const long long longest = std::max({span.extent(0), span.extent(1), span.extent(2)});
  bool follows = false;
  for (int a = 0; a < 3; ++a)
    follows = follows || (4 * std::abs(tallies[a].drift) > 3 * nodes &&
                          span.extent(a) >= std::min<long long>(longPencil, longest / 2) &&
                          2 * tallies[a].changes > tallies[0].changes + tallies[1].changes +
                                                       tallies[2].changes + nodes / 2);
  Motion turn;
  const auto precedes = [&](int a, int b) {
    return follows ? tallies[a].changes > tallies[b].changes : span.extent(a) > span.extent(b);
  };
  for (const int a : {0, 1, 0})
    if (precedes(turn.axis[a + 1], turn.axis[a])) std::swap(turn.axis[a], turn.axis[a + 1]);
  for (int a = 0; a < 3; ++a) turn.sign[a] = tallies[turn.axis[a]].drift < 0 ? -1 : 1;
  const Span turned = turn(span);
  for (int a = 0; a < 3; ++a) turn.shift[a] = -turned.lower[a];
  return turn;
}

}  // namespace

void outlineLattices(const Communicator& comm, std::vector<LatticeNode>& nodes,
                     std::vector<LatticeOutline>& lattices) {
  // Per lattice: the lower corner and minus the upper; three tallies, the nodes and their ranks.
  constexpr std::size_t width = 8;
  std::vector<long long> least(6 * lattices.size(), std::numeric_limits<int>::max());
  std::vector<long long> sums(width * lattices.size());
  for (std::size_t first = 0, end = 0; first < nodes.size(); first = end) {
    const int region = nodes[first].region;
    Motion::Point last = nodes[first].at;
    Span span{last, last};
    AxisTally tallies[3];
    for (; end < nodes.size() && nodes[end].region == region; last = nodes[end++].at)
      for (int a = 0; a < 3; ++a) {
        const int at = nodes[end].at[a];
        span.lower[a] = std::min(span.lower[a], at);
        span.upper[a] = std::max(span.upper[a], at);
        tallies[a].changes += static_cast<int>(at != last[a]);
        tallies[a].drift +=
            static_cast<int>(at == last[a] + 1) - static_cast<int>(at == last[a] - 1);
      }
    long long* bounds = &least[6 * region];
    long long* sum = &sums[width * region];
    for (int a = 0; a < 3; ++a) {
      bounds[a] = std::min<long long>(bounds[a], span.lower[a]);
      bounds[3 + a] = std::min<long long>(bounds[3 + a], -span.upper[a]);
      sum[a] += tallies[a].changes;
      sum[3 + a] += tallies[a].drift;
    }
    sum[6] += static_cast<long long>(end - first);
    sum[7] = sum[6] * comm.rank();
  }
  reduceEach(comm, least, MPI_MIN);
  reduceEach(comm, sums, MPI_SUM);

  std::vector<Motion> turns;
  for (std::size_t l = 0; l < lattices.size(); ++l) {
    const long long* sum = &sums[width * l];
    Span span{};
    AxisTally tallies[3];
    for (int a = 0; a < 3; ++a) {
      span.lower[a] = static_cast<int>(least[6 * l + a]);
      span.upper[a] = static_cast<int>(-least[6 * l + 3 + a]);
      tallies[a] = {sum[a], sum[3 + a]};
    }
    const Motion& turn = turns.emplace_back(turnFor(span, tallies, sum[6]));
    unsigned periodic = 0;
    for (unsigned a = 0; a < 3; ++a) periodic |= ((lattices[l].periodic >> turn.axis[a]) & 1U) << a;
    lattices[l] = {turn(span), sum[6], static_cast<double>(sum[7]) / sum[6], periodic};
  }
  for (LatticeNode& node : nodes) node.at = turns[node.region](node.at);
}

void closeRings(const Communicator& comm, std::vector<LatticeNode>& nodes,
                std::vector<LatticeOutline>& lattices) {
  // A ring is cut into two boxes, which need some layers each.
  constexpr int shortestRing = 8;
  for (int l = 0; l < static_cast<int>(lattices.size()); ++l)
    for (unsigned a = 0; a < 3; ++a) {
      LatticeOutline& lattice = lattices[l];
      if (lattice.span.extent(a) < shortestRing) lattice.periodic &= ~(1U << a);
      if (((lattice.periodic >> a) & 1U) == 0) continue;
      const int end = ++lattice.span.upper[a];
      const std::size_t before = nodes.size();
      for (std::size_t n = 0; n < before; ++n) {
        LatticeNode copy = nodes[n];
        if (copy.region != l || copy.at[a] != 0) continue;
        copy.at[a] = end;
        nodes.push_back(copy);
      }
      lattice.nodes += comm.count(static_cast<long long>(nodes.size() - before));
    }
}

}  // namespace RegionMG::Details
