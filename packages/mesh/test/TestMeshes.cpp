#include "TestMeshes.hpp"

#include <Teuchos_DefaultComm.hpp>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "RegionMG_Error.hpp"
#include "RegionMG_MeshGallery.hpp"
#include "RegionMG_MeshRanks.hpp"
#include "RegionMG_Topology.hpp"

namespace RegionMG::Test {
namespace {

using Details::topologyOf;

/// Joins each side of a hexahedron to its centre: a pyramid, or two tetrahedra if the side is among
/// the last `splitSides`. Neighbours split a side alike, through its lowest node.
void addCones(Mesh& mesh, const Element& hex, int splitSides) {
  Point centre{};
  for (const int node : hex.corners)
    for (int x = 0; x < 3; ++x) centre[x] += mesh.points[node][x] / 8;
  const int apex = static_cast<int>(mesh.points.size());
  mesh.points.push_back(centre);
  for (int side = 0; side < 6; ++side) {
    std::vector<int> n = topologyOf(hex.type).sides[side];
    for (int& node : n) node = hex.corners[node];
    std::rotate(n.begin(), std::min_element(n.begin(), n.end()), n.end());
    if (side < 6 - splitSides) {
      mesh.elements.push_back({ElementType::Pyramid5, 0, {n[0], n[3], n[2], n[1], apex}});
    } else {
      mesh.elements.push_back({ElementType::Tet4, 0, {n[0], n[2], n[1], apex}});
      mesh.elements.push_back({ElementType::Tet4, 0, {n[0], n[3], n[2], apex}});
    }
  }
}

}  // namespace

Teuchos::RCP<const Teuchos::Comm<int>> world() { return Teuchos::DefaultComm<int>::getComm(); }

std::vector<long long> gatherAll(const std::vector<long long>& items) {
  const Details::MeshRanks ranks(*world());
  std::vector<long long> all;
  for (const auto& theirs :
       ranks.exchange(std::vector<std::vector<long long>>(ranks.size(), items)))
    all.insert(all.end(), theirs.begin(), theirs.end());
  return all;
}

Mesh filledBox(int dimension, std::optional<ElementType> type, int n, unsigned seed) {
  Mesh mesh = makeBrick({n + 1, n + 1, dimension == 3 ? n + 1 : 1}, {1, 1, 1}, *world());
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> shift(-0.12 / n, 0.12 / n);
  for (Point& point : mesh.points)
    for (double& x : point)
      if (x > 0 && x < 1) x += shift(random);

  // A column along z is of one kind, so that only quadrilaterals lie between different kinds.
  std::vector<Element> cells;
  cells.swap(mesh.elements);
  for (std::size_t e = 0; e < cells.size(); ++e) {
    const int column = static_cast<int>(e) % (n * n);
    const auto mixed = static_cast<ElementType>(dimension == 2 ? column % 2 : 2 + column % 4);
    const ElementType kind = type.value_or(mixed);
    const auto& c = cells[e].corners;
    if (kind == ElementType::Tri3 || kind == ElementType::Wedge6) {
      mesh.elements.push_back({kind, 0, {c[0], c[1], c[2], c[4], c[5], c[6]}});
      mesh.elements.push_back({kind, 0, {c[0], c[2], c[3], c[4], c[6], c[7]}});
    } else if (kind == ElementType::Tet4) {
      addCones(mesh, cells[e], type ? 6 : 2);
    } else if (kind == ElementType::Pyramid5) {
      addCones(mesh, cells[e], 0);
    } else {
      mesh.elements.push_back(cells[e]);
    }
  }
  return mesh;
}

Mesh carvedBrick(const std::array<int, 3>& cells, const std::function<bool(int, int, int)>& keep) {
  Mesh mesh = makeBrick({cells[0] + 1, cells[1] + 1, cells[2] + 1}, {1, 1, 1}, *world());
  std::vector<Element> kept;
  std::size_t e = 0;
  Details::forEachIjk({cells[0], cells[1], std::max(cells[2], 1)}, [&](const auto& at) {
    if (keep(at[0], at[1], at[2])) kept.push_back(mesh.elements[e]);
    ++e;
  });
  mesh.elements = kept;
  return mesh;
}

Mesh tube(int around, int through, int along) {
  Mesh mesh = makeBrick({through + 1, around + 1, along + 1}, {1, 1, 1}, *world());
  for (Element& element : mesh.elements)
    for (int& node : element.corners)
      if (mesh.points[node][1] == 1) node -= (through + 1) * around;
  for (Point& point : mesh.points) {
    const double radius = 1 + point[0], angle = 2 * M_PI * point[1];
    point = {radius * std::cos(angle), radius * std::sin(angle), point[2]};
  }
  return mesh;
}

Mesh scrambled(Mesh mesh, unsigned seed) {
  std::mt19937 random(seed);
  std::vector<int> places(mesh.points.size());
  std::iota(places.begin(), places.end(), 0);
  std::shuffle(places.begin(), places.end(), random);
  const std::vector<Point> points = mesh.points;
  for (std::size_t node = 0; node < places.size(); ++node) mesh.points[places[node]] = points[node];
  std::shuffle(mesh.elements.begin(), mesh.elements.end(), random);
  for (Element& element : mesh.elements) {
    auto& c = element.corners;
    for (int& node : c) node = places[node];
    for (int turn = 0; Details::isTensorProduct(element.type) && turn < 8; ++turn) {
      const unsigned choice = random() % 3;
      if (choice == 0) c = {c[1], c[2], c[3], c[0], c[5], c[6], c[7], c[4]};
      if (choice == 1 && mesh.dimension == 3) c = {c[3], c[2], c[6], c[7], c[0], c[1], c[5], c[4]};
    }
  }
  mesh.nodeSets.clear();
  mesh.sideSets.clear();
  return mesh;
}

std::string refusalOf(const std::function<void()>& call) {
  try {
    call();
  } catch (const InputError& error) {
    return error.what();
  }
  return {};
}

testing::AssertionResult mentions(const std::string& message, const std::string& words) {
  if (message.find(words) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << '"' << message << "\" does not mention \"" << words << '"';
}

}  // namespace RegionMG::Test
