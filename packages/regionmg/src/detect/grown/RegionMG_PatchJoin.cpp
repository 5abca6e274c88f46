#include <cstdlib>

#include "RegionMG_Frames.hpp"
#include "RegionMG_OrderedLattice.hpp"
#include "RegionMG_Patches.hpp"

namespace RegionMG::Details {
namespace {

using Point = Motion::Point;

Ref homeOf(int patch) { return {patch / patchesPerRank, patch % patchesPerRank}; }

struct End {
  Point at;
  Shape free;
};

/// An entry between two patches.
struct Contact {
  End from;
  End to;
};

/// Whether a motion of the second patch puts each end in a free slot of the other.
bool fits(const Contact& contact, const Motion& motion) {
  const Point at = motion(contact.to.at);
  Point step{};
  Point back{};
  for (int a = 0; a < 3; ++a) {
    step[a] = at[a] - contact.from.at[a];
    if (std::abs(step[a]) > 1) return false;
    back[motion.axis[a]] = -motion.sign[a] * step[a];
  }
  return has(contact.from.free, slotOf(step[0], step[1], step[2])) &&
         has(contact.to.free, slotOf(back[0], back[1], back[2]));
}

/// Among the motions that fit one contact, the one that fits most of the others, and their number.
/// That is 0 if two motions are as good.
std::pair<Motion, long long> bestThrough(const Contact& anchor,
                                         const std::vector<Contact>& contacts, int dimensions) {
  Motion best;
  long long most = 0;
  bool tied = false;
  for (unsigned flips = 0; flips < 1U << dimensions; ++flips) {
    Motion turn;
    for (unsigned a = 0; a < 3; ++a) turn.sign[a] = ((flips >> a) & 1U) != 0 ? -1 : 1;
    do {
      const Point turned = turn(anchor.to.at);
      for (const int slot : SlotList(anchor.from.free)) {
        Motion motion = turn;
        for (int a = 0; a < 3; ++a)
          motion.shift[a] = anchor.from.at[a] + offsetOf(slot, a) - turned[a];
        if (!fits(anchor, motion)) continue;
        const long long count =
            std::count_if(contacts.begin(), contacts.end(),
                          [&](const Contact& one) { return fits(one, motion); });
        if (count < most) continue;
        tied = count == most;
        most = count;
        best = motion;
      }
    } while (std::next_permutation(turn.axis.begin(), turn.axis.begin() + dimensions));
  }
  return {best, tied ? 0 : most};
}

using Entries = std::vector<std::pair<int, int>>;

/// For each pair of patches, a sample of this rank's entries from the lower to the higher.
std::map<std::pair<int, int>, Entries> entriesBetweenPatches(const PatchGrower& grower) {
  constexpr std::size_t mostEntries = 48;
  std::map<std::pair<int, int>, Entries> between;
  for (const int node : grower.unsettled())
    for (const int other : grower.graph().row(node))
      if (grower.isPlaced(node) && grower.isPlaced(other) &&
          grower.patchOf(node) < grower.patchOf(other))
        between[{grower.patchOf(node), grower.patchOf(other)}].emplace_back(node, other);
  for (auto& [patches, entries] : between) {
    const auto count = static_cast<long long>(entries.size());
    for (long long n = 0; n < count && n < static_cast<long long>(mostEntries); ++n)
      std::swap(entries[n], entries[n + scattered(n, count - n)]);
    entries.resize(std::min(entries.size(), mostEntries));
  }
  return between;
}

std::vector<FrameLink> findLinks(const PatchGrower& grower) {
  constexpr std::size_t anchors = 3;
  const NodeGraph& graph = grower.graph();
  const auto between = entriesBetweenPatches(grower);
  std::vector<Ref> others;
  for (const auto& [patches, entries] : between)
    for (const auto& entry : entries) others.push_back(graph.refOf(entry.second));
  const auto endAt = [&](int node) { return End{grower.indicesOf(node), grower.freeSlots(node)}; };
  const std::vector<End> ends = Plan(graph.comm(), others).fetch(endAt);

  Mail<FrameLink> mail;
  auto end = ends.begin();
  for (const auto& [patches, entries] : between) {
    std::vector<Contact> contacts;
    for (const auto& entry : entries) contacts.push_back({endAt(entry.first), *end++});
    std::pair<Motion, long long> best{{}, 0};
    const auto count = static_cast<long long>(contacts.size());
    for (std::size_t a = 0; a < std::min(anchors, contacts.size()) && best.second < count; ++a) {
      const auto found = bestThrough(contacts[a], contacts, dimensionsOf(grower.stencil()));
      if (found.second > best.second) best = found;
    }
    // Patches that meet all round a ring, or beside an irregular edge, do so in several ways.
    if (8 * best.second >= count)
      addLink(mail, homeOf(patches.first), homeOf(patches.second), best.first,
              2 * best.second < count ? 1 : 0);
  }
  return graph.comm().collect(mail);
}

}  // namespace

void joinPatches(PatchGrower& grower) {
  const NodeGraph& graph = grower.graph();
  const Communicator& comm = graph.comm();
  grower.refreshGhosts();
  const std::vector<FrameLink> links = findLinks(grower);
  if (comm.all(links.empty())) return;
  std::vector<Frame> frames;
  frames.reserve(patchesPerRank);
  for (int patch = 0; patch < patchesPerRank; ++patch)
    frames.push_back({false, {comm.rank(), patch}, 0, {}});
  spreadFrames(comm, links, frames);

  std::vector<Ref> homes;
  for (const auto& [patch, count] : grower.patchSizes()) homes.push_back(homeOf(patch));
  const std::vector<Frame> found =
      Plan(comm, homes).fetch([&](int patch) { return frames[patch]; });
  const auto numberOf = [](const Ref& home) { return home.rank * patchesPerRank + home.index; };
  std::map<int, std::pair<int, Motion>> moves;
  for (std::size_t p = 0; p < homes.size(); ++p)
    if (!(found[p].root == homes[p]))
      moves[numberOf(homes[p])] = {numberOf(found[p].root), found[p].toRoot};
  grower.move(moves);
}

}  // namespace RegionMG::Details
