#include "RegionMG_Placement.hpp"

#include <numeric>
#include <set>
#include <utility>

#include "RegionMG_Groups.hpp"
#include "RegionMG_Pieces.hpp"
#include "RegionMG_Plan.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details {
namespace {

/// Moves axes with one layer to the end, and a long axis to the front if pencils would be short.
/// Returns the new order.
Index3 orient(Piece& piece) {
  Index3 order = {0, 1, 2};
  const Span old = piece.span;
  std::stable_partition(order.begin(), order.end(), [&](int a) { return old.extent(a) > 1; });
  const auto longest = std::max_element(
      order.begin(), order.end(), [&](int a, int b) { return old.extent(a) < old.extent(b); });
  if (old.extent(order[0]) < pencilPadding) std::rotate(order.begin(), longest, longest + 1);
  if (std::is_sorted(order.begin(), order.end())) return order;

  const std::array<long long, 3> stride = {1, old.extent(0), old.extent(0) * old.extent(1)};
  std::vector<long long> nodes;
  nodes.reserve(piece.nodes.size());
  for (int k = 0; k < old.extent(order[2]); ++k)
    for (int j = 0; j < old.extent(order[1]); ++j)
      for (int i = 0; i < old.extent(order[0]); ++i)
        nodes.push_back(
            piece.nodes[i * stride[order[0]] + j * stride[order[1]] + k * stride[order[2]]]);
  piece.nodes = std::move(nodes);
  for (int axis = 0; axis < 3; ++axis) {
    piece.span.lower[axis] = old.lower[order[axis]];
    piece.span.upper[axis] = old.upper[order[axis]];
  }
  return order;
}

Grid makeGrid(const Communicator& comm, const NodeMap& nodes, std::vector<Piece>& pieces) {
  std::vector<Grid::Extent> extents;
  for (Piece& piece : pieces) {
    Grid::Extent& extent = extents.emplace_back(Grid::Extent{{}, piece.region, orient(piece)});
    for (int axis = 0; axis < 3; ++axis)
      extent.nodes[axis] = static_cast<int>(piece.span.extent(axis));
  }
  const long long size = Grid::measure(extents, nodes.equations());
  const bool fits = size + 1LL * nodes.size() * nodes.equations() < std::numeric_limits<int>::max();
  comm.throwIfAny(fits ? ""
                       : text("rank ", comm.rank(), " would hold ", size,
                              " unknowns in boxes, too many for one rank; use more ranks"));
  return Grid(extents);
}

std::string missingNode(long long id, int region) {
  return text("node ", id, " of region ", region, " is in no rank's row map");
}

/// What a node's owner needs to know of a copy.
struct Claim {
  int position;
  int box;
  int region;
  bool inner;  ///< It lies on no face of its box.
};

Claim claimAt(const Grid& grid, int position) {
  const Site site = grid.siteAt(position);
  const Box& box = grid.boxes()[site.box];
  return {position, site.box, box.region, box.inside(site.at) == points27};
}

/// Finds all copies. The first copy that a rank has of its own node becomes the primary; every
/// other copy claims the node from its owner.
class Placer {
 public:
  Placer(const Communicator& comm, const NodeMap& nodes, Placement& placement)
      : comm_(comm), nodes_(nodes), placement_(placement), home_(nodes.size(), -1) {}

  void scan(const std::vector<Piece>& pieces) {
    std::vector<int> local;
    for (std::size_t b = 0; b < pieces.size(); ++b) {
      const Box& box = placement_.grid.boxes()[b];
      local.resize(box.extent[0]);
      for (int pencil = 0; pencil < box.pencils(); ++pencil) {
        const long long* ids = &pieces[b].nodes[static_cast<std::size_t>(pencil) * box.extent[0]];
        nodes_.findLocal(ids, local.size(), local.data());
        scanPencil(box.start + pencil * box.pitch, ids, local);
      }
    }
    const std::vector<Ref> owners = nodes_.findOwners(foreignIds_);
    std::string fault;
    std::size_t next = 0;
    for (Placement::Routed& guest : guests_) {
      if (guest.node.rank >= 0) continue;
      guest.node = owners[next];
      if (guest.node.rank < 0 && fault.empty())
        fault = missingNode(foreignIds_[next], claimAt(placement_.grid, guest.position).region);
      ++next;
    }
    comm_.throwIfAny(fault);
  }

