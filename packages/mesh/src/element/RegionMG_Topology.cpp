#include "RegionMG_Topology.hpp"

#include <algorithm>
#include <climits>
#include <numeric>
#include <string>
#include <tuple>

#include "RegionMG_Error.hpp"

namespace RegionMG::Details {
namespace {

/// The nodes of a side in ascending order, padded at the end.
using SideKey = std::array<int, 4>;

SideKey keyOf(const Element& element, int side) {
  SideKey key = {INT_MAX, INT_MAX, INT_MAX, INT_MAX};
  int count = 0;
  for (const int corner : topologyOf(element.type).sides[side])
    key[count++] = element.corners[corner];
  for (const auto& [a, b] : {std::pair{0, 1}, {2, 3}, {0, 2}, {1, 3}, {1, 2}})
    std::tie(key[a], key[b]) = std::pair{std::min(key[a], key[b]), std::max(key[a], key[b])};
  return key;
}

template <class Visit>
void forEachSide(const std::vector<Element>& elements, Visit visit) {
  for (int e = 0; e < static_cast<int>(elements.size()); ++e) {
    const int sides = static_cast<int>(topologyOf(elements[e].type).sides.size());
    for (int side = 0; side < sides; ++side) visit(Side{e, side}, keyOf(elements[e], side)[0]);
  }
}

}  // namespace

const Topology& topologyOf(ElementType type) {
  static const std::array<Topology, 6> table = {{
      {"TRI3", 2, 3, {{0, 1}, {1, 2}, {2, 0}}, 1.0 / 2},
      {"QUAD4", 2, 4, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}, 1},
      {"TET4", 3, 4, {{0, 1, 3}, {1, 2, 3}, {0, 3, 2}, {0, 2, 1}}, 1.0 / 6},
      {"PYRAMID5", 3, 5, {{0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {0, 4, 3}, {0, 3, 2, 1}}, 1.0 / 3},
      {"WEDGE6", 3, 6, {{0, 1, 4, 3}, {1, 2, 5, 4}, {0, 3, 5, 2}, {0, 2, 1}, {3, 4, 5}}, 1.0 / 2},
      {"HEX8",
       3,
       8,
       {{0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {0, 4, 7, 3}, {0, 3, 2, 1}, {4, 5, 6, 7}},
       1},
  }};
  return table[static_cast<int>(type)];
}

Neighbours findNeighbours(const std::vector<Element>& elements, std::size_t nodes) {
  // Equal sides have the same lowest node, so only the few sides of one node need sorting.
  std::vector<std::size_t> start(nodes + 2, 0);
  forEachSide(elements, [&](Side, int lowest) { ++start[lowest + 2]; });
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<Side> sides(start.back());
  forEachSide(elements, [&](Side side, int lowest) { sides[start[lowest + 1]++] = side; });

  Neighbours neighbours(elements.size());
  for (auto& across : neighbours) across.fill(noElement);
  std::vector<std::pair<SideKey, Side>> bucket;
  for (std::size_t node = 0; node < nodes; ++node) {
    bucket.clear();
    for (std::size_t s = start[node]; s < start[node + 1]; ++s)
      bucket.emplace_back(keyOf(elements[sides[s].element], sides[s].side), sides[s]);
    std::sort(bucket.begin(), bucket.end(),
              [](const auto& a, const auto& b) { return a.first < b.first; });
    for (std::size_t s = 1; s < bucket.size(); ++s) {
      if (bucket[s].first != bucket[s - 1].first) continue;
      const Side a = bucket[s - 1].second, b = bucket[s].second;
      if (neighbours[a.element][a.side] != noElement)
        throw InputError("side " + std::to_string(a.side + 1) + " of element " +
                         std::to_string(a.element + 1) +
                         " belongs to more than two elements; look for duplicates");
      neighbours[a.element][a.side] = b.element;
      neighbours[b.element][b.side] = a.element;
    }
  }
  return neighbours;
}

bool repeatsANode(const Element& element) {
  const int corners = topologyOf(element.type).corners;
  for (int a = 1; a < corners; ++a)
    for (int b = 0; b < a; ++b)
      if (element.corners[a] == element.corners[b]) return true;
  return false;
}

}  // namespace RegionMG::Details
