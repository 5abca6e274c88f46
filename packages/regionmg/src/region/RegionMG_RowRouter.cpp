#include "RegionMG_RowRouter.hpp"

#include "RegionMG_Groups.hpp"

namespace RegionMG::Details {
namespace {

std::vector<Ref> routedNodes(const Placement& placement) {
  std::vector<Ref> nodes;
  nodes.reserve(placement.routed.size());
  for (const Placement::Routed& copy : placement.routed) nodes.push_back(copy.node);
  return nodes;
}

/// The node in each slot around each routed copy, on the rank that owns the copy's row.
std::unique_ptr<Ref[]> sendNeighbours(const Plan& plan, const Placement& placement,
                                      const NodeIndex& index, const SlotList& slots) {
  // NOLINTBEGIN(modernize-make-unique): that would fill them with zeros.
  const std::unique_ptr<Ref[]> asked(new Ref[placement.routed.size() * slots.size]);
  std::unique_ptr<Ref[]> served(new Ref[plan.served().size() * slots.size]);
  // NOLINTEND(modernize-make-unique)
  Ref* next = asked.get();
  int shifts[slotCount] = {};
  int shiftedBox = -1;
  for (const int copy : plan.order()) {
    const int position = placement.routed[copy].position;
    const Site site = placement.grid.siteAt(position);
    const Box& box = placement.grid.boxes()[site.box];
    if (std::exchange(shiftedBox, site.box) != site.box)
      for (int s = 0; s < slots.size; ++s) shifts[s] = box.shift(slots.slot[s]);
    const Shape inside = box.inside(site.at);
    const int* around = index.nodeAt() + position;
    for (int s = 0; s < slots.size; ++s) {
      const int node = has(inside, slots.slot[s]) ? around[shifts[s]] : -1;
      *next++ = node >= 0 ? index.refOf(node) : Ref{-1, 0};
    }
  }
  plan.channel().toServers(asked.get(), served.get(), slots.size * sizeof(Ref));
  return served;
}

}  // namespace

RowRouter::RowRouter(const Communicator& comm, const CompositeRows& rows,
                     const Placement& placement, const NodeIndex& index, Shape shape)
    : equations_(placement.equations),
      places_(SlotList(shape).size),
      plan_(comm, routedNodes(placement)) {
  copies_.reserve(placement.routed.size());
  for (const Placement::Routed& copy : placement.routed)
    copies_.push_back({copy.position, copy.primary});
  copies_ = plan_.send(copies_);
  const std::unique_ptr<Ref[]> neighbours =
      sendNeighbours(plan_, placement, index, SlotList(shape));

  // The plan lists copies by rank and position, so the first of a node is in its first box.
  const std::vector<Ref>& served = plan_.served();
  std::vector<Target> targetOf(served.empty() ? 0 : index.size(), Target{-1, 0, 0});
  shares_.resize(copies_.size() * width());
  forEachGroup(served, index.ownNodes(), [&](int /*node*/, const std::vector<int>& group) {
    constexpr std::size_t ahead = 8;
    if (const std::size_t next = group[0]; next + 2 * ahead < served.size()) {
      prefetch(rows.start + served[next + 2 * ahead].index * equations_);
      prefetchNode(rows, served[next + ahead].index, equations_);
    }
    splitNode(rows, index, neighbours.get(), group, targetOf);
  });
}

std::vector<double> RowRouter::deliver() const {
  const std::vector<int>& order = plan_.order();
  const std::size_t bytes = width() * sizeof(double);
  // NOLINTNEXTLINE(modernize-make-unique)
  const std::unique_ptr<double[]> arrived(new double[order.size() * width()]);
  plan_.channel().toAskers(shares_.data(), arrived.get(), bytes);
  std::vector<int> placeOf(order.size());
  for (std::size_t place = 0; place < order.size(); ++place)
    placeOf[order[place]] = static_cast<int>(place);
  std::vector<double> shares;
  shares.reserve(order.size() * width());
  for (const int place : placeOf)
    shares.insert(shares.end(), &arrived[place * width()], &arrived[place * width()] + width());
  return shares;
}

void RowRouter::splitNode(const CompositeRows& rows, const NodeIndex& index, const Ref* neighbours,
                          const std::vector<int>& group, std::vector<Target>& targetOf) {
  const int node = plan_.served()[group[0]].index;
  const int center = static_cast<int>(places_ / 2);
  const auto isCurrent = [&](const Target& target) { return target.node == node; };
  int primary = 0;
  for (const int copy : group) {
    if (copies_[copy].primary) primary = copy;
    for (std::size_t place = 0; place < places_; ++place) {
      const Ref& neighbour = neighbours[copy * places_ + place];
      const int known = neighbour.rank < 0 ? -1 : index.find(neighbour);
      if (known >= 0 && (copy == group[0] || !isCurrent(targetOf[known])))
        targetOf[known] = {node, copy, static_cast<int>(place)};
    }
  }
  targetOf[node] = {node, primary, center};

  const auto give = [&](int copy, int r, int c, int place, double value) {
    shares_[copy * width() + (r * equations_ + c) * places_ + place] += value;
  };
  for (int r = 0; r < equations_; ++r) {
    const int row = node * equations_ + r;
    double moved = 0;
    for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e) {
      const double value = rows.value[e];
      if (value == 0) continue;
      const Target target = targetOf[index.nodeOf(rows.column[e])];
      const int c = index.equationOf(rows.column[e]);
      if (isCurrent(target)) {
        give(target.copy, r, c, target.place, value);
        if (c != r || target.copy == primary) continue;
        give(target.copy, r, r, center, -value);
      } else {
        leftovers_.push_back({row, rows.column[e], value});
      }
      if (c == r) moved += value;
    }
    give(primary, r, r, center, moved);
  }
}

}  // namespace RegionMG::Details
