#include <cmath>

#include "RegionMG_Extrusion.hpp"
#include "RegionMG_MeshGallery.hpp"

namespace RegionMG {
namespace {

using namespace Details;
using Ring = std::vector<int>;

enum Block { Hub, Web, Rim, Teeth };

constexpr double boreRadius = 0.26, hubRadius = 0.5, webRadius = 0.78, rimRadius = 1;
constexpr double tipRadius = 1.2, faceWidth = 0.4, helixAngle = 0.16;
constexpr int teeth = 12, cellsPerTooth = 8, cellsPerGap = 4;
constexpr int aroundHub = 64, aroundRim = teeth * (cellsPerTooth + cellsPerGap);
constexpr int hubRings = 6, webRings = 7, rimRings = 6, toothRings = 4, layers = 8;

Point polar(double radius, double turns) {
  return {radius * std::cos(2 * M_PI * turns), radius * std::sin(2 * M_PI * turns), 0};
}

Ring addCircle(Mesh& mesh, double radius, int count) {
  return addPoints(mesh, count, [&](int p) { return polar(radius, 1.0 * p / count); });
}

Ring addAnnulus(Mesh& mesh, Block block, Ring inner, double from, double to, int rings) {
  for (int ring = 1; ring <= rings; ++ring) {
    Ring outer = addCircle(mesh, from + (to - from) * ring / rings, static_cast<int>(inner.size()));
    for (std::size_t p = 0; p < inner.size(); ++p) addRingCell(mesh, block, inner, outer, p);
    inner = std::move(outer);
  }
  return inner;
}

/// Fills the gap between two circles of different node counts with triangles, each time advancing
/// along the circle whose next edge comes first.
void addTriangles(Mesh& mesh, const Ring& inner, const Ring& outer) {
  const std::size_t m = inner.size(), n = outer.size();
  for (std::size_t i = 0, o = 0; i < m || o < n;) {
    Element triangle{ElementType::Tri3, Web, {inner[i % m], outer[o % n]}};
    const bool alongInner = (2 * i + 1) * n < (2 * o + 1) * m;
    triangle.corners[2] = alongInner ? inner[++i % m] : outer[++o % n];
    mesh.elements.push_back(triangle);
  }
}

void addTooth(Mesh& mesh, const Ring& rim, int tooth) {
  const int first = tooth * (cellsPerTooth + cellsPerGap);
  Ring inner(rim.begin() + first, rim.begin() + first + cellsPerTooth + 1);
  for (int ring = 1; ring <= toothRings; ++ring) {
    const double height = 1.0 * ring / toothRings, width = 1 - 0.3 * height * (1 + height);
    Ring outer = addPoints(mesh, cellsPerTooth + 1, [&](int p) {
      const double half = cellsPerTooth / 2.0;
      return polar(rimRadius + (tipRadius - rimRadius) * height,
                   (first + half + (p - half) * width) / aroundRim);
    });
    for (int p = 0; p < cellsPerTooth; ++p) {
      if (ring == toothRings)
        mesh.sideSets[0].sides.push_back({static_cast<int>(mesh.elements.size()), 1});
      addRingCell(mesh, Teeth, inner, outer, p);
    }
    inner = std::move(outer);
  }
}

}  // namespace

Mesh makeSampleMesh() {
  Mesh plane;
  plane.dimension = 2;
  plane.blocks = {{1, "hub"}, {2, "web"}, {3, "rim"}, {4, "teeth"}};
  plane.nodeSets = {{1, "bore", addCircle(plane, boreRadius, aroundHub)}};
  plane.sideSets = {{2, "tips", {}}};

  Ring ring = addAnnulus(plane, Hub, plane.nodeSets[0].nodes, boreRadius, hubRadius, hubRings);
  for (int step = 1; step <= webRings; ++step) {
    Ring outer = addCircle(plane, hubRadius + (webRadius - hubRadius) * step / webRings,
                           aroundHub + (aroundRim - aroundHub) * step / webRings);
    addTriangles(plane, ring, outer);
    ring = std::move(outer);
  }
  ring = addAnnulus(plane, Rim, ring, webRadius, rimRadius, rimRings);
  for (int tooth = 0; tooth < teeth; ++tooth) addTooth(plane, ring, tooth);

  Mesh gear = extrude(plane, layers, faceWidth);
  for (Point& point : gear.points) {
    const double angle = helixAngle * point[2] / faceWidth, c = std::cos(angle),
                 s = std::sin(angle);
    point = {c * point[0] - s * point[1], s * point[0] + c * point[1], point[2]};
  }
  return gear;
}

}  // namespace RegionMG
