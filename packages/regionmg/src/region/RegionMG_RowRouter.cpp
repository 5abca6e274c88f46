#include "RegionMG_RowRouter.hpp"

#include <numeric>

namespace RegionMG::Details {
namespace {

std::vector<Ref> routedNodes(const Placement& placement) {
  std::vector<Ref> nodes;
  nodes.reserve(placement.routed.size());
  for (const Placement::Routed& copy : placement.routed) nodes.push_back(copy.node);
  return nodes;
}

}  // namespace

RowRouter::RowRouter(const Communicator& comm, const CompositeRows& rows,
                     const Placement& placement, const NodeIndex& index, Shape shape)
    : equations_(placement.equations), shape_(shape), plan_(comm, routedNodes(placement)) {
  std::vector<Surroundings> surroundings;
  surroundings.reserve(placement.routed.size());
  for (const Placement::Routed& copy : placement.routed) {
    const Site site = placement.grid.siteAt(copy.position);
    const Box& box = placement.grid.boxes()[site.box];
    const Shape inside = box.inside(site.at) & shape;
    Surroundings& around = surroundings.emplace_back();
    around.position = copy.position;
    around.primary = copy.primary;
    for (int slot = 0; slot < slotCount; ++slot) {
      const int node = has(inside, slot) ? index.nodeAt()[copy.position + box.shift(slot)] : -1;
      around.neighbours[slot] = node < 0 ? Ref{-1, 0} : index.refOf(node);
    }
  }
  copies_ = plan_.send(surroundings);

  // The plan lists copies by rank and position, so the first of a node is in its first box.
  const std::vector<Ref>& served = plan_.served();
  std::vector<int> order(served.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return served[a].index < served[b].index; });
  std::vector<Target> targetOf(served.empty() ? 0 : index.size(), Target{-1, 0});
  // An entry makes a share, and at most one more for the diagonal.
  std::size_t entries = 0;
  for (std::size_t s = 0; s < order.size(); ++s) {
    const std::size_t node = served[order[s]].index;
    if (s == 0 || served[order[s]].index != served[order[s - 1]].index)
      entries += rows.start[(node + 1) * equations_] - rows.start[node * equations_];
  }
  shares_.reserve(2 * entries);
  std::vector<int> group;
  for (std::size_t s = 0; s < order.size();) {
    const int node = served[order[s]].index;
    for (group.clear(); s < order.size() && served[order[s]].index == node; ++s)
      group.push_back(order[s]);
    splitNode(rows, index, node, group, targetOf);
  }
}

void RowRouter::splitNode(const CompositeRows& rows, const NodeIndex& index, int node,
                          const std::vector<int>& group, std::vector<Target>& targetOf) {
  // Targets are never cleared: one counts only if it points at a copy of this node.
  const auto isCurrent = [&](const Target& target) {
    return target.copy >= 0 && plan_.served()[target.copy].index == node;
  };
  int primary = 0;
  for (const int copy : group) {
    if (copies_[copy].primary) primary = copy;
    for (int slot = 0; slot < slotCount; ++slot) {
      const Ref& neighbour = copies_[copy].neighbours[slot];
      const int known = neighbour.rank < 0 ? -1 : index.find(neighbour);
      if (known >= 0 && !isCurrent(targetOf[known])) targetOf[known] = {copy, slot};
    }
  }
  targetOf[node] = {primary, centerSlot};

  const auto give = [&](int copy, int r, int c, int slot, double value) {
    shares_.push_back({copy, static_cast<std::uint8_t>(r), static_cast<std::uint8_t>(c),
                       static_cast<std::uint8_t>(slot), value});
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
        give(target.copy, r, c, target.slot, value);
        if (c != r || target.copy == primary) continue;
        give(target.copy, r, r, centerSlot, -value);
      } else {
        leftovers_.push_back({row, rows.column[e], value});
      }
      if (c == r) moved += value;
    }
    give(primary, r, r, centerSlot, moved);
  }
}

std::vector<double> RowRouter::deliver() const {
  const SlotList slots(shape_);
  int placeOf[slotCount] = {};
  for (int s = 0; s < slots.size; ++s) placeOf[slots.slot[s]] = s;
  const std::size_t width = static_cast<std::size_t>(equations_) * equations_ * slots.size;
  std::vector<double> dense(copies_.size() * width);
  for (const Share& share : shares_) {
    const int within = (share.r * equations_ + share.c) * slots.size + placeOf[share.slot];
    dense[share.copy * width + within] += share.value;
  }
  return plan_.reply(dense, width);
}

}  // namespace RegionMG::Details
