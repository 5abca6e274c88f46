#include "RegionMG_Splitting.hpp"

#include <cstdint>
#include <numeric>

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

/// The rows of a piece that depend on each of its points, with both counted from its first row.
struct Dependants {
  Dependants(const StrongGraph& graph, int first, int end)
      : start(static_cast<unsigned>(end - first) + std::size_t{3}, 0) {
    // Points outside the piece share a last list, which saves a branch.
    const auto span = static_cast<unsigned>(end - first);
    const auto listOf = [&](int point) {
      return std::min(static_cast<unsigned>(point - first), span);
    };
    for (const int* point = graph.begin(first); point < graph.begin(end); ++point)
      ++start[listOf(*point) + 2];
    std::partial_sum(start.begin(), start.end(), start.begin());
    row.resize(start.back());
    for (int i = first; i < end; ++i)
      for (const int *point = graph.begin(i), *last = graph.end(i); point < last; ++point)
        row[start[listOf(*point) + 1]++] = i - first;
  }

  const int* begin(int point) const { return &row[start[point]]; }
  const int* end(int point) const { return &row[start[point + 1]]; }

  Buffer<std::size_t> start;
  Buffer<int> row;
};

/// Ruge and Stüben's first pass within a piece: the point that most others need becomes coarse,
/// they become fine, and the points that those depend on are needed more. `counts` are the
/// dependants on all ranks. Only choices that no other piece bears on are kept.
void chooseWithinPiece(StrongGraph& graph, const std::vector<int>& counts, int first, int end) {
  const int size = end - first;
  const Dependants dependants(graph, first, end);
  BucketQueue queue(size, 2 * std::accumulate(counts.begin() + first, counts.begin() + end, 0,
                                              [](int a, int b) { return std::max(a, b); }));
  std::vector<char> open(size + 1);
  for (int i = 0; i < size; ++i) {
    open[i] = graph.roles[first + i] == Role::Undecided ? 1 : 0;
    if (open[i] != 0) queue.push(i, counts[first + i]);
  }

  const auto inPiece = [&](int point) {
    return static_cast<int>(std::min<unsigned>(point - first, size));
  };
  const auto decide = [&](int i) {
    open[i] = 0;
    queue.remove(i);
  };
  const auto shiftNeeded = [&](int i, int change) {
    for (const int *point = graph.begin(first + i), *last = graph.end(first + i); point < last;
         ++point)
      if (open[inPiece(*point)] != 0) queue.shift(*point - first, change);
  };
  for (int best = queue.front(); best >= 0; best = queue.front()) {
    decide(best);
    for (const int* i = dependants.begin(best); i < dependants.end(best); ++i) {
      if (open[*i] == 0) continue;
      decide(*i);
      shiftNeeded(*i, 1);
    }
    shiftNeeded(best, -1);
    if (std::all_of(graph.begin(first + best), graph.end(first + best),
                    [&](int point) { return inPiece(point) < size; }))
      graph.roles[first + best] = Role::Coarse;
  }
}

/// Takes the points of a piece in order, and makes one coarse if no source is within two steps of
/// it. Points that others need at least as much as they need others have the first turn, so that a
/// stiff inclusion gets its coarse points before the soft material around it.
void chooseDistantPoints(StrongGraph& graph, const std::vector<char>& nearSource, int first,
                         int end) {
  const Dependants dependants(graph, first, end);
  Role* roles = graph.roles.data() + first;
  const auto cover = [&](int i) {
    for (const int *other = dependants.begin(i), *last = dependants.end(i); other < last; ++other)
      roles[*other] = roles[*other] == Role::Undecided ? Role::Fine : roles[*other];
  };
  for (int i = 0; i < end - first; ++i) {
    if (nearSource[first + i] == 0) continue;
    if (roles[i] == Role::Undecided) roles[i] = Role::Fine;
    cover(i);
  }
  for (const bool choosy : {true, false})
    for (int i = 0; i < end - first; ++i) {
      if (roles[i] != Role::Undecided) continue;
      const auto needs = graph.end(first + i) - graph.begin(first + i);
      if (needs == 0 && dependants.begin(i) == dependants.end(i)) roles[i] = Role::Fine;
      if (roles[i] == Role::Fine || (choosy && dependants.end(i) - dependants.begin(i) < needs))
        continue;
      roles[i] = Role::Coarse;
      cover(i);
      std::for_each(dependants.begin(i), dependants.end(i), cover);
    }
}

