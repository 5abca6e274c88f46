#include <cmath>
#include <cstdlib>

#include "RegionMG_OrderedLattice.hpp"
#include "RegionMG_Patches.hpp"

namespace RegionMG::Details {
namespace {

using Point = Motion::Point;

/// A patch, an axis and a period.
using Period = std::array<int, 3>;

/// Whether a neighbour of a placed node is placed, but not in its stencil.
bool isMisfit(const PatchGrower& grower, int node, int other) {
  return other != node && grower.isPlaced(other) && grower.slotFrom(node, other) == 0;
}

/// An entry that does not fit votes for each period that would bring it into a free slot.
std::map<Period, long long> voteOnPeriods(const PatchGrower& grower, long long& misfits) {
  constexpr int shortest = 5;
  std::map<Period, long long> votes;
  for (const int node : grower.unsettled())
    for (const int other : grower.graph().row(node)) {
      const int patch = grower.patchOf(node);
      if (!isMisfit(grower, node, other) || grower.patchOf(other) != patch) continue;
      ++misfits;
      const Point step = grower.stepFrom(node, other);
      const auto isLong = [](int along) { return std::abs(along) > 1; };
      if (std::count_if(step.begin(), step.end(), isLong) != 1) continue;
      const auto axis =
          static_cast<int>(std::find_if(step.begin(), step.end(), isLong) - step.begin());
      if (grower.periodsOf(patch)[axis] != 0) continue;
      const Shape free = grower.freeSlots(node);
      Point near = step;
      for (near[axis] = -1; near[axis] <= 1; ++near[axis]) {
        const int period = std::abs(step[axis] - near[axis]);
        if (period >= shortest && has(free, slotOf(near[0], near[1], near[2])))
          ++votes[{patch, axis, period}];
      }
    }
  return votes;
}

/// How far the coupling of a node to a newcomer in a slot is from that in the opposite slot.
double unlikeness(const PatchGrower& grower, int node, int newcomer, int slot) {
  // A line that has no other side counts like one whose couplings differ tenfold.
  constexpr double unknown = 1;
  constexpr double tiny = std::numeric_limits<double>::min();
  const NodeGraph& graph = grower.graph();
  for (const int other : graph.row(node))
    if (grower.slotFrom(node, other) == bitOf(opposite(slot)))
      return std::abs(std::log10(graph.coupling(node, newcomer) + tiny) -
                      std::log10(graph.coupling(node, other) + tiny));
  return unknown;
}

bool placeBeside(PatchGrower& grower, int node) {
  bool any = false;
  for (const int other : grower.graph().row(node)) {
    int best = -1;
    double least = 0;
    for (const int slot : SlotList(grower.slotsLeftFor(other, node))) {
      const double distance = unlikeness(grower, node, other, slot);
      if (best >= 0 && !(distance < least)) continue;
      best = slot;
      least = distance;
    }
    if (best < 0) continue;
    grower.assign(other, node, best);
    any = true;
    // The slot that a ghost takes looks free until its owner has answered.
    if (other >= grower.graph().ownNodes()) break;
  }
  return any;
}

}  // namespace

bool findPeriods(PatchGrower& grower) {
  constexpr int mostPeriods = 24;
  constexpr long long leastVotes = 6;
  const Communicator& comm = grower.graph().comm();
  for (int found = 0; found < mostPeriods; ++found) {
    long long misfits = 0;
    std::map<Period, long long> votes = voteOnPeriods(grower, misfits);
    const auto own = std::max_element(votes.begin(), votes.end(), [](const auto& a, const auto& b) {
      return a.second < b.second;
    });
    const long long key = own == votes.end() ? 0 : -own->second * comm.size() + comm.rank();
    const long long best = comm.least(key);
    if (best == 0) return found > 0;
    std::vector<long long> chosen(3);
    if (key == best) chosen.assign(own->first.begin(), own->first.end());
    reduceEach(comm, chosen, MPI_SUM);
    Period period{};
    std::copy(chosen.begin(), chosen.end(), period.begin());
    // Beside irregular edges, some of the many misfits agree by chance.
    if (comm.count(votes[period]) < std::max(leastVotes, comm.count(misfits) / 12))
      return found > 0;
    grower.wrap(period[0], period[1], period[2]);
  }
  return true;
}

void liftStrays(PatchGrower& grower) {
  std::vector<int> strays;
  for (const int node : grower.unsettled()) {
    int balance = 0;
    for (const int other : grower.graph().row(node))
      if (other != node && grower.isPlaced(other))
        balance += isMisfit(grower, node, other) ? -1 : 1;
    if (balance < 0) strays.push_back(node);
  }
  if (grower.graph().comm().all(strays.empty())) return;
  for (const int node : strays) grower.lift(node);
  grower.spread();
}

void placeLeftovers(PatchGrower& grower) {
  constexpr int mostRounds = 16;
  const Communicator& comm = grower.graph().comm();
  for (int round = 0; round < mostRounds; ++round) {
    bool any = false;
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows.
    for (std::size_t n = 0; n < grower.unsettled().size(); ++n)
      any = placeBeside(grower, grower.unsettled()[n]) || any;
    if (!comm.any(any)) return;
    grower.spread();
  }
}

PatchFit measureFit(const PatchGrower& grower) {
  const NodeGraph& graph = grower.graph();
  std::array<double, 4> sums = {};
  long long placed = 0;
  for (const auto& [patch, count] : grower.patchSizes()) placed += count;
  sums[0] = static_cast<double>(placed);
  for (int node = 0; node < graph.ownNodes() && placed < graph.ownNodes(); ++node)
    if (!grower.isPlaced(node) && !graph.isLone(node) && !graph.isHub(node)) ++sums[1];
  sums[2] = static_cast<double>(grower.unsettled().size());
  for (const int node : grower.unsettled()) {
    const NodeGraph::Row row = graph.row(node);
    if (std::none_of(row.begin(), row.end(), [&](int n) { return isMisfit(grower, node, n); }))
      continue;
    double all = 0;
    double outside = 0;
    graph.forEachEntry(node, [&](int other, double size) {
      all += other == node ? 0 : size;
      outside += isMisfit(grower, node, other) ? size : 0;
    });
    sums[3] += outside > 0 ? outside / all : 0;
  }
  sums = graph.comm().sums(sums);
  return {std::llround(sums[0]), std::llround(sums[1]), std::llround(sums[2]), sums[3]};
}

}  // namespace RegionMG::Details
