#include "RegionMG_Subdivision.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace RegionMG::Details {
namespace {

using Weights = std::array<double, 8>;

/// The shape functions at an integer point. One that vanishes there is exactly zero.
Weights weightsAt(ElementType type, const Ijk& at, int m) {
  const double h = 1.0 / m, x = at[0] * h, y = at[1] * h, z = at[2] * h;
  const auto layered = [z](const Weights& base, int corners) {
    Weights weights{};
    for (int c = 0; c < corners; ++c) {
      weights[c] = base[c] * (1 - z);
      weights[c + corners] = base[c] * z;
    }
    return weights;
  };
  const auto bilinear = [](double u, double v) {
    return Weights{(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v};
  };
  switch (type) {
    case ElementType::Quad4:
    case ElementType::Hex8:
      return layered(bilinear(x, y), 4);
    case ElementType::Tri3:
    case ElementType::Wedge6:
      return layered({1 - x, x - y, y}, 3);
    case ElementType::Tet4:
      return {1 - x, x - y, y - z, z};
    case ElementType::Pyramid5:
      break;
  }
  const double width = std::max(m - at[2], 1);
  const Weights base = layered(bilinear(at[0] / width, at[1] / width), 4);
  return {base[0], base[1], base[2], base[3], z};
}

/// Is a point with weight on just these corners on the surface of the element?
bool onSurface(const Topology& topology, int supportSize) {
  if (topology.dimension == 2) return supportSize <= 2;
  return supportSize < topology.corners;
}

Ijk stepped(Ijk at, int axis) {
  ++at[axis];
  return at;
}

/// The cells of a triangle, or of one layer of a wedge.
void visitTriangles(ElementType type, int m, int layer, const ChildVisitor& visit) {
  const auto emit = [&](const Ijk& a, const Ijk& b, const Ijk& c) {
    visit(type, {a, b, c, stepped(a, 2), stepped(b, 2), stepped(c, 2)});
  };
  for (int j = 0; j < m; ++j)
    for (int i = j; i < m; ++i) {
      emit({i, j, layer}, {i + 1, j, layer}, {i + 1, j + 1, layer});
      if (i > j) emit({i, j, layer}, {i + 1, j + 1, layer}, {i, j + 1, layer});
    }
}

/// Freudenthal's subdivision: every path along the edges of a cube, from its first corner to its
/// last, is a tetrahedron. The children fall into three shapes, however large m is.
void visitTetrahedra(int m, const ChildVisitor& visit) {
  const auto inside = [](const Ijk& at) { return at[0] >= at[1] && at[1] >= at[2]; };
  forEachIjk({m, m, m}, [&](const Ijk& a) {
    if (!inside(a)) return;
    for (int first = 0; first < 3; ++first)
      for (const int turn : {1, 2}) {
        const Ijk b = stepped(a, first), c = stepped(b, (first + turn) % 3);
        const Ijk d = {a[0] + 1, a[1] + 1, a[2] + 1};
        if (!inside(b) || !inside(c)) continue;
        visit(ElementType::Tet4, {a, turn == 1 ? b : c, turn == 1 ? c : b, d});
      }
  });
}

/// Each layer has upright pyramids, inverted ones between their tips, and tetrahedra in the gaps.
void visitPyramids(int m, const ChildVisitor& visit) {
  forEachIjk({m, m, m}, [&](const Ijk& at) {
    const int last = m - at[2] - 1;
    if (at[0] > last || at[1] > last) return;
    const Ijk east = stepped(at, 0), north = stepped(at, 1), across = stepped(east, 1);
    const Ijk tip = stepped(at, 2), eastTip = stepped(east, 2), northTip = stepped(north, 2);
    visit(ElementType::Pyramid5, {at, east, across, north, tip});
    if (at[0] < last) visit(ElementType::Tet4, {east, across, tip, eastTip});
    if (at[1] < last) visit(ElementType::Tet4, {across, north, tip, northTip});
    if (at[0] < last && at[1] < last)
      visit(ElementType::Pyramid5, {tip, northTip, stepped(across, 2), eastTip, across});
  });
}

}  // namespace

Entity entityOf(std::vector<int> nodes) {
  std::sort(nodes.begin(), nodes.end());
  nodes.resize(3, -1);
  return {nodes[0], nodes[1], nodes[2]};
}

FineNode locate(const Element& element, int index, const Ijk& at, int m,
                const std::vector<Point>& points) {
  const Topology& topology = topologyOf(element.type);
  const Weights weights = weightsAt(element.type, at, m);

  // Summing in the order of the nodes gives the same digits from every element.
  std::array<std::pair<int, double>, 8> support{};
  int size = 0;
  for (int c = 0; c < topology.corners; ++c) {
    if (weights[c] == 0) continue;
    int slot = size++;
    for (; slot > 0 && support[slot - 1].first > element.corners[c]; --slot)
      support[slot] = support[slot - 1];
    support[slot] = {element.corners[c], weights[c]};
  }
  FineNode node{{insideOf(index), at}, {}};
  for (int s = 0; s < size; ++s)
    for (int x = 0; x < 3; ++x) node.point[x] += support[s].second * points[support[s].first][x];

  if (onSurface(topology, size))
    for (int s = 0; s < 3; ++s) {
      node.key.entity[s] = s < size ? support[s].first : -1;
      node.key.place[s] = static_cast<int>(std::lround(support[s].second * m * m));
    }
  return node;
}

Element orderedForRefinement(Element element, const std::vector<Point>& points) {
  if (element.type != ElementType::Tet4) return element;
  // The inner children share the line from the middle of edge 0-2 to the middle of edge 1-3.
  Element best = element;
  double shortest = std::numeric_limits<double>::max();
  auto& corners = element.corners;
  for (int turn = 0; turn < 3; ++turn) {
    double length = 0;
    for (int x = 0; x < 3; ++x) {
      const double offset = points[corners[0]][x] + points[corners[2]][x] - points[corners[1]][x] -
                            points[corners[3]][x];
      length += offset * offset;
    }
    if (length < shortest) {
      shortest = length;
      best = element;
    }
    std::rotate(corners.begin() + 1, corners.begin() + 2, corners.begin() + 4);
  }
  return best;
}

void forEachChild(ElementType type, int m, const ChildVisitor& visit) {
  const int layers = topologyOf(type).dimension == 3 ? m : 1;
  if (type == ElementType::Tet4) return visitTetrahedra(m, visit);
  if (type == ElementType::Pyramid5) return visitPyramids(m, visit);
  if (!isTensorProduct(type)) {
    for (int layer = 0; layer < layers; ++layer) visitTriangles(type, m, layer, visit);
    return;
  }
  forEachIjk({m, m, layers}, [&](const Ijk& cell) {
    std::array<Ijk, 8> corners{};
    for (int c = 0; c < 8; ++c) corners[c] = cornerOfCell(cell, c);
    visit(type, corners);
  });
}

}  // namespace RegionMG::Details
