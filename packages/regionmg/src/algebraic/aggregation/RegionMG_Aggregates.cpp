#include "RegionMG_Aggregates.hpp"

#include <cmath>

namespace RegionMG::Details {

namespace {

constexpr int none = -1;

/// A row whose whole neighbourhood within the piece is free starts an aggregate, and a hub is one.
/// Returns the roots; the aggregates are numbered within the piece.
std::vector<int> formCores(const StrongGraph& graph, int first, int end, bool aggressive, int* of) {
  std::fill(of + first, of + end, none);
  const auto isMember = [&](int point) {
    return point >= first && point < end && graph.roles[point] == Role::Undecided;
  };
  std::vector<int> roots;
  const auto takeNeighbours = [&](int row) {
    for (const int* other = graph.begin(row); other < graph.end(row); ++other)
      if (isMember(*other) && of[*other] == none) of[*other] = static_cast<int>(roots.size());
  };
  for (int row = first; row < end; ++row) {
    if (of[row] != none) continue;
    bool starts = graph.roles[row] == Role::Coarse;
    for (const int* other = graph.begin(row); other < graph.end(row); ++other) {
      if (!isMember(*other)) continue;
      starts = of[*other] == none;
      if (!starts) break;
    }
    if (!starts) continue;
    of[row] = static_cast<int>(roots.size());
    takeNeighbours(row);
    for (const int* other = graph.begin(row); aggressive && other < graph.end(row); ++other)
      if (isMember(*other)) takeNeighbours(*other);
    roots.push_back(row);
  }
  return roots;
}

/// The other rows join the core to which they are coupled most strongly.
void joinCores(const StrongGraph& graph, int first, int end, const Buffer<int>& cores, int count,
               int* of) {
  Buffer<double> sums(count + 1, 0);
  double* sumOf = sums.data() + 1;
  const Csr& strong = graph.strong;
  for (int row = first; row < end; ++row) {
    of[row] = cores[row];
    if (of[row] != none) continue;
    double most = 0;
    int best = none;
    for (std::size_t e = strong.start[row]; e < strong.start[row + 1]; ++e) {
      const int core = cores[strong.column[e]];
      const double sum = sumOf[core] +=
          std::abs(strong.value[e]) * static_cast<double>(core != none);
      best = sum > most ? core : best;
      most = std::max(most, sum);
    }
    for (const int* other = graph.begin(row); other < graph.end(row); ++other)
      sumOf[cores[*other]] = 0;
    of[row] = best;
  }
}

}  // namespace

Aggregates aggregate(const StrongGraph& graph, bool aggressive, bool acrossRanks) {
  const int rows = graph.rows();
  Buffer<int> cores(graph.points());
  std::vector<std::vector<int>> roots(graph.pieces.pieces);
  graph.pieces.forEach("RMG::cores", [&](int first, int end, int piece) {
    roots[piece] = formCores(graph, first, end, aggressive, cores.data());
  });
  Aggregates result;
  for (int piece = 0; piece < graph.pieces.pieces; ++piece) {
    const auto before = static_cast<int>(result.root.size());
    for (int row = graph.pieces.first(piece); before > 0 && row < graph.pieces.first(piece + 1);
         ++row)
      cores[row] += cores[row] == none ? 0 : before;
    result.root.insert(result.root.end(), roots[piece].begin(), roots[piece].end());
  }

  std::fill(cores.begin() + rows, cores.end(), none);
  result.ofRow.resize(rows);
  int* of = result.ofRow.data();
  graph.pieces.forEach("RMG::joinCores", [&](int first, int end, int) {
    joinCores(graph, first, end, cores, static_cast<int>(result.root.size()), of);
  });

  // What is left has no strong neighbour in a core of this rank.
  if (acrossRanks) graph.matrix.updateGhosts(cores.data());
  std::vector<std::pair<int, Ref>> leaving;
  for (int row = 0; row < rows; ++row) {
    if (of[row] != none || graph.begin(row) == graph.end(row)) continue;
    const int* ghost = std::find_if(graph.begin(row), graph.end(row),
                                    [&](int point) { return cores[point] != none; });
    if (ghost != graph.end(row)) {
      leaving.emplace_back(row, Ref{graph.matrix.ownerOf(*ghost).rank, cores[*ghost]});
      continue;
    }
    of[row] = static_cast<int>(result.root.size());
    for (const int* other = graph.begin(row); other < graph.end(row); ++other)
      if (*other > row && *other < rows && graph.roles[*other] == Role::Undecided &&
          of[*other] == none)
        of[*other] = of[row];
    result.root.push_back(row);
  }
  ColumnTable table(graph.matrix.comm().rank(), static_cast<int>(result.root.size()));
  for (const auto& [row, owner] : leaving) of[row] = table.columnOf(owner);
  result.foreign = table.ghosts();
  return result;
}

}  // namespace RegionMG::Details
