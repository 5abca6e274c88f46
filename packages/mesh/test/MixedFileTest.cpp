// Files whose blocks, sides and ids need more than a plain copy.

#include <exodusII.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "RegionMG_Exodus.hpp"
#include "RegionMG_Topology.hpp"
#include "ScratchFolder.hpp"

namespace RegionMG::Test {
namespace {

using Integers = std::vector<std::int64_t>;
using Where = std::function<bool(const Point&)>;

/// A file in Exodus's own numbers, written without the writer under test.
struct Stored {
  struct Block {
    std::int64_t id;
    std::string type;
    int nodes;
    Integers connectivity;
  };
  struct Set {
    std::int64_t id;
    Integers elements;
    Integers sides;
  };
  std::vector<Point> points;
  std::vector<Block> blocks;
  std::vector<Set> sets;
  Integers nodeIds, elementIds;

  void write(const std::string& path) const {
    int word = sizeof(double);
    const int file = ex_create(
        path.c_str(), EX_CLOBBER | EX_NETCDF4 | EX_ALL_INT64_DB | EX_ALL_INT64_API, &word, &word);
    const auto size = [](const auto& items) { return static_cast<std::int64_t>(items.size()); };
    std::int64_t elements = 0;
    for (const Block& block : blocks) elements += size(block.connectivity) / block.nodes;
    ex_put_init(file, "", 3, size(points), elements, size(blocks), 0, size(sets));
    std::array<std::vector<double>, 3> columns;
    for (const Point& point : points)
      for (int x = 0; x < 3; ++x) columns[x].push_back(point[x]);
    ex_put_coord(file, columns[0].data(), columns[1].data(), columns[2].data());
    for (const auto& [id, type, nodes, connectivity] : blocks) {
      ex_put_block(file, EX_ELEM_BLOCK, id, type.c_str(), size(connectivity) / nodes, nodes, 0, 0,
                   0);
      ex_put_conn(file, EX_ELEM_BLOCK, id, connectivity.data(), nullptr, nullptr);
    }
    for (const auto& [id, members, sides] : sets) {
      ex_put_set_param(file, EX_SIDE_SET, id, size(members), 0);
      ex_put_set(file, EX_SIDE_SET, id, members.data(), sides.data());
    }
    if (!nodeIds.empty()) ex_put_id_map(file, EX_NODE_MAP, nodeIds.data());
    if (!elementIds.empty()) ex_put_id_map(file, EX_ELEM_MAP, elementIds.data());
    EXPECT_EQ(ex_close(file), 0);
  }

  /// Adds a set of the first block's edges whose ends are both there, with the first edge of an
  /// element as side `first`. An edge is listed once.
  Stored& mark(std::int64_t id, int first, const Where& where) {
    const Block& block = blocks[0];
    Set& set = sets.emplace_back(Set{id, {}, {}});
    std::set<std::pair<std::int64_t, std::int64_t>> listed;
    for (int edge = block.nodes - 1; edge >= 0; --edge)
      for (std::size_t at = 0; at < block.connectivity.size(); at += block.nodes) {
        const std::int64_t a = block.connectivity[at + edge];
        const std::int64_t b = block.connectivity[at + (edge + 1) % block.nodes];
        if (!where(points[a - 1]) || !where(points[b - 1])) continue;
        if (!listed.insert(std::minmax(a, b)).second) continue;
        set.elements.push_back(static_cast<std::int64_t>(at) / block.nodes + 1);
        set.sides.push_back(first + edge);
      }
    return *this;
  }
};

constexpr int n = 4;

/// The unit square with three coordinates. The triangles' edges on x = 0 are their third, and those
/// on y = 0 their first.
Stored square(const std::string& type, int corners) {
  Stored stored;
  Integers nodes;
  for (int j = 0; j <= n; ++j)
    for (int i = 0; i <= n; ++i) {
      stored.points.push_back({1.0 * i / n, 1.0 * j / n, 0});
      if (i == n || j == n) continue;
      const int a = 1 + i + (n + 1) * j, b = a + 1, c = b + n + 1, d = a + n + 1;
      for (const int node : corners == 3 ? std::vector{a, b, d, b, c, d} : std::vector{a, b, c, d})
        nodes.push_back(node);
    }
  stored.blocks.push_back({1, type, corners, nodes});
  return stored;
}

/// Two unit cubes side by side, after a block of other elements. Side set 5 is the face x = 2.
Stored cubesAfter(const Stored::Block& other) {
  Stored stored;
  Details::forEachIjk({3, 2, 2}, [&](const auto& at) {
    stored.points.push_back({1.0 * at[0], 1.0 * at[1], 1.0 * at[2]});
  });
  stored.points.push_back({9, 9, 9});
  stored.blocks = {other, {2, "HEX8", 8, {1, 2, 5, 4, 7, 8, 11, 10, 2, 3, 6, 5, 8, 9, 12, 11}}};
  stored.sets = {{5, {1, 3}, {1, 2}}};
  stored.elementIds = {70, 30, 50};
  return stored;
}

Where at(int axis, double value) {
  return [=](const Point& point) { return point[axis] == value; };
}

class MixedFile : public ScratchFolder {
 protected:
  Mesh read(const Stored& stored) const {
    onFirstRank([&] { stored.write(path("mesh.g")); });
    return readExodus(path("mesh.g"), *world());
  }

