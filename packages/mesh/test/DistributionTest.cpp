#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "RegionMG_Exodus.hpp"
#include "RegionMG_MeshGallery.hpp"
#include "RegionMG_Share.hpp"
#include "RegionMG_TestData.hpp"
#include "TestMeshes.hpp"

namespace RegionMG::Test {
namespace {

using namespace Details;

MeshPart refined(const Mesh& mesh, int refinements, std::vector<std::string> dirichlet = {}) {
  return distributeMesh(mesh, {refinements, std::move(dirichlet)}, *world());
}

long long total(long long count) {
  const std::vector<long long> counts = gatherAll({count});
  return std::accumulate(counts.begin(), counts.end(), 0LL);
}

/// Checks that the fixed nodes are just those that `expected` accepts.
template <class Predicate>
void expectFixed(const MeshPart& part, Predicate expected) {
  int wrong = 0;
  for (std::size_t node = 0; node < part.points.size(); ++node)
    wrong += (part.fixed[node] != 0) != expected(part.points[node]);
  EXPECT_EQ(wrong, 0);
}

bool near(double a, double b) { return std::abs(a - b) < 1e-12; }

TEST(Refinement, HasTheNodesOfTheFinerGrid) {
  for (const ElementType type : {ElementType::Hex8, ElementType::Wedge6})
    EXPECT_EQ(refined(scrambled(filledBox(3, type, 3, 1), 1), 2).globalNodes, 13 * 13 * 13);
  EXPECT_EQ(refined(scrambled(filledBox(2, {}, 3, 1), 1), 3).globalNodes, 25 * 25);
  // Cones from the centres of the cells give a body-centred grid.
  for (const ElementType type : {ElementType::Tet4, ElementType::Pyramid5})
    EXPECT_EQ(refined(scrambled(filledBox(3, type, 2, 1), 1), 2).globalNodes,
              9 * 9 * 9 + 8 * 8 * 8);
}

TEST(Refinement, FixesTheOuterBoundaryByDefault) {
  for (const int dimension : {2, 3})
    expectFixed(refined(scrambled(filledBox(dimension, {}, 3, 2), 2), 2), [&](const Point& point) {
      return std::any_of(point.begin(), point.begin() + dimension,
                         [](double x) { return near(x, 0) || near(x, 1); });
    });
}

TEST(Refinement, CarriesSetsToTheNewNodes) {
  Mesh mesh = makeBrick({3, 3, 2}, {1, 1, 1}, *world());
  const auto addSet = [&](long long id, const char* name, auto holds) {
    NodeSet& set = mesh.nodeSets.emplace_back(NodeSet{id, name, {}});
    for (int node = 0; node < static_cast<int>(mesh.points.size()); ++node)
      if (holds(mesh.points[node])) set.nodes.push_back(node);
    expectFixed(refined(mesh, 2, {name}), holds);
  };
  addSet(2, "inner plane", [](const Point& p) { return near(p[0], 0.5); });
  addSet(3, "edge", [](const Point& p) { return near(p[1], 0) && near(p[2], 1); });
  addSet(4, "corner", [](const Point& p) { return near(p[0] + p[1] + p[2], 0); });
  addSet(5, "two faces", [](const Point& p) { return near(p[0], 0) || near(p[1], 1); });

  mesh.sideSets.push_back({7, "", {{1, 1}, {3, 1}}});
  const auto ends = [](const Point& p) { return near(p[0], 0) || near(p[0], 1); };
  expectFixed(refined(mesh, 2, {"LEFT", "7"}), ends);
  expectFixed(refined(mesh, 2, {"1", "surface_7"}), ends);
  EXPECT_TRUE(mentions(refusalOf([&] { refined(mesh, 0, {"lid"}); }), "node sets: 1 \"left\""));
}

TEST(Refinement, PastTheMemoryOrTheRangeIsRefused) {
  const Mesh mesh = makeSampleMesh();
  EXPECT_TRUE(mentions(refusalOf([&] { refined(mesh, 12); }), "GB of memory"));
  for (const int refinements : {-1, 16, 1000})
    EXPECT_TRUE(mentions(refusalOf([&] { refined(mesh, refinements); }), "range is 0 to 15"));
}

TEST(Distribution, RegionsListEveryNodeAndRanksOwnTheirBoxesInOrder) {
  const MeshPart part = refined(makeSampleMesh(), 1);
  std::vector<long long> listed;
  long long next = part.firstNode;
  for (const auto& box : part.layout.boxes()) {
    EXPECT_EQ(std::set<long long>(box.nodes.begin(), box.nodes.end()).size(), box.nodes.size());
    for (const long long node : box.nodes) {
      EXPECT_LE(node, next);
      if (node == next) ++next;
    }
    listed.insert(listed.end(), box.nodes.begin(), box.nodes.end());
  }
  EXPECT_EQ(total(next - part.firstNode), part.globalNodesInBoxes);
  for (const auto& rest : part.layout.unstructured())
    listed.insert(listed.end(), rest.nodes.begin(), rest.nodes.end());
  listed = gatherAll(listed);
  EXPECT_EQ(static_cast<long long>(std::set<long long>(listed.begin(), listed.end()).size()),
            part.globalNodes);
}

TEST(Distribution, SharesTileALatticeEvenlyOnAnyNumberOfRanks) {
  const Mesh cube = makeBrick({2, 2, 2}, {1, 1, 1}, *world());
  const std::vector<Lattice> lattices = {{3, {1, 1, 1}, {0}, {0, 1, 2, 3, 4, 5, 6, 7}}};
  const ShareFinder finder(cube, lattices, 64, false);
  for (const int ranks : {2, 3, 8, 11, 27}) {
    std::vector<int> uses(64 * 64 * 64, 0);
    for (int rank = 0; rank < ranks; ++rank) {
      const Share share = finder.shareOf(rank, ranks, {});
      ASSERT_EQ(share.pieces.size(), 1U);
      const Ijk lower = share.pieces[0].lower, upper = share.pieces[0].upper;
      const Ijk cells = {upper[0] - lower[0], upper[1] - lower[1], upper[2] - lower[2]};
      EXPECT_LT(cells[0] * cells[1] * cells[2], 1.25 * uses.size() / ranks);
      EXPECT_TRUE(ranks != 8 || cells == (Ijk{32, 32, 32}));
      forEachIjk(cells, [&](const Ijk& at) {
        ++uses[flatten({at[0] + lower[0], at[1] + lower[1], at[2] + lower[2]}, {64, 64, 64})];
      });
    }
    EXPECT_EQ(uses, std::vector<int>(uses.size(), 1));
  }
}

TEST(Distribution, BalancesBoxesAgainstUnstructuredCells) {
  const MeshPart part = distributeMesh(makePlateWithHole(14, *world()), {0, {}, true}, *world());
  long long weight = 0;
  for (const int parent : part.parents) weight += part.regionOfElement[parent] == 5 ? 4 : 1;
  EXPECT_LT(weight, 1.12 * total(weight) / world()->getSize());
}

TEST(Distribution, KeepsRegionsWholeOnRequest) {
  const Mesh mesh = makeBrick({16, 6, 6}, {3, 1, 1}, *world());
  const MeshPart part = distributeMesh(mesh, {0, {}, true, true}, *world());
  EXPECT_EQ(part.regions, 3);
  EXPECT_TRUE(world()->getSize() > 3 || total(part.layout.boxes().size()) == 3);
  EXPECT_GT(part.ownedNodes, 0);
}

TEST(Gallery, PlateWithHoleHasFiveCubicRegionsAndThePublishedSize) {
  for (const auto& [size, rows] : {std::pair{18, 35910.0}, {34, 244290.0}}) {
    const MeshPart part =
        distributeMesh(makePlateWithHole(size, *world()), {0, {}, true}, *world());
    EXPECT_NEAR(part.globalNodes / rows, 1, 0.02);
    EXPECT_EQ(part.regions, 6);
    for (int region = 0; region < 5; ++region)
      EXPECT_EQ(std::count(part.regionOfElement.begin(), part.regionOfElement.end(), region),
                std::pow(size - 1, 3));
  }
}

TEST(Gallery, TheSampleHasHalvedRingsTeethAndAWeb) {
  const MeshPart part = refined(makeSampleMesh(), 0);
  EXPECT_EQ(part.regions, 2 + 2 + 12 + 1);
  EXPECT_LT(part.globalNodesInBoxes, part.globalNodes);
}

TEST(Gallery, RefusesImpossibleSizes) {
  EXPECT_TRUE(mentions(refusalOf([] { makePlateWithHole(1, *world()); }), "2 or more"));
  EXPECT_TRUE(mentions(refusalOf([] { makePlateWithHole(100000, *world()); }), "memory"));
  EXPECT_TRUE(mentions(refusalOf([] { makeBrick({3, 3, 3}, {3, 1, 1}, *world()); }), "3x1x1"));
}

TEST(RealMeshes, RefinedTwiceAreOverNinetyPercentBoxes) {
  REGIONMG_SKIP_WITHOUT_DATA();
  for (const std::string name : {"boreMesh.exo", "pincell.e"}) {
    const MeshPart part = refined(readExodus(testDataFile("meshes/" + name), *world()), 2);
    EXPECT_GT(part.globalNodesInBoxes, 0.9 * part.globalNodes) << name;
  }
}

}  // namespace
}  // namespace RegionMG::Test
