#include <algorithm>
#include <numeric>
#include <random>
#include <set>

#include "RegionMG_FindLayout.hpp"
#include "RegionMG_Lattice.hpp"
#include "RegionMG_MeshGallery.hpp"
#include "TestMeshes.hpp"

namespace RegionMG::Test {
namespace {

using namespace Details;

/// Finds every lattice, however small, and checks that they are disjoint and true to the mesh.
std::vector<Lattice> checkedLattices(const Mesh& mesh) {
  std::vector<Lattice> lattices = findLattices(mesh.elements, mesh.points.size(),
                                               findNeighbours(mesh.elements, mesh.points.size()),
                                               std::vector<int>(mesh.elements.size(), 0), 4);
  std::vector<int> uses(mesh.elements.size(), 0);
  Mesh rebuilt = mesh;
  for (const Lattice& lattice : lattices) {
    EXPECT_EQ(std::set<int>(lattice.nodes.begin(), lattice.nodes.end()).size(),
              lattice.nodes.size());
    EXPECT_TRUE(lattice.cells[0] >= lattice.cells[1] && lattice.cells[1] >= lattice.cells[2]);
    forEachIjk(lattice.cells, [&](const Ijk& cell) {
      const int e = lattice.elementAt(cell), corners = 1 << mesh.dimension;
      ++uses[e];
      auto& found = rebuilt.elements[e].corners;
      for (int c = 0; c < corners; ++c) found[c] = lattice.nodeAt(cornerOfCell(cell, c));
      EXPECT_TRUE(std::is_permutation(found.begin(), found.begin() + corners,
                                      mesh.elements[e].corners.begin()));
    });
  }
  EXPECT_NO_THROW(validateMesh(rebuilt)) << "a lattice is twisted or mirrored";
  for (std::size_t e = 0; e < uses.size(); ++e)
    EXPECT_EQ(uses[e], isTensorProduct(mesh.elements[e].type) ? 1 : 0);
  return lattices;
}

std::multiset<Ijk> shapesOf(const Mesh& mesh) {
  std::multiset<Ijk> shapes;
  for (const Lattice& lattice : checkedLattices(mesh)) shapes.insert(lattice.cells);
  return shapes;
}

TEST(Lattices, AScrambledBrickOfManyBlocksIsOneLattice) {
  for (unsigned seed = 0; seed < 5; ++seed) {
    EXPECT_EQ(shapesOf(scrambled(makeBrick({5, 9, 7}, {2, 2, 2}, *world()), seed)),
              (std::multiset<Ijk>{{8, 6, 4}}));
    EXPECT_EQ(shapesOf(scrambled(makeBrick({4, 12, 1}, {1, 3, 1}, *world()), seed)),
              (std::multiset<Ijk>{{11, 3, 1}}));
  }
}

TEST(Lattices, ARingIsCutIntoHalves) {
  for (unsigned seed = 0; seed < 5; ++seed)
    EXPECT_EQ(shapesOf(scrambled(tube(25, 3, 5), seed)),
              (std::multiset<Ijk>{{12, 5, 3}, {13, 5, 3}}));
}

TEST(Lattices, TheLargestLatticeIsNotCutForSmallOnes) {
  const Mesh comb = carvedBrick({30, 8, 0}, [](int i, int j, int) { return j < 5 || i % 10 < 4; });
  for (unsigned seed = 0; seed < 5; ++seed)
    EXPECT_EQ(shapesOf(scrambled(comb, seed)),
              (std::multiset<Ijk>{{30, 5, 1}, {4, 3, 1}, {4, 3, 1}, {4, 3, 1}}));
}

TEST(Lattices, CutsOfAnOGridPassThroughItsSingularEdges) {
  Mesh cylinder = makePlateWithHole(7, *world());
  auto& elements = cylinder.elements;
  elements.erase(std::remove_if(elements.begin(), elements.end(),
                                [](const Element& element) { return element.block == 5; }),
                 elements.end());
  for (unsigned seed = 0; seed < 5; ++seed) {
    const std::multiset<Ijk> shapes = shapesOf(scrambled(cylinder, seed));
    EXPECT_EQ(shapes.size(), 3U);
    for (const Ijk& shape : shapes)
      for (const int cells : shape) EXPECT_EQ(cells % 6, 0);
  }
}

TEST(Lattices, AnyCarvedOrMixedMeshIsCoveredOnce) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    std::mt19937 random(seed);
    const auto keep = [&](int, int, int) { return random() % 10 > seed % 3; };
    EXPECT_FALSE(checkedLattices(scrambled(carvedBrick({7, 6, 5}, keep), seed)).empty());
    EXPECT_FALSE(checkedLattices(scrambled(carvedBrick({12, 9, 0}, keep), seed)).empty());
    EXPECT_FALSE(checkedLattices(scrambled(filledBox(3, {}, 4, seed), seed)).empty());
  }
}

TEST(FindRegionLayout, GivesEachRankItsBoxInItsOwnIds) {
  // Each rank has a strip of 6x4 quadrilaterals, and the last has one triangle beside it.
  const int rank = world()->getRank(), ranks = world()->getSize();
  const auto id = [&](int i, int j) { return (1LL << 33) + 3 * (i + 10 * (j + 4 * rank)); };
  std::vector<Connectivity<long long>> elements = {{ElementType::Quad4, {}}};
  forEachIjk({6, 4, 1}, [&](const Ijk& cell) {
    for (int c = 0; c < 4; ++c)
      elements[0].nodes.push_back(id(cornerOfCell(cell, c)[0], cornerOfCell(cell, c)[1]));
  });
  const std::vector<long long> triangle = {id(6, 0), id(7, 0), id(6, 1)};
  if (rank == ranks - 1) elements.push_back({ElementType::Tri3, triangle});

  const RegionLayout<long long> layout = findRegionLayout(elements, *world());
  std::vector<long long> expected;
  forEachIjk({7, 5, 1}, [&](const Ijk& at) { expected.push_back(id(at[0], at[1])); });
  ASSERT_EQ(layout.boxes().size(), 1U);
  EXPECT_EQ(layout.boxes()[0].region, rank);
  EXPECT_EQ(layout.boxes()[0].upper, (Ijk{6, 4, 0}));
  EXPECT_EQ(layout.boxes()[0].nodes, expected);
  ASSERT_EQ(layout.unstructured().size(), elements.size() - 1);
  for (const auto& rest : layout.unstructured()) {
    EXPECT_EQ(rest.region, ranks);
    EXPECT_EQ(rest.nodes, triangle);
  }
}

TEST(FindRegionLayout, OneRanksMistakeIsThrownOnAll) {
  std::vector<Connectivity<int>> elements;
  if (world()->getRank() == world()->getSize() - 1)
    elements.push_back({ElementType::Hex8, {1, 2, 3}});
  EXPECT_TRUE(mentions(refusalOf([&] { findRegionLayout(elements, *world()); }), "multiple of 8"));
}

}  // namespace
}  // namespace RegionMG::Test
