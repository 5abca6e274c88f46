#include "RegionMGDriver_Numbering.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMGDriver_Random.hpp"
#include "RegionMGDriver_System.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

// Rank 0 orders the nodes, so that the order does not depend on the number of ranks.

namespace RegionMG::Driver {
namespace {

constexpr std::array<const char*, 5> names = {"natural", "rcm", "morton", "random", "component"};

/// All ranks' items, on rank 0.
template <class Item>
std::vector<Item> gather(const std::vector<Item>& mine, MPI_Datatype type, const Comm& comm) {
  const int count = static_cast<int>(mine.size());
  std::vector<int> counts(comm.getSize());
  MPI_Gather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, 0, rawComm(comm));
  std::vector<int> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  std::vector<Item> all(starts.back());
  MPI_Gatherv(mine.data(), count, type, all.data(), counts.data(), starts.data(), type, 0,
              rawComm(comm));
  return all;
}

/// For each of this rank's nodes: its number, its degree and its neighbours.
std::vector<int> adjacencyOf(const LocalRows& rows, int equations) {
  std::vector<int> records;
  std::vector<int> neighbours;
  for (std::size_t row = 0; row < rows.rows.size(); row += equations) {
    neighbours.clear();
    for (std::size_t at = rows.starts[row]; at < rows.starts[row + equations]; ++at)
      neighbours.push_back(static_cast<int>(rows.columns[at]) / equations);
    std::sort(neighbours.begin(), neighbours.end());
    const auto end = std::unique(neighbours.begin(), neighbours.end());
    records.push_back(static_cast<int>(rows.rows[row] / equations));
    records.push_back(static_cast<int>(end - neighbours.begin()));
    records.insert(records.end(), neighbours.begin(), end);
  }
  return records;
}

class CuthillMcKee {
 public:
  CuthillMcKee(std::vector<int> records, int nodes)
      : records_(std::move(records)), first_(nodes), placed_(nodes) {
    for (int at = 0; at < static_cast<int>(records_.size()); at += 2 + records_[at + 1])
      first_[records_[at]] = at + 2;
    for (int node = 0; node < nodes; ++node)
      while (!placed_[node]) placePiece(node);
  }

  std::vector<int> reversed() const { return {order_.rbegin(), order_.rend()}; }

 private:
  int degree(int node) const { return records_[first_[node] - 1]; }

  auto byDegree() const {
    return [this](int a, int b) { return std::pair(degree(a), a) < std::pair(degree(b), b); };
  }

  /// Starts again from the far end for as long as that gives more levels (George and Liu).
  void placePiece(int root) {
    const std::size_t start = order_.size();
    for (int most = 0;;) {
      const auto [levels, farthest] = sweepFrom(root);
      if (levels <= most) return;
      most = levels;
      root = farthest;
      for (std::size_t at = start; at < order_.size(); ++at) placed_[order_[at]] = false;
      order_.resize(start);
    }
  }

  /// Returns the number of levels, and the node of least degree in the last one.
  std::pair<int, int> sweepFrom(int root) {
    const auto from = [&](std::size_t at) { return order_.begin() + static_cast<long>(at); };
    std::size_t next = order_.size();
    order_.push_back(root);
    placed_[root] = true;
    for (int levels = 1;; ++levels) {
      const std::size_t level = next;
      for (const std::size_t end = order_.size(); next < end; ++next) {
        const int node = order_[next];
        const std::size_t children = order_.size();
        for (int at = first_[node]; at < first_[node] + degree(node); ++at) {
          if (placed_[records_[at]]) continue;
          placed_[records_[at]] = true;
          order_.push_back(records_[at]);
        }
        std::sort(from(children), order_.end(), byDegree());
      }
      if (next == order_.size())
        return {levels, *std::min_element(from(level), order_.end(), byDegree())};
    }
  }

