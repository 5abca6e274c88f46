#include "RegionMG_SeamGraph.hpp"

#include <numeric>
#include <set>

namespace RegionMG::Details {
namespace {

using Link = SeamGraph::Link;

/// In place of the id of a neighbour that is a dead copy.
constexpr long long hole = -2;

/// A copy's layer along one axis, and the ids of the skeleton nodes on either side of it.
struct Passage {
  int layer = -1;  ///< -1 at the end of the box.
  int before = 0;  ///< The layers of the box on either side.
  int after = 0;
  unsigned regionAxis = 0;  ///< Three times the region, plus the user's axis.
  long long below = -1;
  long long above = -1;
};

/// The first layer of each box axis, when all are numbered in a row; then their number.
std::vector<int> numberLayers(const Grid& grid) {
  std::vector<int> first = {0};
  for (const Box& box : grid.boxes())
    for (const int extent : box.extent) first.push_back(first.back() + extent);
  return first;
}

std::vector<Passage> passagesThroughCopies(const Grid& grid, const Skeleton& skeleton,
                                           const std::vector<int>& firstLayer) {
  const auto idAt = [&](int position) {
    const int copy = skeleton.copyAt(position);
    return copy >= 0 ? skeleton.copies()[copy].id : grid.isDead(position) ? hole : -1;
  };
  std::vector<Passage> passages;
  passages.reserve(3 * skeleton.copies().size());
  for (const Skeleton::Copy& copy : skeleton.copies()) {
    const Box& box = grid.boxes()[copy.site.box];
    for (int axis = 0; axis < 3; ++axis) {
      const int at = copy.site.at[axis];
      if (at == 0 || at == box.extent[axis] - 1) {
        passages.emplace_back();
      } else {
        passages.push_back({firstLayer[3 * copy.site.box + axis] + at, at,
                            box.extent[axis] - 1 - at, 3U * box.region + box.axes[axis],
                            idAt(copy.position - box.stride[axis]),
                            idAt(copy.position + box.stride[axis])});
      }
    }
  }
  return passages;
}

/// The passage of another copy that passes through the same two neighbours, or null. Between two
/// holes, only the axes of one region can be matched.
const Passage* matchOf(const Passage& passage, const Passage* others) {
  if (passage.below == -1 || passage.above == -1) return nullptr;
  for (int axis = 0; axis < 3; ++axis)
    if (std::minmax(passage.below, passage.above) ==
            std::minmax(others[axis].below, others[axis].above) &&
        (passage.below != passage.above || passage.regionAxis == others[axis].regionAxis))
      return others + axis;
  return nullptr;
}

/// Links all the layers that two boxes have in common around a matched pair, since holes may leave
/// some of them without a shared node. Where one box ends, the other keeps its layer.
void linkOverlap(int firstRank, const Passage& first, int secondRank, const Passage& second,
                 bool flipped, Mail<Link>& mail) {
  const int secondBefore = flipped ? second.after : second.before;
  const int secondAfter = flipped ? second.before : second.after;
  const int from = -std::min(first.before, secondBefore);
  const int to = std::min(first.after, secondAfter);
  for (int step = from; step <= to; ++step) {
    const Ref a{firstRank, first.layer + step};
    const Ref b{secondRank, second.layer + (flipped ? -step : step)};
    const bool ends = step == from || step == to;
    mail[a.rank].push_back({a.index, ends ? Ref{-1, 0} : b, flipped});
    mail[b.rank].push_back({b.index, ends ? Ref{-1, 0} : a, flipped});
  }
}

bool isSame(const Link& a, const Link& b) {
  return a.own == b.own && a.other == b.other && a.flipped == b.flipped;
}

void sortUnique(std::vector<Link>& links) {
  std::sort(links.begin(), links.end(), [](const Link& a, const Link& b) {
    return std::tie(a.own, a.other, a.flipped) < std::tie(b.own, b.other, b.flipped);
  });
  links.erase(std::unique(links.begin(), links.end(), isSame), links.end());
}

/// Each node's owner compares its copies. A link to rank -1 says that the layer must be kept.
std::vector<Link> linkLayers(const Communicator& comm, const Grid& grid, const Skeleton& skeleton,
                             const std::vector<int>& firstLayer) {
  const std::vector<Passage> own = passagesThroughCopies(grid, skeleton, firstLayer);
  const std::vector<Passage> others = skeleton.fromSecondaries(own, 3);
  const std::vector<Ref>& served = skeleton.plan().served();
  std::vector<int> order(served.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return served[a].index < served[b].index; });

