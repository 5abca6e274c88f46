#include "RegionMG_Cover.hpp"

#include <cmath>

#include "RegionMG_LatticeRules.hpp"
#include "RegionMG_Plan.hpp"
#include "RegionMG_Tiling.hpp"

namespace RegionMG::Details {
namespace {

/// Up to `wanted` of the items that the ranks offer, each to one taker. Collective.
template <class T>
std::vector<T> handOut(const Communicator& comm, const std::vector<T>& offered, long long wanted) {
  const auto count = static_cast<long long>(offered.size());
  const long long total = comm.count(count);
  if (total == 0) return {};
  const long long perRank = (total + comm.size() - 1) / comm.size();
  Mail<T> mail;
  long long next = comm.countBefore(count);
  for (const T& item : offered) mail[static_cast<int>(next++ / perRank)].push_back(item);
  const std::vector<T> held = comm.collect(mail);
  std::vector<Ref> taken;
  for (next = comm.countBefore(wanted); wanted > 0 && next < total; --wanted, ++next)
    taken.push_back({static_cast<int>(next / perRank), static_cast<int>(next % perRank)});
  return Plan(comm, taken).fetch([&](int item) { return held[item]; });
}

/// Each rank bids for the share in which it lists most nodes, and the losers take what is left.
/// Returns the rank of the share with this rank's number.
int awardShare(const Communicator& comm, const std::map<int, long long>& listed) {
  struct Bid {
    long long nodes = 0;
    int rank = -1;
  };
  Mail<Bid> bids;
  const auto most =
      std::max_element(listed.begin(), listed.end(),
                       [](const auto& a, const auto& b) { return a.second < b.second; });
  if (most != listed.end()) bids[most->first].push_back({most->second, comm.rank()});
  Bid best;
  for (const Bid& bid : comm.collect(bids))
    if (bid.nodes > best.nodes) best = bid;
  Mail<char> awards;
  if (best.rank >= 0) awards[best.rank].push_back(1);
  const std::vector<int> losers(comm.collect(awards).empty() ? 1 : 0, comm.rank());
  const std::vector<int> taker = handOut(comm, losers, best.rank < 0 ? 1 : 0);
  return best.rank < 0 ? taker[0] : best.rank;
}

/// Leaves each rank the nodes of one share.
void moveToShares(const Communicator& comm, const std::vector<Tiling>& tilings,
                  std::vector<LatticeNode>& nodes) {
  std::vector<int> shares(nodes.size());
  std::map<int, long long> listed;
  for (std::size_t n = 0; n < nodes.size(); ++n)
    shares[n] = tilings[nodes[n].region].shareAt(nodes[n].at);
  for (std::size_t first = 0, end = 0; first < nodes.size(); first = end) {
    while (end < nodes.size() && shares[end] == shares[first]) ++end;
    listed[shares[first]] += static_cast<long long>(end - first);
  }
  const int holder = awardShare(comm, listed);
  std::vector<Ref> homes;
  homes.reserve(listed.size());
  for (const auto& entry : listed) homes.push_back({entry.first, 0});
  const std::vector<int> ranks = Plan(comm, homes).fetch([&](int) { return holder; });

  Mail<LatticeNode> mail;
  std::map<int, std::vector<LatticeNode>*> outbox;
  int ownShare = -1;
  for (std::size_t s = 0; s < homes.size(); ++s) {
    const int share = homes[s].rank;
    if (ranks[s] == comm.rank()) {
      ownShare = share;
    } else {
      (outbox[share] = &mail[ranks[s]])->reserve(listed[share]);
    }
  }
  std::size_t kept = 0;
  for (std::size_t n = 0; n < nodes.size(); ++n)
    if (shares[n] == ownShare) {
      nodes[kept++] = nodes[n];
    } else {
      outbox[shares[n]]->push_back(nodes[n]);
    }
  nodes.resize(kept);
  for (const auto& [rank, arrived] : comm.deliver(mail))
    nodes.insert(nodes.end(), arrived.begin(), arrived.end());
}

constexpr int far = 1 << 30;
constexpr Span nowhere{{far, far, far}, {-far, -far, -far}};

void widen(Span& span, const Span& other) {
  for (int a = 0; a < 3; ++a) {
    span.lower[a] = std::min(span.lower[a], other.lower[a]);
    span.upper[a] = std::max(span.upper[a], other.upper[a]);
  }
}

/// Covers the nodes of one tile.
class TileCover {
 public:
  TileCover(const LatticeOutline& lattice, std::vector<Piece>& pieces)
      : lattice_(lattice), pieces_(pieces) {}

