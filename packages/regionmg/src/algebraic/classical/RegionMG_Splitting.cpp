#include "RegionMG_Splitting.hpp"

#include <cstdint>

namespace RegionMG::Details {
namespace {

/// Points by a whole-number priority. Among equals, the one that has waited longest comes first.
class BucketQueue {
 public:
  BucketQueue(int points, int highest) : points_(points), links_(points + highest + 1) {
    for (int head = points; head <= points + highest; ++head) links_[head] = {head, head, 0};
  }

  void push(int point, int priority) {
    const int head = points_ + priority;
    const int last = links_[head].previous;
    links_[point] = {last, head, priority};
    links_[last].next = links_[head].previous = point;
    top_ = std::max(top_, priority);
  }
  void remove(int point) {
    const Link link = links_[point];
    links_[link.previous].next = link.next;
    links_[link.next].previous = link.previous;
  }
  void shift(int point, int change) {
    remove(point);
    push(point, links_[point].priority + change);
  }

  /// The first point of positive priority, or -1.
  int front() {
    while (top_ > 0 && links_[points_ + top_].next == points_ + top_) --top_;
    return top_ > 0 ? links_[points_ + top_].next : -1;
  }

 private:
  struct Link {
    int previous;
    int next;
    int priority;
  };

  int points_;
  int top_ = 0;
  Buffer<Link> links_;  ///< The points, and then the head of a ring for each priority.
};

/// The rows of this rank that depend on each point.
struct Dependants {
  explicit Dependants(const StrongGraph& graph)
      : start(graph.points() + 2, 0), row(graph.point.size()) {
    for (const int point : graph.point) ++start[point + 2];
    std::partial_sum(start.begin(), start.end(), start.begin());
    for (int i = 0; i < graph.rows(); ++i)
      for (std::size_t e = graph.start[i]; e < graph.start[i + 1]; ++e)
        row[start[graph.point[e] + 1]++] = i;
  }

  Buffer<std::size_t> start;
  Buffer<int> row;
};

/// Ruge and Stüben's first pass within this rank: the point that most others need becomes coarse,
/// they become fine, and the points that those depend on are needed more. `counts` are the
/// dependants on all ranks. Only choices that no other rank bears on are kept.
void chooseWithinRank(StrongGraph& graph, const std::vector<int>& counts) {
  const int rows = graph.rows();
  const Dependants dependants(graph);
  BucketQueue queue(rows, 2 * std::accumulate(counts.begin(), counts.end(), 0,
                                              [](int a, int b) { return std::max(a, b); }));
  std::vector<Role> roles(graph.points(), Role::Fixed);
  for (int row = 0; row < rows; ++row)
    if ((roles[row] = graph.roles[row]) == Role::Undecided) queue.push(row, counts[row]);
  const auto decide = [&](int row, Role role) {
    roles[row] = role;
    queue.remove(row);
  };
  const auto shiftNeeded = [&](int row, int change) {
    for (std::size_t e = graph.start[row]; e < graph.start[row + 1]; ++e)
      if (roles[graph.point[e]] == Role::Undecided) queue.shift(graph.point[e], change);
  };
  for (int best = queue.front(); best >= 0; best = queue.front()) {
    decide(best, Role::Coarse);
    for (std::size_t e = dependants.start[best]; e < dependants.start[best + 1]; ++e) {
      const int row = dependants.row[e];
      if (roles[row] != Role::Undecided) continue;
      decide(row, Role::Fine);
      shiftNeeded(row, 1);
    }
    shiftNeeded(best, -1);
    if (std::all_of(graph.point.data() + graph.start[best],
                    graph.point.data() + graph.start[best + 1],
                    [&](int point) { return point < rows; }))
      graph.roles[best] = Role::Coarse;
  }
}

bool dependsOn(const StrongGraph& graph, int row, Role role) {
  return std::any_of(graph.point.data() + graph.start[row],
                     graph.point.data() + graph.start[row + 1],
                     [&](int point) { return graph.roles[point] == role; });
}

/// In [0, 1), the same on any number of ranks.
double tieBreaker(long long id) {
  auto bits = static_cast<std::uint64_t>(id + 1) * 0x9e3779b97f4a7c15ULL;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9ULL;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebULL;
  return static_cast<double>((bits ^ (bits >> 31U)) >> 11U) * 0x1p-53;
}

/// PMIS. In each round the points that depend on a coarse one become fine, and then those that
/// have more dependants than all their undecided neighbours become coarse.
void chooseInRounds(StrongGraph& graph, const std::vector<int>& counts, long long firstId) {
  std::vector<Role>& roles = graph.roles;
  std::vector<int> open;
  std::vector<double> measure(graph.points());
  for (int row = 0; row < graph.rows(); ++row) {
    if (roles[row] != Role::Undecided) continue;
    open.push_back(row);
    measure[row] = counts[row] + tieBreaker(firstId + row);
  }
  graph.refresh(measure);
  std::vector<char> beaten(graph.points());
  while (true) {
    graph.refresh(roles);
    for (const int row : open)
      if (roles[row] == Role::Undecided && dependsOn(graph, row, Role::Coarse))
        roles[row] = Role::Fine;
    open.erase(std::remove_if(open.begin(), open.end(),
                              [&](int row) { return roles[row] != Role::Undecided; }),
               open.end());
    graph.refresh(roles);
    if (graph.comm.all(open.empty())) return;

    std::fill(beaten.begin() + graph.rows(), beaten.end(), 0);
    for (const int row : open) beaten[row] = 0;
    for (const int row : open)
      for (std::size_t e = graph.start[row]; e < graph.start[row + 1]; ++e) {
        const int other = graph.point[e];
        if (roles[other] == Role::Undecided && measure[other] != measure[row])
          beaten[measure[other] < measure[row] ? other : row] = 1;
      }
    graph.mergeIntoOwners(beaten, [](char& own, char copy) { own = std::max(own, copy); });
    for (const int row : open)
      if (beaten[row] == 0) roles[row] = Role::Coarse;
  }
}

}  // namespace

void split(StrongGraph& graph, const ClassicalSettings& settings, long long firstId) {
  std::vector<int> counts(graph.points());
  for (const int point : graph.point) ++counts[point];
  graph.mergeIntoOwners(counts, [](int& own, int copy) { own += copy; });
  for (int row = 0; row < graph.rows(); ++row)
    if (graph.roles[row] == Role::Undecided && counts[row] == 0) graph.roles[row] = Role::Fine;

  if (settings.splitting == Splitting::Hmis) chooseWithinRank(graph, counts);
  chooseInRounds(graph, counts, firstId);
  if (settings.interpolation != ClassicalInterpolation::Direct) return;

  // A point that nobody needs may be two steps from a coarse one, which is too far here.
  for (int row = 0; row < graph.rows(); ++row)
    if (graph.roles[row] == Role::Fine && dependsOn(graph, row, Role::Fine) &&
        !dependsOn(graph, row, Role::Coarse) && !dependsOn(graph, row, Role::Fixed))
      graph.roles[row] = Role::Coarse;
  graph.refresh(graph.roles);
}

}  // namespace RegionMG::Details