  void settleClaims() {
    std::vector<Ref> wanted;
    std::vector<Claim> claims;
    wanted.reserve(guests_.size());
    claims.reserve(guests_.size());
    for (const Placement::Routed& guest : guests_) {
      wanted.push_back(guest.node);
      claims.push_back(claimAt(placement_.grid, guest.position));
    }
    const Plan plan(comm_, wanted);
    const std::vector<Ref> primaries = plan.reply(judge(plan.served(), plan.send(claims)));
    std::vector<Placement::Routed>& routed = placement_.routed;
    const auto hosts = static_cast<std::ptrdiff_t>(routed.size());
    routed.reserve(routed.size() + guests_.size());
    for (std::size_t g = 0; g < guests_.size(); ++g) {
      Placement::Routed guest = guests_[g];
      if (primaries[g].rank < 0) {
        dead_.push_back(guest.position);
        continue;
      }
      guest.primary = primaries[g] == Ref{comm_.rank(), guest.position};
      if (!guest.primary) placement_.secondaries.push_back({guest.position, primaries[g]});
      routed.push_back(guest);
    }
    const auto byPosition = [](const auto& a, const auto& b) { return a.position < b.position; };
    // The guests are in order already.
    std::sort(routed.begin(), routed.begin() + hosts, byPosition);
    std::inplace_merge(routed.begin(), routed.begin() + hosts, routed.end(), byPosition);
    placement_.grid.setDead(dead_);
  }

  /// A node that is both in a box and in an unstructured region lies on their seam.
  void collectUnstructured(const std::vector<Layout::Unstructured>& parts) {
    for (int node = 0; node < nodes_.size(); ++node)
      if (home_[node] == -1) placement_.unstructured.push_back(node);
    placement_.unstructuredRegion.assign(placement_.unstructured.size(), undeclaredRegion);
    if (!comm_.any(!parts.empty())) return;

    std::vector<long long> ids;
    std::vector<int> regions;
    for (const Layout::Unstructured& part : parts) {
      ids.insert(ids.end(), part.nodes.begin(), part.nodes.end());
      regions.resize(ids.size(), part.region);
    }
    const std::vector<Ref> owners = nodes_.findOwners(ids);
    std::string fault;
    for (std::size_t n = 0; n < ids.size() && fault.empty(); ++n)
      if (owners[n].rank < 0) fault = missingNode(ids[n], regions[n]);
    comm_.throwIfAny(fault);

    const Plan plan(comm_, owners);
    const std::vector<int> declared = plan.send(regions);
    std::vector<int> regionOf(nodes_.size(), undeclaredRegion);
    for (std::size_t s = 0; s < declared.size(); ++s)
      regionOf[plan.served()[s].index] = declared[s];
    for (std::size_t n = 0; n < placement_.unstructured.size(); ++n)
      placement_.unstructuredRegion[n] = regionOf[placement_.unstructured[n]];
  }

 private:
  static constexpr int elsewhere = -2;