  std::string refusal(const Stored& stored) const {
    return refusalOf([&] { read(stored); });
  }

  /// That the first side set holds all the nodes that are there, and no other.
  static void expectFirstSet(const Mesh& mesh, const Where& where) {
    std::set<Point> found, expected;
    for (const auto& [e, side] : mesh.sideSets.at(0).sides)
      for (const int corner : Details::topologyOf(mesh.elements[e].type).sides[side])
        found.insert(mesh.points[mesh.elements[e].corners[corner]]);
    for (const Point& point : mesh.points)
      if (where(point)) expected.insert(point);
    EXPECT_FALSE(expected.empty());
    EXPECT_EQ(found, expected);
  }

  static std::string noticesOf(const Mesh& mesh) {
    return std::accumulate(mesh.notices.begin(), mesh.notices.end(), std::string());
  }
};

TEST_F(MixedFile, TrianglesInSpaceKeepTheirEdgesUnderEitherNumbering) {
  const std::vector<Where> lines = {at(0, 0), at(1, 0), at(0, 1), at(1, 1), at(0, 0.5), at(1, 0.5)};
  for (const int first : {1, 3})
    for (std::size_t line = 0; line < lines.size(); ++line) {
      SCOPED_TRACE(testing::Message() << "edges from " << first << ", line " << line);
      Stored stored = square("TRI3", 3);
      expectFirstSet(read(stored.mark(1, first, lines[line])), lines[line]);
      expectFirstSet(read(stored.mark(2, first, lines[(line + 1) % 4])), lines[line]);
    }
}

TEST_F(MixedFile, ASetThatFitsBothNumberingsFollowsTheOthersOrIsRefusedByName) {
  // Both the first and the third edge of the corner triangle lie on the boundary.
  Stored stored = square("TRI3", 3);
  stored.sets = {{7, {1}, {3}}};
  EXPECT_TRUE(mentions(refusal(stored), "as 1 to 3 or as 3 to 5 in side set 7"));
  expectFirstSet(read(Stored(stored).mark(8, 1, at(0, 1))),
                 [](const Point& p) { return p[0] == 0 && p[1] <= 0.25; });
  const auto onBottom = [](const Point& p) { return p[1] == 0 && p[0] <= 0.25; };
  expectFirstSet(read(Stored(stored).mark(8, 3, at(0, 1))), onBottom);
  EXPECT_TRUE(mentions(refusal(Stored(stored).mark(8, 1, at(1, 0)).mark(9, 3, at(0, 0))),
                       "as 1 to 3 in side set 8, but as 3 to 5 in side set 9"));
  stored.blocks[0].type = "TRISHELL3";
  expectFirstSet(read(stored), onBottom);
}

TEST_F(MixedFile, ThePiecesOfASplitMeshShareOneNumbering) {
  Stored left, right;
  left.points = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};
  right.points = {{1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
  left.blocks = right.blocks = {{1, "TRI3", 3, {1, 2, 3}}};
  left.nodeIds = {1, 2, 3};
  right.nodeIds = {2, 4, 3};
  left.sets = {{1, {1}, {3}}};
  right.sets = {{2, {1}, {1}}};
  onFirstRank([&] {
    left.write(path("mesh.g.2.0"));
    right.write(path("mesh.g.2.1"));
  });
  expectFirstSet(readExodus(path("mesh.g"), *world()), at(0, 0));
}

TEST_F(MixedFile, PlaneShellsBecomePlaneElementsWhicheverWayTheyFace) {
  for (const auto& [type, corners] : {std::pair{"SHELL4", 4}, {"shell", 4}, {"TRISHELL3", 3}})
    for (const bool facesDown : {false, true})
      for (int normal = 0; normal < 3; ++normal) {
        SCOPED_TRACE(testing::Message() << type << ", " << facesDown << ", normal " << normal);
        Stored stored = square(type, corners);
        Integers& nodes = stored.blocks[0].connectivity;
        if (facesDown) std::reverse(nodes.begin(), nodes.end());
        stored.mark(1, 3, at(0, 0));
        for (Point& p : stored.points) {
          p[2] = 3 + 1e-15 * std::sin(9 * p[0]);
          std::rotate(p.begin() + normal, p.begin() + 2, p.end());
        }
        const Mesh mesh = read(stored);
        EXPECT_EQ(mesh.points, square(type, corners).points);
        EXPECT_EQ(mesh.elements.at(0).type, corners == 4 ? ElementType::Quad4 : ElementType::Tri3);
        expectFirstSet(mesh, at(0, 0));
      }
}

TEST_F(MixedFile, TheFacesOfAPlaneShellAreNoEdges) {
  for (const auto& [type, corners] : {std::pair{"SHELL4", 4}, {"TRI3", 3}}) {
    Stored stored = square(type, corners);
    Integers all(stored.blocks[0].connectivity.size() / corners);
    std::iota(all.begin(), all.end(), 1);
    stored.mark(1, 3, at(1, 0)).sets.push_back({6, all, Integers(all.size(), 1)});
    const Mesh mesh = read(stored);
    expectFirstSet(mesh, at(1, 0));
    EXPECT_TRUE(mesh.sideSets.at(1).sides.empty());
    EXPECT_TRUE(mentions(noticesOf(mesh), "side set 6 holds " + std::to_string(all.size())));
  }
}

TEST_F(MixedFile, ACurvedOrFoldedShellIsRefused) {
  Stored curved = square("SHELL4", 4), folded = square("TRI3", 3), wrongSide = curved;
  curved.points[7][2] = 1e-4;
  EXPECT_TRUE(mentions(refusal(curved), "shells are not supported"));
  folded.points[12] = {0.9, 0.5, 0};
  EXPECT_TRUE(mentions(refusal(folded), "is inverted"));
  wrongSide.sets = {{1, {1}, {7}}};
  EXPECT_TRUE(mentions(refusal(wrongSide), "side 7, outside 1 to 6"));
}

TEST_F(MixedFile, BlocksOfFewerDimensionsAreLeftOutByName) {
  const std::vector<Stored::Block> others = {{8, "BAR2", 2, {12, 13}},
                                             {8, "truss", 2, {1, 2}},
                                             {8, "BEAM3", 3, {1, 2, 13}},
                                             {8, "SPHERE", 1, {13}},
                                             {8, "SHELL4", 4, {1, 2, 5, 4}}};
  for (const Stored::Block& other : others) {
    const Mesh mesh = read(cubesAfter(other));
    EXPECT_TRUE(mentions(noticesOf(mesh), "left out: block 8 (" + other.type + ")"));
    EXPECT_EQ(mesh.points.size(), 12U);
    EXPECT_EQ(mesh.elementIds, (std::vector<long long>{30, 50}));
    expectFirstSet(mesh, at(0, 2));
  }
  Stored plane = square("QUAD4", 4);
  plane.points.push_back({0, 0, 1});
  plane.blocks.push_back({2, "BAR2", 2, {1, 26}});
  EXPECT_EQ(read(plane).elements.size(), 16U);
}

TEST_F(MixedFile, IdsOfAnySizeComeBackWithTheSolution) {
  for (int wide = 0; wide < 4; ++wide) {
    SCOPED_TRACE(wide);
    Stored stored = cubesAfter({8, "SPHERE", 1, {13}});
    const std::array<std::int64_t*, 3> ids = {&stored.sets[0].id, &stored.blocks[1].id,
                                              &stored.elementIds[1]};
    if (wide < 3) *ids[wide] = 5000000007;
    const Mesh mesh = read(stored);
    const MeshPart part = distributeMesh(mesh, {}, *world());
    requireWritableSolution(path("out.e"), mesh, part, *world());
    writeSolution(path("out.e"), mesh, part, std::vector<double>(part.ownedNodes), *world());
    const Mesh back = readExodus(path("out.e"), *world());
    EXPECT_EQ(back.sideSets.at(0).id, *ids[0]);
    EXPECT_EQ(back.blocks.at(0).id, *ids[1]);
    EXPECT_EQ(back.elementIds, (std::vector<long long>{*ids[2], 50}));
  }
}

TEST_F(MixedFile, AnElementKeepsItsIdWhenItsBlockIsSortedByType) {
  Mesh mesh = filledBox(2, {}, 3, 1);
  const auto idOf = [](const Element& e) { return 1000LL * e.corners[2] + e.corners[0] + 1; };
  for (const Element& element : mesh.elements) mesh.elementIds.push_back(idOf(element));
  onFirstRank([&] { writeExodus(path("out.e"), mesh); });
  const Mesh back = readExodus(path("out.e"), *world());
  EXPECT_NE(back.elementIds, mesh.elementIds);
  for (std::size_t e = 0; e < mesh.elements.size(); ++e)
    EXPECT_EQ(back.elementIds.at(e), idOf(back.elements.at(e)));
}

TEST_F(MixedFile, WhatWouldFailAfterTheSolveIsFoundBeforeIt) {
  Mesh mesh = read(square("QUAD4", 4).mark(1, 1, at(0, 0)));
  const MeshPart part = distributeMesh(mesh, {}, *world());
  const auto refusalFor = [&](const std::string& file) {
    return refusalOf([&] { requireWritableSolution(file, mesh, part, *world()); });
  };
  EXPECT_EQ(refusalFor(path("out.e")), "");
  EXPECT_TRUE(mentions(refusalFor(path("")), "not a plain file"));
  mesh.blocks.push_back(mesh.blocks[0]);
  mesh.elements.back().block = 1;
  EXPECT_TRUE(mentions(refusalFor(path("out.e")), "cannot write block 1"));
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(path("")), {}), 1);
}

TEST(FixedPieces, APieceThatCanMoveIsRefusedWithItsBlock) {
  Mesh mesh = carvedBrick({5, 2, 2}, [](int i, int, int) { return i != 2; });
  mesh.blocks.push_back({20, "lid"});
  for (Element& element : mesh.elements)
    if (mesh.points[element.corners[0]][0] > 0.5) element.block = 1;
  const auto refusal = [&](int unknowns, const Where& onLid) {
    mesh.nodeSets = {{99, "held", {}}};
    for (int node = 0; node < static_cast<int>(mesh.points.size()); ++node)
      if (const Point& p = mesh.points[node]; p[0] == 0 || (p[0] == 1 && onLid(p)))
        mesh.nodeSets[0].nodes.push_back(node);
    return refusalOf([&] {
      distributeMesh(mesh, {0, {"held"}, false, false, unknowns}, *world());
    });
  };
  const auto corner = [](const Point& p) { return p[1] == 0 && p[2] == 0; };
  EXPECT_TRUE(mentions(refusal(1, at(1, 7)), "8 elements, in block 20 \"lid\", has no fixed node"));
  EXPECT_EQ(refusal(1, corner), "");
  EXPECT_TRUE(mentions(refusal(3, corner), "can rotate about its one fixed point"));
  EXPECT_TRUE(mentions(refusal(3, at(1, 0)), "can rotate about the line"));
  EXPECT_EQ(refusal(3, at(0, 1)), "");
}

}  // namespace
}  // namespace RegionMG::Test