bool dependsOn(const StrongGraph& graph, int row, Role role) {
  return std::any_of(graph.begin(row), graph.end(row),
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
void chooseInRounds(StrongGraph& graph, const std::vector<int>& counts) {
  const Communicator& comm = graph.matrix.comm();
  const long long firstId = comm.countBefore(graph.rows());
  std::vector<Role>& roles = graph.roles;
  std::vector<int> open;
  std::vector<double> measure(graph.points());
  for (int row = 0; row < graph.rows(); ++row) {
    if (roles[row] != Role::Undecided) continue;
    open.push_back(row);
    measure[row] = counts[row] + tieBreaker(firstId + row);
  }
  graph.matrix.updateGhosts(measure.data());
  std::vector<char> beaten(graph.points());
  while (true) {
    graph.matrix.updateGhosts(roles.data());
    for (const int row : open)
      if (roles[row] == Role::Undecided && dependsOn(graph, row, Role::Coarse))
        roles[row] = Role::Fine;
    open.erase(std::remove_if(open.begin(), open.end(),
                              [&](int row) { return roles[row] != Role::Undecided; }),
               open.end());
    graph.matrix.updateGhosts(roles.data());
    if (comm.all(open.empty())) return;

    std::fill(beaten.begin() + graph.rows(), beaten.end(), 0);
    for (const int row : open) beaten[row] = 0;
    for (const int row : open)
      for (const int* point = graph.begin(row); point < graph.end(row); ++point) {
        const int other = *point;
        if (roles[other] == Role::Undecided && measure[other] != measure[row])
          beaten[measure[other] < measure[row] ? other : row] = 1;
      }
    graph.mergeIntoOwners(beaten, [](char& own, char copy) { own = std::max(own, copy); });
    for (const int row : open)
      if (beaten[row] == 0) roles[row] = Role::Coarse;
  }
}

}  // namespace

void split(StrongGraph& graph, const ClassicalSettings& settings) {
  std::vector<int> counts(graph.points());
  for (const int point : graph.strong.column) ++counts[point];
  graph.mergeIntoOwners(counts, [](int& own, int copy) { own += copy; });
  for (int row = 0; row < graph.rows(); ++row)
    if (graph.roles[row] == Role::Undecided && counts[row] == 0) graph.roles[row] = Role::Fine;

  if (settings.splitting == Splitting::Hmis)
    graph.pieces.forEach("RMG::split", [&](int first, int end, int) {
      chooseWithinPiece(graph, counts, first, end);
    });
  chooseInRounds(graph, counts);
  if (settings.interpolation != ClassicalInterpolation::Direct) return;

  // A point that nobody needs may be two steps from a coarse one, which is too far here.
  for (int row = 0; row < graph.rows(); ++row)
    if (graph.roles[row] == Role::Fine && dependsOn(graph, row, Role::Fine) &&
        !dependsOn(graph, row, Role::Coarse) && !dependsOn(graph, row, Role::Fixed))
      graph.roles[row] = Role::Coarse;
  graph.matrix.updateGhosts(graph.roles.data());
}

void splitAggressively(StrongGraph& graph) {
  // Hubs and fixed points are sources from the start.
  std::vector<char> nearSource(graph.rows());
  const bool any = std::any_of(graph.roles.begin(), graph.roles.end(), [](Role role) {
    return role == Role::Coarse || role == Role::Fixed;
  });
  for (int row = 0; any && row < graph.rows(); ++row)
    nearSource[row] =
        dependsOn(graph, row, Role::Coarse) || dependsOn(graph, row, Role::Fixed) ? 1 : 0;
  graph.pieces.forEach("RMG::split", [&](int first, int end, int) {
    chooseDistantPoints(graph, nearSource, first, end);
  });
  graph.matrix.updateGhosts(graph.roles.data());
}

}  // namespace RegionMG::Details
