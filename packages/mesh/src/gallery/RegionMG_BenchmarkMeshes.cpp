#include <climits>
#include <cmath>

#include "RegionMG_Error.hpp"
#include "RegionMG_Extrusion.hpp"
#include "RegionMG_MeshGallery.hpp"
#include "RegionMG_MeshRanks.hpp"
#include "RegionMG_Topology.hpp"

namespace RegionMG {
namespace {

using namespace Details;

/// Every rank holds the mesh, and later its elements' neighbours and its lattices.
void requireRoomFor(double nodes, const std::string& what, const Teuchos::Comm<int>& comm) {
  constexpr double bytesPerNode = 200;
  MeshRanks(comm).requireMemory(nodes * bytesPerNode, what);
  if (nodes >= INT_MAX) throw InputError(what + " has more nodes than can be indexed");
}

std::string textOf(const Ijk& counts) {
  return std::to_string(counts[0]) + "x" + std::to_string(counts[1]) + "x" +
         std::to_string(counts[2]);
}

Point blend(const Point& from, const Point& to, double t) {
  return {from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1]), 0};
}

/// Place p of the 4n around the square [-1, 1]², counterclockwise from (1, -1).
Point onSquare(int p, int n) {
  Point point = {1, 2.0 * (p % n) / n - 1, 0};
  for (int turn = 0; turn < p / n; ++turn) point = {-point[1], point[0], 0};
  return point;
}

/// Adds `layers` rings of cells from a ring of nodes out to a curve, and returns the last ring.
template <class Curve, class BlockAt>
std::vector<int> addRings(Mesh& mesh, const std::vector<int>& first, int layers, Curve curve,
                          BlockAt blockAt) {
  const int count = static_cast<int>(first.size());
  std::vector<int> inner = first;
  for (int layer = 1; layer <= layers; ++layer) {
    std::vector<int> outer = addPoints(mesh, count, [&](int p) {
      return blend(mesh.points[first[p]], curve(p), static_cast<double>(layer) / layers);
    });
    for (int p = 0; p < count; ++p) addRingCell(mesh, blockAt(p), inner, outer, p);
    inner = std::move(outer);
  }
  return inner;
}

/// Adds the core of the cylinder and returns the ring of nodes around it. Its sides bulge, so that
/// the three cells at each of its corners have similar angles.
std::vector<int> addCore(Mesh& mesh, int n) {
  constexpr double halfWidth = 0.42, bulge = 0.13;
  const Ijk extent = {n + 1, n + 1, 1};
  forEachIjk(extent, [&](const Ijk& at) {
    const double u = 2.0 * at[0] / n - 1, v = 2.0 * at[1] / n - 1;
    mesh.points.push_back(
        {halfWidth * u * (1 - bulge * v * v), halfWidth * v * (1 - bulge * u * u), 0});
  });
  forEachIjk({n, n, 1}, [&](const Ijk& cell) {
    Element& quad = mesh.elements.emplace_back(Element{ElementType::Quad4, 0, {}});
    for (int c = 0; c < 4; ++c) quad.corners[c] = flatten(cornerOfCell(cell, c), extent);
  });
  std::vector<int> ring;
  for (int p = 0; p < 4 * n; ++p) {
    const Point point = onSquare(p, n);
    const auto index = [&](int x) { return static_cast<int>(std::lround((point[x] + 1) * n / 2)); };
    ring.push_back(flatten({index(0), index(1), 0}, extent));
  }
  return ring;
}

}  // namespace

Mesh makeBrick(const Ijk& nodes, const Ijk& blocks, const Teuchos::Comm<int>& comm) {
  Mesh mesh;
  mesh.dimension = nodes[2] == 1 ? 2 : 3;
  const std::string what = "a brick of " + textOf(nodes) + " nodes";
  Ijk cells{};
  for (int axis = 0; axis < 3; ++axis) {
    cells[axis] = axis < mesh.dimension ? std::max(nodes[axis], 1) - 1 : 1;
    if (cells[axis] < 1) throw InputError(what + " has no element; an edge needs 2 nodes or more");
    if (blocks[axis] < 1 || blocks[axis] > cells[axis])
      throw InputError(what + " cannot be cut into " + textOf(blocks) + " parts");
  }
  requireRoomFor(1.0 * nodes[0] * nodes[1] * nodes[2], what, comm);

  mesh.nodeSets.push_back({1, "left", {}});
  forEachIjk(nodes, [&](const Ijk& at) {
    if (at[0] == 0) mesh.nodeSets[0].nodes.push_back(static_cast<int>(mesh.points.size()));
    mesh.points.push_back({1.0 * at[0] / cells[0], 1.0 * at[1] / cells[1], 1.0 * at[2] / cells[2]});
  });
  forEachIjk(blocks, [&](const Ijk& at) {
    mesh.blocks.push_back({static_cast<long long>(flatten(at, blocks)) + 1, ""});
  });
  const ElementType type = mesh.dimension == 3 ? ElementType::Hex8 : ElementType::Quad4;
  forEachIjk(cells, [&](const Ijk& cell) {
    Ijk block{};
    for (int axis = 0; axis < 3; ++axis)
      block[axis] = 1LL * cell[axis] * blocks[axis] / cells[axis];
    Element element{type, static_cast<int>(flatten(block, blocks)), {}};
    for (int c = 0; c < 1 << mesh.dimension; ++c)
      element.corners[c] = flatten(cornerOfCell(cell, c), nodes);
    mesh.elements.push_back(element);
  });
  return mesh;
}

Mesh makePlateWithHole(int size, const Teuchos::Comm<int>& comm) {
  const std::string what = "a plate with a hole of size " + std::to_string(size);
  if (size < 2) throw InputError(what + " has no element; the size must be 2 or more");
  const int n = size - 1;
  // With this many rings the plate has a fifth of the nodes, as in the MG-Region experiment.
  const int plateRings = static_cast<int>(std::lround(3 + 0.29 * n));
  requireRoomFor((5.0 * size + 4.0 * plateRings) * size * size, what, comm);

  Mesh plane;
  plane.dimension = 2;
  plane.blocks = {{1, "core"}, {2, "east"},  {3, "north"},
                  {4, "west"}, {5, "south"}, {6, "plate", true}};
  const auto onCircle = [n](int p) {
    const double angle = M_PI / 2 * (static_cast<double>(p) / n - 0.5);
    return Point{std::cos(angle), std::sin(angle), 0};
  };
  const auto onPlateEdge = [n](int p) { return blend({}, onSquare(p, n), 1.35); };
  const std::vector<int> hole =
      addRings(plane, addCore(plane, n), n, onCircle, [n](int p) { return 1 + p / n; });
  addRings(plane, hole, plateRings, onPlateEdge, [](int) { return 5; });
  return extrude(plane, n, 1);
}

}  // namespace RegionMG
