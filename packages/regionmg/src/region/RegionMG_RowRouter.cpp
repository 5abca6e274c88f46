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

std::vector<Ref> neighboursOfRouted(const Placement& placement, const NodeIndex& index,
                                    const SlotList& slots) {
  std::vector<Ref> neighbours(placement.routed.size() * slots.size, Ref{-1, 0});
  Ref* next = neighbours.data();
  for (const Placement::Routed& copy : placement.routed) {
    const Site site = placement.grid.siteAt(copy.position);
    const Box& box = placement.grid.boxes()[site.box];
    const Shape inside = box.inside(site.at);
    for (const int slot : slots) {
      const int node = has(inside, slot) ? index.nodeAt()[copy.position + box.shift(slot)] : -1;
      if (node >= 0) *next = index.refOf(node);
      ++next;
    }
  }
  return neighbours;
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
  const std::vector<Ref> neighbours =
      plan_.send(neighboursOfRouted(placement, index, SlotList(shape)), places_);

  // The plan lists copies by rank and position, so the first of a node is in its first box.
  const std::vector<Ref>& served = plan_.served();
  std::vector<int> order(served.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return served[a].index < served[b].index; });
  std::vector<Target> targetOf(served.empty() ? 0 : index.size(), Target{-1, 0});
  shares_.resize(copies_.size() * width());
  std::vector<int> group;
  for (std::size_t s = 0; s < order.size();) {
    const int node = served[order[s]].index;
    for (group.clear(); s < order.size() && served[order[s]].index == node; ++s)
      group.push_back(order[s]);
    splitNode(rows, index, neighbours, group, targetOf);
  }
}

void RowRouter::splitNode(const CompositeRows& rows, const NodeIndex& index,
                          const std::vector<Ref>& neighbours, const std::vector<int>& group,
                          std::vector<Target>& targetOf) {
  const int node = plan_.served()[group[0]].index;
  const int center = static_cast<int>(places_ / 2);
  // Targets are never cleared: one counts only if it points at a copy of this node.
  const auto isCurrent = [&](const Target& target) {
    return target.copy >= 0 && plan_.served()[target.copy].index == node;
  };
  int primary = 0;
  for (const int copy : group) {
    if (copies_[copy].primary) primary = copy;
    for (std::size_t place = 0; place < places_; ++place) {
      const Ref& neighbour = neighbours[copy * places_ + place];
      const int known = neighbour.rank < 0 ? -1 : index.find(neighbour);
      if (known >= 0 && !isCurrent(targetOf[known]))
        targetOf[known] = {copy, static_cast<int>(place)};
    }
  }
  targetOf[node] = {primary, center};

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
