#include "RegionMG_ReducedSystems.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace RegionMG::Details {
namespace {

using Link = ReducedSystems::Link;

/// A node and its neighbours in its system, as ids; -1 for none.
struct SeamNode {
  long long id;
  long long next[2];
};

/// The two strongest links of each node, if the other end keeps them too.
std::vector<std::array<Link, 2>> pickLinks(const Communicator& comm, const Skeleton& skeleton,
                                           int n, const Rows& rows,
                                           const std::vector<Link>& links) {
  constexpr double negligible = 1e-6;
  const Link none{0, {comm.rank(), 0}, -1};
  const long long first = skeleton.unknowns().first;
  const auto size = [&](int own, long long other) {
    double sum = 0;
    for (std::size_t e = rows.start[own]; e < rows.start[own + n]; ++e)
      if (rows.column[e] >= other && rows.column[e] < other + n) sum += std::abs(rows.value[e]);
    return sum;
  };
  std::vector<std::array<Link, 2>> picked(skeleton.boxNodes(), {none, none});
  for (const Link& link : links) {
    std::array<Link, 2>& two = picked[link.own / n];
    if (two[0].otherId == link.otherId || two[1].otherId == link.otherId) continue;
    const auto sizeOf = [&](const Link& kept) {
      return kept.otherId < 0 ? negligible * size(link.own, first + link.own)
                              : size(link.own, kept.otherId);
    };
    Link& weaker = two[sizeOf(two[0]) < sizeOf(two[1]) ? 0 : 1];
    if (sizeOf(link) > sizeOf(weaker)) weaker = link;
  }

  std::vector<Ref> wanted;
  for (const auto& two : picked)
    for (const Link& link : two)
      if (link.otherId >= 0) wanted.push_back(link.other);
  const auto answers = Plan(comm, wanted).fetch([&](int unknown) {
    return std::array<long long, 2>{picked[unknown / n][0].otherId, picked[unknown / n][1].otherId};
  });
  auto answer = answers.begin();
  for (auto& two : picked)
    for (Link& link : two) {
      if (link.otherId < 0) continue;
      if ((*answer)[0] != first + link.own && (*answer)[1] != first + link.own) link = none;
      ++answer;
    }
  return picked;
}

/// The rank that takes each node's system: one that has a part of it. Neighbouring systems go to
/// the same rank in patches, which spreads the work and leaves few couplings between ranks.
std::vector<int> chooseRanks(const Communicator& comm, int n,
                             const std::vector<std::array<Link, 2>>& links) {
  constexpr std::uint64_t patch = 4096;
  std::vector<int> leader(links.size());
  std::iota(leader.begin(), leader.end(), 0);
  const auto leaderOf = [&](int node) {
    while (leader[node] != node) node = leader[node] = leader[leader[node]];
    return node;
  };
  std::vector<Ref> wanted;
  std::vector<int> askers;
  for (std::size_t node = 0; node < links.size(); ++node)
    for (const Link& link : links[node]) {
      if (link.otherId < 0) continue;
      if (link.other.rank != comm.rank()) {
        wanted.push_back(link.other);
        askers.push_back(static_cast<int>(node));
        continue;
      }
      const int a = leaderOf(static_cast<int>(node));
      const int b = leaderOf(link.other.index / n);
      leader[std::max(a, b)] = std::min(a, b);
    }

  std::vector<std::uint64_t> bids(links.size());
  for (std::size_t node = 0; node < bids.size(); ++node) {
    const std::uint64_t hash =
        ((comm.rank() + 1ULL) * 0x632be59bd9b4e019ULL ^ node / patch) * 0x9e3779b97f4a7c15ULL;
    bids[node] = (hash >> 32U << 32U) + comm.rank();
  }
  const Plan plan(comm, wanted);
  for (bool changed = true; changed;) {
    changed = false;
    const auto offers = plan.fetch([&](int unknown) { return bids[leaderOf(unknown / n)]; });
    for (std::size_t a = 0; a < askers.size(); ++a) {
      std::uint64_t& own = bids[leaderOf(askers[a])];
      changed = changed || offers[a] < own;
      own = std::min(own, offers[a]);
    }
    changed = comm.any(changed);
  }
  std::vector<int> ranks(links.size());
  for (std::size_t node = 0; node < ranks.size(); ++node)
    ranks[node] = static_cast<int>(bids[leaderOf(static_cast<int>(node))] & 0xffffffffU);
  return ranks;
}

/// The nodes in order along their lines. A periodic line starts where it is first met.
std::vector<int> orderAlongLines(const std::vector<SeamNode>& nodes, std::vector<int>& start) {
  // Nodes arrive by rank and position, so their ids ascend.
  const auto step = [&](int at, int from) {
    for (const long long id : nodes[at].next) {
      if (id < 0 || (from >= 0 && id == nodes[from].id)) continue;
      return static_cast<int>(
          std::partition_point(nodes.begin(), nodes.end(),
                               [&](const SeamNode& node) { return node.id < id; }) -
          nodes.begin());
    }
    return -1;
  };
  std::vector<int> order;
  std::vector<char> taken(nodes.size());
  for (int seed = 0; seed < static_cast<int>(nodes.size()); ++seed) {
    if (taken[seed] != 0) continue;
    int end = seed;
    const bool inside = nodes[seed].next[0] >= 0 && nodes[seed].next[1] >= 0;
    for (int from = -1, next = step(end, from); inside && next >= 0 && next != seed;
         next = step(end, from))
      from = std::exchange(end, next);
    for (int from = -1, at = end; at >= 0 && taken[at] == 0;) {
      taken[at] = 1;
      order.push_back(at);
      from = std::exchange(at, step(at, from));
    }
    start.push_back(static_cast<int>(order.size()));
  }
  return order;
}

}  // namespace

