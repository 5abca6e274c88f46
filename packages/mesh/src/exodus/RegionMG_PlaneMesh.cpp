#include "RegionMG_PlaneMesh.hpp"

#include <algorithm>
#include <cmath>

#include "RegionMG_Error.hpp"
#include "RegionMG_MeshChecks.hpp"
#include "RegionMG_SideNumbering.hpp"
#include "RegionMG_Topology.hpp"

namespace RegionMG::Details {
namespace {

/// Meshers leave rounding errors in a coordinate that should be constant. This is relative to the
/// mesh's width.
constexpr double flatness = 1e-9;

/// The axis along which the mesh has no width, or -1.
int normalAxis(const std::vector<Point>& points) {
  Point least = points[0], most = points[0], width{};
  for (const Point& point : points)
    for (int x = 0; x < 3; ++x) {
      least[x] = std::min(least[x], point[x]);
      most[x] = std::max(most[x], point[x]);
      width[x] = most[x] - least[x];
    }
  const double widest = *std::max_element(width.begin(), width.end());
  for (const int x : {2, 1, 0})
    if (width[x] <= flatness * widest) return x;
  return -1;
}

void dropNormalAxis(StoredMesh& stored) {
  Mesh& mesh = stored.mesh;
  const int normal = normalAxis(mesh.points);
  if (normal < 0) {
    const int block = mesh.elements[0].block;
    throw InputError(labelOf(mesh.blocks[block]) + " has " + stored.typeOf(block).name +
                     " elements that lie in no plane of constant x, y or z; shells are not " +
                     "supported, only solids and plane meshes");
  }
  const int first = normal == 0 ? 1 : 0, second = normal == 2 ? 1 : 2;
  for (Point& point : mesh.points) point = {point[first], point[second], 0};
  mesh.dimension = 2;
  std::string notice = std::string("all nodes have the same ") + "xyz"[normal] +
                       ", so the mesh is taken as two-dimensional";
  if (normal != 2) notice += std::string(", with its ") + "xyz"[first] + " and z as x and y";
  mesh.notices.push_back(notice);
}

bool isClockwise(const Element& element, const std::vector<Point>& points) {
  const Point& origin = points[element.corners[0]];
  double area = 0;
  for (int c = 2; c < topologyOf(element.type).corners; ++c) {
    const Point &a = points[element.corners[c - 1]], &b = points[element.corners[c]];
    area += (a[0] - origin[0]) * (b[1] - origin[1]) - (a[1] - origin[1]) * (b[0] - origin[0]);
  }
  return area < 0;
}

/// Two anticlockwise elements that run along an edge in the same direction overlap.
bool overlap(const std::vector<Element>& elements) {
  std::vector<std::pair<int, int>> edges;
  for (const Element& element : elements)
    for (const std::vector<int>& side : topologyOf(element.type).sides)
      edges.emplace_back(element.corners[side[0]], element.corners[side[1]]);
  std::sort(edges.begin(), edges.end());
  return std::adjacent_find(edges.begin(), edges.end()) != edges.end();
}

/// A surface in space may face either way. A folded mesh is left as it is, for validateMesh to name
/// an inverted element.
void turnAnticlockwise(Mesh& mesh) {
  std::vector<Element> turned = mesh.elements;
  for (Element& element : turned)
    if (isClockwise(element, mesh.points))
      std::reverse(element.corners.begin() + 1,
                   element.corners.begin() + topologyOf(element.type).corners);
  if (overlap(turned)) return;
  for (SideSet& set : mesh.sideSets)
    for (auto& [element, side] : set.sides) {
      const int edges = topologyOf(turned[element].type).corners;
      if (turned[element].corners != mesh.elements[element].corners && side >= 0 && side < edges)
        side = edges - 1 - side;
    }
  mesh.elements = std::move(turned);
}

}  // namespace

void makePlane(StoredMesh& stored) {
  numberSidesAsEdges(stored);
  if (stored.mesh.dimension == 2) return;
  dropNormalAxis(stored);
  turnAnticlockwise(stored.mesh);
}

}  // namespace RegionMG::Details
