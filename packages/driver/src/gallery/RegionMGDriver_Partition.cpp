#include "RegionMGDriver_Partition.hpp"

#include <algorithm>
#include <limits>

#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

/// Where part `part` of `parts` equal ones starts among `total` items.
int shareStart(long long total, long long part, long long parts) {
  return static_cast<int>(total * part / parts);
}

/// The part in which an item lies: the inverse of shareStart.
int shareOf(long long total, long long item, long long parts) {
  return static_cast<int>(((item + 1) * parts - 1) / total);
}

/// A grid of ranks that keeps boxes compact. Ties go to the slowest axis, so that two or three
/// ranks get slabs, whose rows are contiguous.
Lattice rankGrid(const Range& region, int ranks) {
  std::vector<int> factors;
  for (int factor = 2; ranks > 1; ++factor)
    for (; ranks % factor == 0; ranks /= factor) factors.push_back(factor);

  Lattice grid;
  const auto length = [&](int axis) {
    return static_cast<double>(region.extent(axis)) / grid.extents[axis];
  };
  for (auto factor = factors.rbegin(); factor != factors.rend(); ++factor) {
    int longest = 2;
    for (const int axis : {1, 0})
      if (length(axis) > length(longest)) longest = axis;
    grid.extents[longest] *= *factor;
  }
  return grid;
}

Piece pieceOf(const Lattice& lattice, const Lattice& regions, int region, int part, int parts) {
  const Index position = regions.indexOf(region);
  Range whole;
  for (int axis = 0; axis < 3; ++axis) {
    const int edges = lattice.extents[axis] - 1;
    whole.lower[axis] = shareStart(edges, position[axis], regions.extents[axis]);
    whole.upper[axis] = shareStart(edges, position[axis] + 1, regions.extents[axis]);
  }

  const Lattice grid = rankGrid(whole, parts);
  const Index cell = grid.indexOf(part);
  Piece piece{region, whole.lower, {}, {}};
  for (int axis = 0; axis < 3; ++axis) {
    const auto cut = [&](int at) {
      return whole.lower[axis] + shareStart(whole.extent(axis), at, grid.extents[axis]);
    };
    const bool seamAbove = position[axis] + 1 < regions.extents[axis];
    piece.box.lower[axis] = piece.owned.lower[axis] = cut(cell[axis]);
    piece.box.upper[axis] = cut(cell[axis] + 1) - 1;
    piece.owned.upper[axis] =
        std::min(piece.box.upper[axis], whole.upper[axis] - (seamAbove ? 1 : 0));
  }
  return piece;
}

/// Which of several groups a rank is in, and its place there.
struct Membership {
  int group;
  int place;
  int size;
};

Membership membershipOf(int rank, int ranks, int groups) {
  const int group = shareOf(ranks, rank, groups);
  const int first = shareStart(ranks, group, groups);
  return {group, rank - first, shareStart(ranks, group + 1, groups) - first};
}

void checkRegions(const Lattice& lattice, const Lattice& regions) {
  for (int axis = 0; axis < 3; ++axis) {
    const int most = std::max(1, lattice.extents[axis] - 1);
    if (regions.extents[axis] > most)
      throw InputError(
          formatted("--regions asks for %d regions along %c, but its %d node(s) make at most %d",
                    regions.extents[axis], "xyz"[axis], lattice.extents[axis], most));
  }
  if (regions.nodeCount() > std::numeric_limits<int>::max())
    throw InputError("--regions asks for more regions than can be numbered");
}

}  // namespace

std::vector<Piece> partitionLattice(const Lattice& lattice, const Index& regions, int rank,
                                    int ranks) {
  const Lattice regionGrid{3, regions};
  checkRegions(lattice, regionGrid);
  const int count = static_cast<int>(regionGrid.nodeCount());

  std::vector<Piece> pieces;
  if (count >= ranks) {
    const int end = shareStart(count, rank + 1, ranks);
    for (int region = shareStart(count, rank, ranks); region < end; ++region)
      pieces.push_back(pieceOf(lattice, regionGrid, region, 0, 1));
  } else {
    const auto [region, place, size] = membershipOf(rank, ranks, count);
    const Piece piece = pieceOf(lattice, regionGrid, region, place, size);
    if (piece.box.size() > 0) pieces.push_back(piece);
  }
  return pieces;
}

std::vector<PartBox> partitionParts(const Lattice& lattice, int parts, int rank, int ranks) {
  std::vector<PartBox> boxes;
  // From four ranks a part on, one more or less is an imbalance of at most a quarter.
  if (ranks % parts == 0 || ranks >= 4 * parts) {
    const auto [part, place, size] = membershipOf(rank, ranks, parts);
    const Range box = pieceOf(lattice, Lattice{}, 0, place, size).box;
    if (box.size() > 0) boxes.push_back({part, box});
    return boxes;
  }
  const long long layers = lattice.extents[2];
  for (int part = 0; part < parts; ++part) {
    const auto start = [&](int of) {
      return static_cast<int>(std::clamp(parts * layers * of / ranks - part * layers, 0LL, layers));
    };
    Range box = lattice.all();
    box.lower[2] = start(rank);
    box.upper[2] = start(rank + 1) - 1;
    if (box.size() > 0) boxes.push_back({part, box});
  }
  return boxes;
}

}  // namespace RegionMG::Driver