ReducedSystems::ReducedSystems(const Communicator& comm, const Skeleton& skeleton, int equations,
                               const Rows& own, const std::vector<double>& ownSizes,
                               const std::vector<char>& members, const std::vector<Link>& links) {
  const int n = equations;
  const auto picked = pickLinks(comm, skeleton, n, own, links);
  const std::vector<int> ranks = chooseRanks(comm, n, picked);

  Mail<SeamNode> nodeMail;
  struct Head {
    int length;
    double size;
  };
  Mail<Head> headMail;
  Mail<long long> columnMail;
  Mail<double> valueMail;
  for (int node = 0; node < skeleton.boxNodes(); ++node) {
    if (members[node] == 0) continue;
    const int rank = ranks[node];
    nodeMail[rank].push_back(
        {skeleton.unknowns().first + node * n, {picked[node][0].otherId, picked[node][1].otherId}});
    for (int row = node * n; row < (node + 1) * n; ++row)
      headMail[rank].push_back(
          {static_cast<int>(own.start[row + 1] - own.start[row]), ownSizes[row]});
    const std::size_t first = own.start[node * n];
    const std::size_t end = own.start[(node + 1) * n];
    columnMail[rank].insert(columnMail[rank].end(), own.column.begin() + first,
                            own.column.begin() + end);
    valueMail[rank].insert(valueMail[rank].end(), own.value.begin() + first,
                           own.value.begin() + end);
  }
  const Mail<SeamNode> arrived = comm.deliver(nodeMail);
  const std::vector<long long> columns = comm.collect(columnMail);
  const std::vector<double> values = comm.collect(valueMail);
  Rows received;
  received.column.append(columns.data(), columns.data() + columns.size());
  received.value.append(values.data(), values.data() + values.size());
  const std::vector<Head> heads = comm.collect(headMail);
  for (const Head& head : heads) received.start.push_back(received.start.back() + head.length);
  std::vector<SeamNode> nodes;
  for (const auto& entry : arrived)
    nodes.insert(nodes.end(), entry.second.begin(), entry.second.end());

  std::vector<int> placeOf(nodes.size());
  rows.reserve(received.column.size());
  for (const int node : orderAlongLines(nodes, start)) {
    placeOf[node] = static_cast<int>(ids.size());
    ids.push_back(nodes[node].id);
    for (int c = 0; c < n; ++c) {
      rows.addRowOf(received, node * n + c);
      sizes.push_back(heads[node * n + c].size);
      rows.start.push_back(rows.column.size());
    }
  }

  Mail<int> answers;
  auto next = placeOf.begin();
  for (const auto& [rank, items] : arrived) {
    answers[rank].assign(next, next + items.size());
    next += items.size();
  }
  const Mail<int> told = comm.deliver(answers);
  std::map<int, int> read;
  places.assign(skeleton.boxNodes(), {-1, 0});
  for (int node = 0; node < skeleton.boxNodes(); ++node)
    if (members[node] != 0) places[node] = {ranks[node], told.at(ranks[node])[read[ranks[node]]++]};
}

}  // namespace RegionMG::Details
