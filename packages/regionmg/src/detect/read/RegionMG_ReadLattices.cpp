#include "RegionMG_ReadLattices.hpp"

#include <numeric>

#include "RegionMG_GridDimensions.hpp"
#include "RegionMG_LatticeJoin.hpp"
#include "RegionMG_LatticeSearch.hpp"

namespace RegionMG::Details {
namespace {

/// Every rank holds the lattices that are found in the order of the ids, and takes part in finding
/// each, so their number is bounded.
constexpr std::size_t mostSharedLattices = 256;

std::vector<Piece> wholePieces(const NodeMap& nodes, const std::vector<OrderedLattice>& lattices) {
  std::vector<Piece> pieces;
  for (const OrderedLattice& lattice : lattices) {
    std::vector<long long> ids(lattice.volume());
    const auto first = static_cast<int>(lattice.first);
    if (nodes.isContiguous()) {
      std::iota(ids.begin(), ids.end(), nodes.idOf(first));
    } else {
      for (int n = 0; n < static_cast<int>(ids.size()); ++n) ids[n] = nodes.idOf(first + n);
    }
    pieces.push_back({static_cast<int>(pieces.size()), lattice.span(), std::move(ids)});
  }
  return pieces;
}

/// Collective.
std::string describeMany(const Communicator& comm, const std::vector<Piece>& pieces,
                         long long lattices, long long regions) {
  if (regions == lattices) return text(lattices, " separate lattices");
  if (regions > 1) return text(lattices, " lattices that join into ", regions, " regions");
  std::vector<long long> bounds(6, noNode);
  for (const Piece& piece : pieces)
    for (int axis = 0; axis < 3; ++axis) {
      bounds[axis] = std::min<long long>(bounds[axis], piece.span.lower[axis]);
      bounds[3 + axis] = std::min<long long>(bounds[3 + axis], -1 - piece.span.upper[axis]);
    }
  reduceEach(comm, bounds, MPI_MIN);
  const auto lastOf = [&](int axis) {
    return static_cast<int>(-1 - bounds[3 + axis] - bounds[axis]);
  };
  return text(lattices, " lattices that join into one region of ",
              sizeOf({{}, {lastOf(0), lastOf(1), lastOf(2)}}), " nodes");
}

// The order of the ids finds a few large lattices in any row distribution. Each rank's own order
// finds any number of them without messages, as long as none is cut between ranks.
std::optional<LatticeSearch> searchBothOrders(const Communicator& comm, const NodeMap& nodes,
                                              const CompositeRows& rows) {
  const long long total = comm.count(nodes.size());
  const bool ordersDiffer = comm.size() > 1 || !nodes.isContiguous();
  const std::optional<IdRule> rule = ordersDiffer ? findIdRule(comm, nodes) : std::nullopt;
  LatticeSearch byId({comm, nodes, rows, rule});
  LatticeSearch byRank({comm, nodes, rows, {}});
  long long inRanks = 0;
  if (rule) byId.advance(1);
  if (2 * byId.solidNodes() <= total) {
    byRank.advance(nodes.size());
    inRanks = comm.count(byRank.solidNodes());
  }
  if (rule && inRanks < total) byId.advance(mostSharedLattices);
  if (2 * std::max(byId.solidNodes(), inRanks) < total) return {};
  return byId.solidNodes() >= inRanks ? byId : byRank;
}

}  // namespace

Finding readLattices(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows) {
  const std::optional<LatticeSearch> search = searchBothOrders(comm, nodes, rows);
  if (!search) return {};

  const std::vector<OrderedLattice>& lattices = search->lattices();
  const std::optional<IdRule>& rule = search->probe().rule();
  Finding found;
  found.pieces = rule ? cutLattices(comm, nodes, *rule, lattices) : wholePieces(nodes, lattices);
  const auto own = static_cast<long long>(lattices.size());
  const long long count = rule ? own : comm.count(own);
  if (count == 1) {
    found.regions = 1;
    found.text = comm.firstText(
        lattices.empty() ? "" : describeLattice(lattices[0].span(), lattices[0].periodic));
  } else {
    found.regions = joinLattices(comm, nodes, rows, search->probe(), lattices, found.pieces);
    found.text = describeMany(comm, found.pieces, count, found.regions);
  }
  for (const Piece& piece : found.pieces) found.nodes += piece.span.volume();
  found.nodes = comm.count(found.nodes);
  return found;
}

}  // namespace RegionMG::Details
