#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "RegionMG_Error.hpp"
#include "RegionMG_MeshChecks.hpp"
#include "RegionMG_Topology.hpp"

namespace RegionMG::Details {
namespace {

/// Points count as lying on one line up to this sine, which allows for `float` coordinates.
constexpr double straightness = 1e-6;

constexpr int mostBlocksNamed = 8;

/// For each node, one node that stands for all of its connected piece.
std::vector<int> piecesOf(const Mesh& mesh) {
  std::vector<int> parent(mesh.points.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](int node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  for (const Element& element : mesh.elements)
    for (int c = 1; c < topologyOf(element.type).corners; ++c) {
      const int a = root(element.corners[0]), b = root(element.corners[c]);
      parent[std::max(a, b)] = std::min(a, b);
    }
  for (int node = 0; node < static_cast<int>(parent.size()); ++node) parent[node] = root(node);
  return parent;
}

/// Whether a point lies off the point or the line that one or two others span.
bool extendsSpan(const std::vector<Point>& span, const Point& point) {
  if (span.size() < 2) return span.empty() || point != span[0];
  Point u{}, v{};
  for (int x = 0; x < 3; ++x) {
    u[x] = span[1][x] - span[0][x];
    v[x] = point[x] - span[0][x];
  }
  return std::hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2],
                    u[0] * v[1] - u[1] * v[0]) >
         straightness * std::hypot(u[0], u[1], u[2]) * std::hypot(v[0], v[1], v[2]);
}

std::string describePiece(const Mesh& mesh, const std::vector<int>& pieces, int piece) {
  std::set<int> blocks;
  long long elements = 0;
  for (const Element& element : mesh.elements) {
    if (pieces[element.corners[0]] != piece) continue;
    blocks.insert(element.block);
    ++elements;
  }
  std::string text = "a connected piece of " + std::to_string(elements) + " elements, in ";
  int named = 0;
  for (const int block : blocks) {
    if (named == mostBlocksNamed) return text + "and other blocks, ";
    text += labelOf(mesh.blocks[block]) + ", ";
    ++named;
  }
  return text;
}

}  // namespace

void requireFixedPieces(const Mesh& mesh, const std::vector<bool>& isFixed, bool canRotate) {
  const std::vector<int> pieces = piecesOf(mesh);
  const std::size_t needed = canRotate ? mesh.dimension : 1;
  std::map<int, std::vector<Point>> spans;
  for (std::size_t node = 0; node < pieces.size(); ++node) {
    if (!isFixed[node]) continue;
    std::vector<Point>& span = spans[pieces[node]];
    if (span.size() < needed && extendsSpan(span, mesh.points[node]))
      span.push_back(mesh.points[node]);
  }
  for (const Element& element : mesh.elements) {
    const int piece = pieces[element.corners[0]];
    const std::size_t found = spans[piece].size();
    if (found == needed) continue;
    const char* const faults[] = {"has no fixed node", "can rotate about its one fixed point",
                                  "can rotate about the line of its fixed nodes"};
    throw InputError(describePiece(mesh, pieces, piece) + faults[found] +
                     ", so the solution would not be unique; add a Dirichlet set on that piece, " +
                     "or merge its nodes with those of its neighbours");
  }
}

}  // namespace RegionMG::Details