  Mail<Link> mail;
  std::set<std::tuple<int, int, int, int, bool>> overlaps;
  std::vector<Link> latest(firstLayer.back(), Link{-1, {}, false});
  std::vector<std::pair<int, const Passage*>> group;
  for (std::size_t s = 0; s < order.size();) {
    const int position = served[order[s]].index;
    group.assign(1, {comm.rank(), &own[3 * skeleton.copyAt(position)]});
    for (; s < order.size() && served[order[s]].index == position; ++s)
      group.emplace_back(served[order[s]].rank, &others[3 * order[s]]);
    for (std::size_t g = 0; g < group.size(); ++g)
      for (int axis = 0; axis < 3; ++axis) {
        const Passage& passage = group[g].second[axis];
        if (passage.layer < 0) continue;
        if (!std::all_of(group.begin(), group.end(), [&](const auto& copy) {
              return matchOf(passage, copy.second) != nullptr;
            })) {
          mail[group[g].first].push_back({passage.layer, {-1, 0}, false});
        } else if (g > 0) {
          const Passage& primary = *matchOf(passage, group[0].second);
          const Link link{
              primary.layer, {group[g].first, passage.layer}, passage.below != primary.below};
          if (isSame(link, latest[link.own])) continue;
          latest[link.own] = link;
          const int offset = passage.layer + (link.flipped ? primary.layer : -primary.layer);
          if (overlaps
                  .insert({primary.layer - primary.before, link.other.rank,
                           passage.layer - passage.before, offset, link.flipped})
                  .second)
            linkOverlap(comm.rank(), primary, link.other.rank, passage, link.flipped, mail);
        }
      }
  }
  std::vector<Link> links = comm.collect(mail);
  sortUnique(links);
  return links;
}

/// For each box and axis, whether the upper face shares no more than the layer before it does, as
/// at the edge of a seam that runs along the axis.
std::vector<char> findOpenFaces(const Grid& grid, const Skeleton& skeleton) {
  std::vector<double> copies(skeleton.copies().size(), 1);
  skeleton.sumOverCopies(copies, 1);
  std::vector<char> open(3 * grid.boxes().size(), 1);
  for (std::size_t c = 0; c < copies.size(); ++c) {
    const Skeleton::Copy& copy = skeleton.copies()[c];
    const Box& box = grid.boxes()[copy.site.box];
    for (int axis = 0; axis < 3 && copy.shared; ++axis) {
      if (copy.site.at[axis] + 1 < box.extent[axis]) continue;
      const int before = skeleton.copyAt(copy.position - box.stride[axis]);
      if (before < 0 || copies[before] != copies[c]) open[3 * copy.site.box + axis] = 0;
    }
  }
  return open;
}

Plan planFor(const Communicator& comm, const std::vector<Link>& links) {
  std::vector<Ref> wanted;
  wanted.reserve(links.size());
  for (const Link& link : links) wanted.push_back(link.other);
  return {comm, wanted};
}

/// Spreads the least value over linked items. With `directed`, a flipped link turns the last bit.
void spreadLeast(const Plan& plan, const std::vector<Link>& links, bool directed,
                 std::vector<long long>& values) {
  for (bool changed = true; changed;) {
    changed = false;
    const std::vector<long long> others = plan.fetch([&](int item) { return values[item]; });
    for (std::size_t l = 0; l < links.size(); ++l) {
      const long long offer = others[l] ^ (directed && links[l].flipped ? 1 : 0);
      long long& value = values[links[l].own];
      if (directed ? offer / 2 >= value / 2 : offer >= value) continue;
      value = offer;
      changed = true;
    }
    changed = plan.channel().comm().any(changed);
  }
}

}  // namespace

