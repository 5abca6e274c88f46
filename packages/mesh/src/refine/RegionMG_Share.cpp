#include "RegionMG_Share.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace RegionMG::Details {
namespace {

/// The cost of an unstructured node, in nodes of a box.
constexpr double unstructuredCost = 4;

/// The imbalance that a bisection accepts, to save a cut or to move it to a better layer.
constexpr double tolerance = 0.05;

double cellsOf(const LatticePiece& piece) {
  double cells = 1;
  for (int axis = 0; axis < 3; ++axis) cells *= std::max(piece.upper[axis] - piece.lower[axis], 1);
  return cells;
}

double cellsOf(const std::vector<LatticePiece>& pieces) {
  double cells = 0;
  for (const LatticePiece& piece : pieces) cells += cellsOf(piece);
  return cells;
}

/// Cuts `wanted` cells, give or take `slack`, off the low end of the longest axis. The layer is
/// the multiple of the highest power of two in reach: coarse levels keep such a layer anyway.
std::optional<LatticePiece> cutOff(LatticePiece& piece, double wanted, double slack) {
  const auto length = [&](int axis) { return piece.upper[axis] - piece.lower[axis]; };
  int axis = 2;
  for (const int other : {1, 0})
    if (length(other) > length(axis)) axis = other;
  const int first = piece.lower[axis] + 2, last = piece.upper[axis] - 2;
  if (first > last) return std::nullopt;

  const double cellsPerLayer = cellsOf(piece) / length(axis);
  const double ideal = piece.lower[axis] + wanted / cellsPerLayer;
  int layer = std::clamp(static_cast<int>(std::lround(ideal)), first, last);
  for (int step = 2; step <= last; step *= 2) {
    const int rounder = step * static_cast<int>(std::lround(ideal / step));
    if (rounder >= first && rounder <= last && std::abs(rounder - ideal) * cellsPerLayer <= slack)
      layer = rounder;
  }
  LatticePiece low = piece;
  low.upper[axis] = piece.lower[axis] = layer;
  return low;
}

template <class Item, class Key>
void sortBy(std::vector<Item>& items, Key key) {
  std::vector<std::pair<double, Item>> keyed;
  keyed.reserve(items.size());
  for (const Item& item : items) keyed.emplace_back(key(item), item);
  std::stable_sort(keyed.begin(), keyed.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  for (std::size_t n = 0; n < items.size(); ++n) items[n] = keyed[n].second;
}

template <class Item>
std::vector<Item> takeFirst(std::vector<Item>& items, std::size_t count) {
  std::vector<Item> first(items.begin(), items.begin() + count);
  items.erase(items.begin(), items.begin() + count);
  return first;
}

}  // namespace

ShareFinder::ShareFinder(const Mesh& mesh, const std::vector<Lattice>& lattices, int subdivisions,
                         bool wholeRegions)
    : mesh_(mesh), lattices_(lattices), subdivisions_(subdivisions), wholeRegions_(wholeRegions) {}

Share ShareFinder::shareOf(int rank, int ranks, std::vector<int> unstructured) const {
  Share share{{}, std::move(unstructured)};
  for (int n = 0; n < static_cast<int>(lattices_.size()); ++n) {
    Ijk upper = lattices_[n].nodeExtent();
    for (int& layer : upper) layer = (layer - 1) * subdivisions_;
    share.pieces.push_back({n, {0, 0, 0}, upper});
  }
  while (ranks > 1) {
    const int lowRanks = ranks / 2;
    Share low = splitOff(share, lowRanks, ranks);
    if (rank < lowRanks) {
      share = std::move(low);
      ranks = lowRanks;
    } else {
      rank -= lowRanks;
      ranks -= lowRanks;
    }
  }
  std::sort(share.pieces.begin(), share.pieces.end(),
            [](const auto& a, const auto& b) { return a.lattice < b.lattice; });
  std::sort(share.unstructured.begin(), share.unstructured.end());
  return share;
}

Share ShareFinder::splitOff(Share& high, int lowRanks, int ranks) const {
  sortAlongWidestAxis(high);
  const double fraction = static_cast<double>(lowRanks) / ranks;
  const double inBoxes = cellsOf(high.pieces);
  double outsideBoxes = 0;
  for (const int element : high.unstructured) outsideBoxes += weightOf(element);

  // The solver's work on boxes and on unstructured rows alternates, with messages between, so each
  // is shared in proportion. A box stays whole if the imbalance is small beside all the work.
  const double slack = tolerance * fraction * (inBoxes + outsideBoxes);
  const double wanted = fraction * inBoxes;
  std::size_t whole = 0;
  double before = 0;
  while (whole < high.pieces.size() && before + cellsOf(high.pieces[whole]) <= wanted)
    before += cellsOf(high.pieces[whole++]);

  Share low;
  if (whole < high.pieces.size()) {
    const double after = before + cellsOf(high.pieces[whole]);
    const bool takeWhole = after - wanted < wanted - before;
    const bool keepWhole = wholeRegions_ && high.pieces.size() >= static_cast<std::size_t>(ranks);
    std::optional<LatticePiece> cut;
    if (!keepWhole && std::min(after - wanted, wanted - before) > slack)
      cut = cutOff(high.pieces[whole], wanted - before, slack);
    if (!cut && takeWhole) ++whole;
    if (keepWhole)
      whole = std::clamp<std::size_t>(whole, lowRanks, high.pieces.size() - (ranks - lowRanks));
    low.pieces = takeFirst(high.pieces, whole);
    if (cut) low.pieces.push_back(*cut);
  }

  std::size_t elements = 0;
  for (double taken = 0; elements < high.unstructured.size(); ++elements) {
    const double weight = weightOf(high.unstructured[elements]);
    if (taken + weight / 2 > fraction * outsideBoxes) break;
    taken += weight;
  }
  low.unstructured = takeFirst(high.unstructured, elements);
  return low;
}

void ShareFinder::sortAlongWidestAxis(Share& share) const {
  Point least, most;
  least.fill(std::numeric_limits<double>::max());
  most.fill(std::numeric_limits<double>::lowest());
  const auto enclose = [&](const Point& point) {
    for (int x = 0; x < 3; ++x) {
      least[x] = std::min(least[x], point[x]);
      most[x] = std::max(most[x], point[x]);
    }
  };
  for (const LatticePiece& piece : share.pieces) enclose(centreOf(piece));
  for (const int element : share.unstructured) enclose(centreOf(element));
  int widest = 2;
  for (const int x : {1, 0})
    if (most[x] - least[x] > most[widest] - least[widest]) widest = x;
  const auto along = [&](const auto& item) { return centreOf(item)[widest]; };
  sortBy(share.pieces, along);
  sortBy(share.unstructured, along);
}

double ShareFinder::weightOf(int element) const {
  return unstructuredCost * topologyOf(mesh_.elements[element].type).nodeShare *
         std::pow(subdivisions_, mesh_.dimension);
}

Point ShareFinder::centreOf(const LatticePiece& piece) const {
  Ijk cell{};
  for (int axis = 0; axis < 3; ++axis)
    cell[axis] = (piece.lower[axis] + piece.upper[axis]) / (2 * subdivisions_);
  return centreOf(lattices_[piece.lattice].elementAt(cell));
}

Point ShareFinder::centreOf(int element) const {
  const int corners = topologyOf(mesh_.elements[element].type).corners;
  Point centre{};
  for (int c = 0; c < corners; ++c)
    for (int x = 0; x < 3; ++x)
      centre[x] += mesh_.points[mesh_.elements[element].corners[c]][x] / corners;
  return centre;
}

}  // namespace RegionMG::Details