  void scanPencil(int start, const long long* ids, const std::vector<int>& local) {
    const int count = static_cast<int>(local.size());
    const int first = local[0];
    int irregular = first < 0 ? 1 : 0;
    for (int i = 0; i < count; ++i) irregular |= local[i] ^ (first + i);
    if (irregular == 0)
      for (int i = 0; i < count; ++i) irregular |= ~home_[first + i];
    if (irregular == 0) {
      std::iota(&home_[first], &home_[first] + count, start);
      placement_.runs.push_back({start, first, count, 1});
      return;
    }
    for (int i = 0; i < count; ++i) {
      if (ids[i] == noNode) {
        dead_.push_back(start + i);
      } else if (local[i] < 0) {
        guests_.push_back({start + i, {-1, 0}, false});
        foreignIds_.push_back(ids[i]);
      } else if (home_[local[i]] >= 0) {
        guests_.push_back({start + i, {comm_.rank(), local[i]}, false});
      } else {
        home_[local[i]] = start + i;
        addToRuns(placement_.runs, start + i, local[i]);
      }
    }
  }

  /// Tells each claim its node's primary copy, or rank -1 if it is to be dead. Boxes may share
  /// faces only: where they overlap in depth, the primary alone lives.
  std::vector<Ref> judge(const std::vector<Ref>& served, const std::vector<Claim>& claims) {
    std::vector<Ref> verdicts(served.size());
    std::vector<std::pair<int, Claim>> group;
    std::string fault;
    forEachGroup(served, nodes_.size(), [&](int node, const std::vector<int>& items) {
      group.clear();
      if (home_[node] >= 0) group.emplace_back(comm_.rank(), claimAt(placement_.grid, home_[node]));
      for (const int item : items) group.emplace_back(served[item].rank, claims[item]);

      bool inner = false;
      for (std::size_t a = 0; a < group.size(); ++a) {
        inner = inner || group[a].second.inner;
        for (std::size_t b = 0; b < a; ++b)
          if (group[a].first == group[b].first && group[a].second.box == group[b].second.box)
            fault = text("node ", nodes_.idOf(node), " appears twice in one box of region ",
                         group[a].second.region, "; cut a ring into two regions");
      }
      const Ref primary{group[0].first, group[0].second.position};
      for (const int item : items) {
        const Ref copy{served[item].rank, claims[item].position};
        verdicts[item] = inner && !(copy == primary) ? Ref{-1, 0} : primary;
      }
      if (home_[node] < 0) {
        home_[node] = elsewhere;
      } else if (!inner) {
        placement_.routed.push_back({home_[node], {comm_.rank(), node}, true});
      }
    });
    comm_.throwIfAny(fault);
    return verdicts;
  }

  const Communicator& comm_;
  const NodeMap& nodes_;
  Placement& placement_;
  std::vector<int> home_;  ///< Per own node, the position of its primary copy on this rank.
  std::vector<Placement::Routed> guests_;
  std::vector<long long> foreignIds_;
  std::vector<int> dead_;
};

long long countRegions(const Communicator& comm, const Placement& placement) {
  std::set<int> regions;
  for (const Box& box : placement.grid.boxes()) regions.insert(box.region);
  for (std::size_t n = 0; n < placement.unstructuredRegion.size(); ++n)
    if (n == 0 || placement.unstructuredRegion[n] != placement.unstructuredRegion[n - 1])
      regions.insert(placement.unstructuredRegion[n]);
  Mail<int> mail;
  for (const int region : regions)
    mail[static_cast<int>((region + 1LL) % comm.size())].push_back(region);
  const std::vector<int> received = comm.collect(mail);
  return comm.count(static_cast<long long>(std::set<int>(received.begin(), received.end()).size()));
}

}  // namespace

Placement place(const Communicator& comm, const NodeMap& nodes, Layout layout) {
  joinPieces(comm, nodes, layout.pieces);

  Placement placement;
  placement.equations = nodes.equations();
  placement.grid = makeGrid(comm, nodes, layout.pieces);
  Placer placer(comm, nodes, placement);
  placer.scan(layout.pieces);
  placer.settleClaims();
  placer.collectUnstructured(layout.unstructured);
  placement.regions = countRegions(comm, placement);
  placement.runs.shrink_to_fit();
  return placement;
}

}  // namespace RegionMG::Details