SeamGraph::SeamGraph(const Communicator& comm, const Grid& grid, const Skeleton& skeleton)
    : comm_(comm) {
  const std::vector<int> firstLayer = numberLayers(grid);
  std::vector<long long> free(firstLayer.back(), 1);
  for (std::size_t a = 0; a + 1 < firstLayer.size(); ++a)
    free[firstLayer[a]] = free[firstLayer[a + 1] - 1] = 0;
  std::vector<Link> links;
  for (const Link& link : linkLayers(comm, grid, skeleton, firstLayer)) {
    if (link.other.rank < 0) {
      free[link.own] = 0;
    } else {
      links.push_back(link);
    }
  }
  const Plan plan = planFor(comm, links);

  // A segment that comes back to itself reversed has no direction: keep its middle, and retry.
  for (bool twisted = true; twisted;) {
    spreadLeast(plan, links, false, free);
    const std::vector<int> segmentOf = cutIntoSegments(grid, free);
    const std::vector<int> others = plan.fetch([&](int layer) { return segmentOf[layer]; });
    joins_.clear();
    for (std::size_t l = 0; l < links.size(); ++l)
      if (free[links[l].own] != 0)
        joins_.push_back(
            {segmentOf[links[l].own], {links[l].other.rank, others[l]}, links[l].flipped});
    sortUnique(joins_);
    joins_.shrink_to_fit();
    plan_ = planFor(comm, joins_);
    const std::vector<int> faulty = chooseDirections();
    for (const int segment : faulty) {
      const auto first = std::find(segmentOf.begin(), segmentOf.end(), segment) - segmentOf.begin();
      free[first - 1 + segments_[segment].length / 2] = 0;
    }
    twisted = comm.any(!faulty.empty());
  }

  const std::vector<char> open = findOpenFaces(grid, skeleton);
  for (std::size_t s = 0; s < segments_.size(); ++s) {
    Segment& own = segments_[s];
    const bool last = s + 1 == segments_.size() || segments_[s + 1].box != own.box ||
                      segments_[s + 1].axis != own.axis;
    own.endsOpen = last && !own.reversed && open[3 * own.box + own.axis] != 0;
  }
}

/// Returns the segment that each free layer lies in.
std::vector<int> SeamGraph::cutIntoSegments(const Grid& grid, const std::vector<long long>& free) {
  segments_.clear();
  std::vector<int> segmentOf(free.size(), -1);
  int layer = 0;
  for (int box = 0; box < grid.boxCount(); ++box)
    for (int axis = 0; axis < 3; ++axis) {
      ++layer;
      for (int at = 1; at < grid.boxes()[box].extent[axis]; ++at, ++layer) {
        if (free[layer - 1] == 0) segments_.push_back({box, axis, 0, false, false});
        ++segments_.back().length;
        if (free[layer] != 0) segmentOf[layer] = static_cast<int>(segments_.size()) - 1;
      }
    }
  return segmentOf;
}

/// Joined segments follow the first of them. Returns those that cannot.
std::vector<int> SeamGraph::chooseDirections() {
  std::vector<long long> leader(segments_.size());
  for (std::size_t s = 0; s < leader.size(); ++s)
    leader[s] = 2 * (comm_.rank() * (1LL << 31U) + static_cast<long long>(s));
  spreadLeast(*plan_, joins_, true, leader);
  for (std::size_t s = 0; s < leader.size(); ++s) segments_[s].reversed = leader[s] % 2 != 0;

  const std::vector<long long> others = plan_->fetch([&](int s) { return leader[s]; });
  std::vector<int> faulty;
  for (std::size_t j = 0; j < joins_.size(); ++j)
    if ((others[j] != leader[joins_[j].own]) != joins_[j].flipped) faulty.push_back(joins_[j].own);
  return faulty;
}

void SeamGraph::agreeOnLeast(std::vector<long long>& values) const {
  spreadLeast(*plan_, joins_, false, values);
}

}  // namespace RegionMG::Details