  void cover(Span span, LatticeNode* first, LatticeNode* end) {
    if (first == end) return;
    const auto fills = [&](double share) { return end - first >= share * span.volume(); };
    if (!fills(LatticeRules::worthShrinking)) {
      Span tight = nowhere;
      for (const LatticeNode* node = first; node != end; ++node) widen(tight, {node->at, node->at});
      if (tight.volume() <= LatticeRules::worthShrinking * span.volume()) span = tight;
    }
    // A box that went all round a ring would hold the nodes of the seam twice.
    for (int a = 0; a < 3; ++a)
      if (((lattice_.periodic >> a) & 1U) != 0 && span.extent(a) + 1 >= lattice_.span.extent(a))
        return split(span, halfway(span, a), first, end);
    if (!fills(LatticeRules::wellFilled) && span.volume() > LatticeRules::tooSmallToSplit) {
      const Cut cut = bestCut(span, first, end);
      if (cut.volume <= LatticeRules::worthShrinking * span.volume())
        return split(span, cut, first, end);
      int longest = 0;
      for (int a = 1; a < 3; ++a) longest = span.extent(a) > span.extent(longest) ? a : longest;
      if (!fills(LatticeRules::leastFilled)) return split(span, halfway(span, longest), first, end);
    }
    Piece& piece = pieces_.emplace_back(
        Piece{first->region, span, std::vector<long long>(span.volume(), noNode)});
    // The least id wins, so that both ends of a ring agree.
    for (const LatticeNode* node = first; node != end; ++node) {
      long long& id = piece.nodes[span.indexOf(node->at[0], node->at[1], node->at[2])];
      id = std::min(id, node->id);
    }
  }

 private:
  struct Cut {
    int axis;
    int layer;         ///< The first above it.
    long long volume;  ///< Of the boxes around the nodes on either side.
  };

  static Cut halfway(const Span& span, int axis) {
    return {axis, span.lower[axis] + static_cast<int>(span.extent(axis) / 2), span.volume()};
  }

  static Cut bestCut(const Span& span, const LatticeNode* first, const LatticeNode* end) {
    constexpr int thinnest = 4;
    Cut best = halfway(span, 0);
    for (int a = 0; a < 3; ++a) {
      const auto layers = static_cast<int>(span.extent(a));
      std::vector<Span> below(layers, nowhere);
      for (const LatticeNode* node = first; node != end; ++node)
        widen(below[node->at[a] - span.lower[a]], {node->at, node->at});
      std::vector<Span> above = below;
      for (int l = 1; l < layers; ++l) {
        widen(below[l], below[l - 1]);
        widen(above[layers - 1 - l], above[layers - l]);
      }
      for (int l = thinnest; l <= layers - thinnest; ++l) {
        const long long volume = below[l - 1].volume() + above[l].volume();
        if (volume < best.volume) best = {a, span.lower[a] + l, volume};
      }
    }
    return best;
  }

  void split(const Span& span, const Cut& cut, LatticeNode* first, LatticeNode* end) {
    LatticeNode* middle = std::partition(
        first, end, [&](const LatticeNode& node) { return node.at[cut.axis] < cut.layer; });
    Span below = span;
    Span above = span;
    below.upper[cut.axis] = cut.layer - 1;
    above.lower[cut.axis] = cut.layer;
    cover(below, first, middle);
    cover(above, middle, end);
  }

  const LatticeOutline& lattice_;
  std::vector<Piece>& pieces_;
};

}  // namespace

std::vector<Piece> coverLattices(const Communicator& comm, std::vector<LatticeNode> nodes,
                                 const std::vector<LatticeOutline>& lattices) {
  const std::vector<Tiling> tilings = tileLattices(comm, nodes, lattices);
  if (comm.size() > 1) moveToShares(comm, tilings, nodes);

  std::vector<std::size_t> ends(lattices.size(), nodes.size());
  if (lattices.size() > 1) {
    std::vector<std::size_t> counts(lattices.size());
    for (const LatticeNode& node : nodes) ++counts[node.region];
    for (std::size_t l = 0, before = 0; l < lattices.size(); before += counts[l++])
      ends[l] = before;
    std::vector<LatticeNode> sorted(nodes.size());
    for (const LatticeNode& node : nodes) sorted[ends[node.region]++] = node;
    nodes = std::move(sorted);
  }
  std::vector<Piece> pieces;
  for (std::size_t l = 0, first = 0; l < lattices.size(); first = ends[l++])
    if (first < ends[l])
      TileCover(lattices[l], pieces)
          .cover(tilings[l].spanOf(tilings[l].shareAt(nodes[first].at)), nodes.data() + first,
                 nodes.data() + ends[l]);
  return pieces;
}

std::vector<long long> fillHoles(std::vector<long long> isolated, std::vector<Piece>& pieces) {
  for (auto piece = pieces.rbegin(); piece != pieces.rend(); ++piece)
    for (auto id = piece->nodes.rbegin(); id != piece->nodes.rend() && !isolated.empty(); ++id)
      if (*id == noNode) {
        *id = isolated.back();
        isolated.pop_back();
      }
  return isolated;
}

Piece pieceOf(std::vector<long long> isolated, int region, int dimensions) {
  Span span{};
  auto left = static_cast<double>(isolated.size());
  for (int a = 0; a < dimensions; ++a) {
    const double extent = std::ceil(std::pow(left, 1.0 / (dimensions - a)));
    span.upper[a] = static_cast<int>(extent) - 1;
    left = std::ceil(left / std::max(extent, 1.0));
  }
  isolated.resize(span.volume(), noNode);
  return {region, span, std::move(isolated)};
}

}  // namespace RegionMG::Details