  std::vector<int> records_;
  std::vector<int> first_;
  std::vector<bool> placed_;
  std::vector<int> order_;
};

std::vector<int> rcmOrder(const LocalRows& rows, int equations, int nodes, const Comm& comm) {
  const std::vector<int> mine = adjacencyOf(rows, equations);
  auto size = static_cast<double>(mine.size());
  MPI_Allreduce(MPI_IN_PLACE, &size, 1, MPI_DOUBLE, MPI_SUM, rawComm(comm));
  requireRoomOnEachRank(comm, sizeof(int) * size, size, "the graph for --numbering=rcm");
  std::vector<int> records = gather(mine, MPI_INT, comm);
  if (comm.getRank() != 0) return {};
  return CuthillMcKee(std::move(records), nodes).reversed();
}

/// Interleaves the bits of the coordinates. They are scaled by a power of two, so that the indices
/// of a lattice keep theirs.
std::vector<std::uint64_t> mortonKeys(const std::vector<Position>& points, const Comm& comm) {
  constexpr int bits = 21;
  Position least = {HUGE_VAL, HUGE_VAL, HUGE_VAL};
  for (const Position& point : points)
    for (int axis = 0; axis < 3; ++axis) least[axis] = std::min(least[axis], point[axis]);
  MPI_Allreduce(MPI_IN_PLACE, least.data(), 3, MPI_DOUBLE, MPI_MIN, rawComm(comm));
  double extent = 0;
  for (const Position& point : points)
    for (int axis = 0; axis < 3; ++axis) extent = std::max(extent, point[axis] - least[axis]);
  MPI_Allreduce(MPI_IN_PLACE, &extent, 1, MPI_DOUBLE, MPI_MAX, rawComm(comm));
  int exponent = 0;
  std::frexp(extent, &exponent);

  std::vector<std::uint64_t> keys(points.size());
  for (std::size_t at = 0; at < points.size(); ++at) {
    for (int axis = 0; axis < 3; ++axis) {
      const auto index =
          static_cast<std::uint64_t>(std::ldexp(points[at][axis] - least[axis], bits - exponent));
      for (int bit = 0; bit < bits; ++bit) keys[at] |= (index >> bit & 1U) << (3 * bit + axis);
    }
  }
  return keys;
}

std::vector<int> mortonOrder(const System& system, const LocalRows& rows, const Comm& comm) {
  if (!system.position)
    throw InputError("--numbering=morton needs the positions of the nodes, and " +
                     system.description + " has none");
  const int equations = equationsOf(system);
  std::vector<int> mine;
  std::vector<Position> points;
  for (std::size_t row = 0; row < rows.rows.size(); row += equations) {
    mine.push_back(static_cast<int>(rows.rows[row] / equations));
    points.push_back(system.position(mine.back()));
  }
  const std::vector<std::uint64_t> keys = gather(mortonKeys(points, comm), MPI_UINT64_T, comm);
  std::vector<int> order = gather(mine, MPI_INT, comm);
  std::vector<std::pair<std::uint64_t, int>> keyed(order.size());
  for (std::size_t at = 0; at < order.size(); ++at) keyed[at] = {keys[at], order[at]};
  std::sort(keyed.begin(), keyed.end());
  for (std::size_t at = 0; at < order.size(); ++at) order[at] = keyed[at].second;
  return order;
}

/// Fisher and Yates's shuffle, with a hash that is independent of the right-hand side's.
void shuffleWithinRuns(std::vector<int>& numbers, int ranks) {
  constexpr std::uint64_t seed = 1ULL << 51;
  const auto nodes = static_cast<long long>(numbers.size());
  for (int rank = 0; rank < ranks; ++rank) {
    const long long end = runStart(nodes, rank + 1, ranks);
    for (long long at = runStart(nodes, rank, ranks); at < end; ++at) {
      const double ahead = hashToUnit(seed + at) * static_cast<double>(end - at);
      std::swap(numbers[at], numbers[at + static_cast<long long>(ahead)]);
    }
  }
}

}  // namespace

Numbering numberingNamed(const std::string& name) {
  const auto* const found = std::find(names.begin(), names.end(), lowerCase(name));
  if (found == names.end()) throw InputError("natural, rcm, morton, random or component");
  return static_cast<Numbering>(found - names.begin());
}

std::string nameOf(Numbering numbering) { return names.at(static_cast<std::size_t>(numbering)); }

std::vector<int> numberNodes(Numbering numbering, const System& system, const LocalRows& rows,
                             int nodes, const Comm& comm) {
  std::vector<int> numbers(nodes);
  std::iota(numbers.begin(), numbers.end(), 0);
  if (numbering == Numbering::Random) shuffleWithinRuns(numbers, comm.getSize());
  if (numbering != Numbering::Rcm && numbering != Numbering::Morton) return numbers;

  const std::vector<int> order = numbering == Numbering::Rcm
                                     ? rcmOrder(rows, equationsOf(system), nodes, comm)
                                     : mortonOrder(system, rows, comm);
  for (std::size_t at = 0; at < order.size(); ++at) numbers[order[at]] = static_cast<int>(at);
  MPI_Bcast(numbers.data(), nodes, MPI_INT, 0, rawComm(comm));
  return numbers;
}

}  // namespace RegionMG::Driver
