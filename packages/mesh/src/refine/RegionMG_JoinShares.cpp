#include "RegionMG_JoinShares.hpp"

#include <algorithm>
#include <limits>
#include <unordered_map>

namespace RegionMG::Details {
namespace {

/// Lets the ranks that hold a node agree about it without knowing of each other: each key has a
/// home rank, chosen by its hash, where their offers meet.
class Rendezvous {
 public:
  Rendezvous(const std::vector<RefinedShare::Exposed>& exposed, const MeshRanks& ranks)
      : ranks_(ranks), nodesAtHome_(ranks.size()), slotsOfRank_(ranks.size()) {
    std::vector<std::vector<NodeKey>> keys(ranks.size());
    for (const auto& [key, node] : exposed) {
      const std::size_t home = KeyHash()(key) % ranks.size();
      keys[home].push_back(key);
      nodesAtHome_[home].push_back(node);
    }
    keys = ranks.exchange(keys);
    std::unordered_map<NodeKey, std::size_t, KeyHash> slots;
    for (int from = 0; from < ranks.size(); ++from)
      for (const NodeKey& key : keys[from])
        slotsOfRank_[from].push_back(slots.try_emplace(key, slots.size()).first->second);
    slots_ = slots.size();
  }

  /// Replaces the value at each exposed node by the least that any rank has there.
  void takeLeast(std::vector<long long>& values) const {
    std::vector<std::vector<long long>> offers(ranks_.size());
    for (int home = 0; home < ranks_.size(); ++home)
      for (const int node : nodesAtHome_[home]) offers[home].push_back(values[node]);
    offers = ranks_.exchange(offers);

    std::vector<long long> least(slots_, noOffer);
    const auto forEachOffer = [&](auto visit) {
      for (int from = 0; from < ranks_.size(); ++from)
        for (std::size_t n = 0; n < offers[from].size(); ++n)
          visit(offers[from][n], least[slotsOfRank_[from][n]]);
    };
    forEachOffer([](long long offer, long long& best) { best = std::min(best, offer); });
    forEachOffer([](long long& offer, long long best) { offer = best; });

    offers = ranks_.exchange(offers);
    for (int home = 0; home < ranks_.size(); ++home)
      for (std::size_t n = 0; n < offers[home].size(); ++n)
        values[nodesAtHome_[home][n]] = offers[home][n];
  }

  static constexpr long long noOffer = std::numeric_limits<long long>::max();

 private:
  const MeshRanks& ranks_;
  std::vector<std::vector<int>> nodesAtHome_;
  std::vector<std::vector<std::size_t>> slotsOfRank_;
  std::size_t slots_ = 0;
};

struct NodeRecord {
  long long id;
  Point point;
  long long fixed;
};

struct CellRecord {
  ElementType type;
  int block;
  std::array<NodeRecord, 8> corners;
};

/// Sends each cell to the other ranks that own one of its nodes.
template <class RecordOf>
std::vector<CellRecord> exchangeHalo(const std::vector<Element>& cells,
                                     const std::vector<long long>& owners, RecordOf recordOf,
                                     const MeshRanks& ranks) {
  std::vector<std::vector<CellRecord>> halo(ranks.size());
  for (const Element& cell : cells) {
    const auto first = cell.corners.begin(), end = first + topologyOf(cell.type).corners;
    for (auto corner = first; corner != end; ++corner) {
      const long long owner = owners[*corner];
      if (owner == ranks.rank()) continue;
      if (std::any_of(first, corner, [&](int node) { return owners[node] == owner; })) continue;
      CellRecord& record = halo[owner].emplace_back(CellRecord{cell.type, cell.block, {}});
      std::transform(first, end, record.corners.begin(), recordOf);
    }
  }
  std::vector<CellRecord> received;
  for (const auto& records : ranks.exchange(halo))
    received.insert(received.end(), records.begin(), records.end());
  return received;
}

bool owns(const MeshPart& part, long long id) {
  return id >= part.firstNode && id < part.firstNode + part.ownedNodes;
}

/// Stores a node in the part, whose ghosts are known, and returns its local number.
int store(const NodeRecord& record, MeshPart& part) {
  const auto& ghosts = part.ghostIds;
  const long long node = owns(part, record.id)
                             ? record.id - part.firstNode
                             : std::lower_bound(ghosts.begin(), ghosts.end(), record.id) -
                                   ghosts.begin() + part.ownedNodes;
  part.points[node] = record.point;
  part.fixed[node] = static_cast<char>(record.fixed);
  return static_cast<int>(node);
}

void findGhosts(const std::vector<long long>& ids, const std::vector<CellRecord>& halo,
                MeshPart& part) {
  std::vector<long long>& ghosts = part.ghostIds;
  for (const long long id : ids)
    if (!owns(part, id)) ghosts.push_back(id);
  for (const CellRecord& cell : halo)
    for (int c = 0; c < topologyOf(cell.type).corners; ++c)
      if (!owns(part, cell.corners[c].id)) ghosts.push_back(cell.corners[c].id);
  std::sort(ghosts.begin(), ghosts.end());
  ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
  part.points.resize(part.ownedNodes + ghosts.size());
  part.fixed.resize(part.points.size());
}

}  // namespace

std::vector<long long> joinShares(RefinedShare& share, const MeshRanks& ranks, MeshPart& part) {
  const int nodes = static_cast<int>(share.points.size());
  const Rendezvous rendezvous(share.exposed, ranks);

  // The lowest rank that has a node in a box owns it; failing that, the lowest that has it at all.
  std::vector<long long> owners(nodes, ranks.rank() + ranks.size());
  std::fill_n(owners.begin(), share.nodesInBoxes, ranks.rank());
  rendezvous.takeLeast(owners);
  for (long long& owner : owners) owner %= ranks.size();
  part.ownedNodes = static_cast<int>(std::count(owners.begin(), owners.end(), ranks.rank()));
  part.firstNode = ranks.sumOfLowerRanks(part.ownedNodes);
  part.globalNodes = ranks.sum(part.ownedNodes);
  part.globalNodesInBoxes =
      ranks.sum(std::count(owners.begin(), owners.begin() + share.nodesInBoxes, ranks.rank()));

  std::vector<long long> ids(nodes, Rendezvous::noOffer);
  long long next = part.firstNode;
  for (int node = 0; node < nodes; ++node)
    if (owners[node] == ranks.rank()) ids[node] = next++;
  rendezvous.takeLeast(ids);

  const auto recordOf = [&](int node) {
    return NodeRecord{ids[node], share.points[node], share.fixed[node]};
  };
  const std::vector<CellRecord> halo = exchangeHalo(share.cells, owners, recordOf, ranks);
  findGhosts(ids, halo, part);

  std::vector<int> local(nodes);
  for (int node = 0; node < nodes; ++node) local[node] = store(recordOf(node), part);
  part.nodeOfVertex = std::move(share.nodeOfVertex);
  for (int& node : part.nodeOfVertex)
    node = node >= 0 && local[node] < part.ownedNodes ? local[node] : -1;
  part.parents = std::move(share.parents);
  part.cells = std::move(share.cells);
  for (Element& cell : part.cells)
    for (int c = 0; c < topologyOf(cell.type).corners; ++c)
      cell.corners[c] = local[cell.corners[c]];
  for (const CellRecord& record : halo) {
    Element& cell = part.cells.emplace_back(Element{record.type, record.block, {}});
    for (int c = 0; c < topologyOf(cell.type).corners; ++c)
      cell.corners[c] = store(record.corners[c], part);
  }
  return ids;
}

}  // namespace RegionMG::Details
