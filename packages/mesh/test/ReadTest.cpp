#include <exodusII.h>

#include <cmath>
#include <random>

#include "RegionMG_Exodus.hpp"
#include "RegionMG_TestData.hpp"
#include "ScratchFolder.hpp"

namespace RegionMG::Test {
namespace {

/// Two unit squares side by side, as another program would save them.
struct SavedMesh {
  int form = EX_NORMAL_MODEL;
  int wordSize = sizeof(double);
  int dimension = 2;
  std::string type = "QUAD4";
  int nodesPerElement = 4;
  bool emptyBlock = false;
  std::vector<double> x = {0, 1, 2, 0, 1, 2}, y = {0, 0, 0, 1, 1, 1}, z = {5, 5, 5, 5, 5, 5};
  std::vector<int> connectivity = {1, 2, 5, 4, 2, 3, 6, 5};
  std::vector<int> nodeIds = {};
  std::vector<int> nodeSet = {1, 4};

  void write(const std::string& path) {
    int memoryWord = sizeof(double);
    const int file = ex_create(path.c_str(), EX_CLOBBER | form, &memoryWord, &wordSize);
    const int elements = static_cast<int>(connectivity.size()) / nodesPerElement;
    ex_put_init(file, "", dimension, static_cast<int>(x.size()), elements, emptyBlock ? 2 : 1, 1,
                0);
    if (emptyBlock) ex_put_block(file, EX_ELEM_BLOCK, 3, "NULL", 0, 0, 0, 0, 0);
    ex_put_block(file, EX_ELEM_BLOCK, 10, type.c_str(), elements, nodesPerElement, 0, 0, 0);
    ex_put_set_param(file, EX_NODE_SET, 4, static_cast<int>(nodeSet.size()), 0);
    ex_put_coord(file, x.data(), y.data(), z.data());
    ex_put_conn(file, EX_ELEM_BLOCK, 10, connectivity.data(), nullptr, nullptr);
    ex_put_set(file, EX_NODE_SET, 4, nodeSet.data(), nullptr);
    if (!nodeIds.empty()) ex_put_id_map(file, EX_NODE_MAP, nodeIds.data());
    EXPECT_EQ(ex_close(file), 0);
  }
};

using Change = std::function<void(SavedMesh&)>;

class ReadExodus : public ScratchFolder {
 protected:
  std::string saveChanged(const Change& change, const std::string& name = "mesh.g") const {
    SavedMesh saved;
    change(saved);
    onFirstRank([&] { saved.write(path(name)); });
    return path(name);
  }

  static std::string refusal(const std::string& file) {
    return refusalOf([&] { readExodus(file, *world()); });
  }

  static void expectTwoSquares(const Mesh& mesh) {
    EXPECT_EQ(mesh.dimension, 2);
    EXPECT_EQ(mesh.points, (std::vector<Point>{{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}, {2, 1}}));
    ASSERT_EQ(mesh.elements.size(), 2U);
    EXPECT_EQ(mesh.elements[1].corners, (std::array<int, 8>{1, 2, 5, 4}));
    EXPECT_EQ(mesh.blocks[mesh.elements[1].block].id, 10);
    EXPECT_EQ(mesh.nodeSets.at(0).nodes, (std::vector<int>{0, 3}));
  }
};

TEST_F(ReadExodus, EveryFormOfAFileGivesTheSameMesh) {
  const std::vector<Change> forms = {[](SavedMesh&) {},
                                     [](SavedMesh& m) { m.form = EX_LARGE_MODEL; },
                                     [](SavedMesh& m) { m.form = EX_NETCDF4; },
                                     [](SavedMesh& m) { m.form = EX_NETCDF4 | EX_ALL_INT64_DB; },
                                     [](SavedMesh& m) { m.wordSize = sizeof(float); },
                                     [](SavedMesh& m) { m.type = "quad"; },
                                     [](SavedMesh& m) { m.type = "Quadrilateral"; },
                                     [](SavedMesh& m) { m.emptyBlock = true; },
                                     [](SavedMesh& m) { m.dimension = 3; },
                                     [](SavedMesh& m) { m.nodeIds = {60, 7, 1000000, 3, 2, 1}; },
                                     [](SavedMesh& m) {
                                       m.x.insert(m.x.begin(), 9);
                                       m.y.insert(m.y.begin(), 9);
                                       for (int& node : m.connectivity) ++node;
                                       m.nodeSet = {1, 2, 5};
                                     }};
  for (std::size_t n = 0; n < forms.size(); ++n) {
    SCOPED_TRACE("form " + std::to_string(n));
    expectTwoSquares(readExodus(saveChanged(forms[n]), *world()));
  }
}

TEST_F(ReadExodus, HigherOrderElementsKeepTheirCornersWithANotice) {
  const Mesh mesh = readExodus(saveChanged([](SavedMesh& m) {
                                 m.type = "QUAD5";
                                 m.nodesPerElement = 5;
                                 m.x.insert(m.x.end(), {0.5, 1.5});
                                 m.y.insert(m.y.end(), {0.5, 0.5});
                                 m.connectivity = {1, 2, 5, 4, 7, 2, 3, 6, 5, 8};
                               }),
                               *world());
  expectTwoSquares(mesh);
  EXPECT_TRUE(mentions(mesh.notices.at(0), "only their 4 corners"));
}

TEST_F(ReadExodus, SplitFilesAreJoinedUnderAnyOfTheirNames) {
  const auto piece = [](int n) {
    return [n](SavedMesh& m) {
      m.x = {0.0 + n, 1.0 + n, 0.0 + n, 1.0 + n};
      m.y = {0, 0, 1, 1};
      m.connectivity = {1, 2, 4, 3};
      m.nodeIds = {1 + n, 2 + n, 4 + n, 5 + n};
      m.nodeSet = n == 0 ? std::vector<int>{1, 3} : std::vector<int>{};
    };
  };
  saveChanged(piece(0), "mesh.g.2.0");
  EXPECT_TRUE(mentions(refusal(path("mesh.g.2.0")), "mesh.g.2.1: there is no such file"));
  saveChanged(piece(1), "mesh.g.2.1");
  for (const char* name : {"mesh.g.2.0", "mesh.g.2.1", "mesh.g.2", "mesh.g"})
    expectTwoSquares(readExodus(path(name), *world()));
}

TEST_F(ReadExodus, BadMeshesAreRefusedWithTheirCause) {
  const std::vector<std::pair<Change, std::string>> cases = {
      {[](SavedMesh& m) { m.connectivity[5] = 7; }, "refers to node 7, outside 1 to 6"},
      {[](SavedMesh& m) { m.connectivity[0] = 0; }, "refers to node 0"},
      {[](SavedMesh& m) { m.nodeSet[0] = 9; }, "node set 4 refers to node 9"},
      {[](SavedMesh& m) { m.x[2] = NAN; }, "node 3 is NaN or infinite"},
      {[](SavedMesh& m) { m.y[0] = INFINITY; }, "node 1 is NaN or infinite"},
      {[](SavedMesh& m) { std::swap(m.connectivity[5], m.connectivity[7]); },
       "element 2 (QUAD4, block 10) is inverted"},
      {[](SavedMesh& m) { m.connectivity[1] = 1; }, "lists a node twice"},
      {[](SavedMesh& m) { m.type = "TETRA"; }, "in 2 dimensions"},
      {[](SavedMesh& m) { m.type = "SHELL4", m.dimension = 3, m.z[1] = 6; },
       "shells are not supported"},
      {[](SavedMesh& m) { m.type = "NSIDED"; }, "\"NSIDED\" with 4 nodes"},
      {[](SavedMesh& m) { m.dimension = 3, m.z[1] = 6; }, "shells are not supported"},
      {[](SavedMesh& m) { m.type = "BEAM", m.nodesPerElement = 2; }, "only block 10 (BEAM)"}};
  for (const auto& [change, cause] : cases) {
    const std::string message = refusal(saveChanged(change));
    EXPECT_TRUE(mentions(message, cause));
    EXPECT_TRUE(mentions(message, "mesh.g: "));
  }
}

TEST_F(ReadExodus, BadFilesAreRefusedWithTheirCause) {
  EXPECT_TRUE(mentions(refusal(path("absent.g")), "no such file"));
  EXPECT_TRUE(mentions(refusal(path("")), "not a plain file"));
  EXPECT_TRUE(mentions(refusal(save("empty.g", "")), "is empty"));
  EXPECT_TRUE(mentions(refusal(save("text.g", "$MeshFormat\n4.1 0 8\n")), "not an Exodus II"));

  std::string boastful = contentsOf(saveChanged([](SavedMesh&) {}));
  boastful[boastful.find("num_nodes") + 12] = 0x70;
  EXPECT_TRUE(mentions(refusal(save("boastful.g", boastful)), "header promises"));
}

TEST_F(ReadExodus, AFileCutShortAnywhereIsRefused) {
  std::mt19937 random(1);
  for (const int form : {EX_NORMAL_MODEL, EX_LARGE_MODEL, EX_NETCDF4}) {
    const std::string whole = contentsOf(saveChanged([&](SavedMesh& m) { m.form = form; }));
    for (int trial = 0; trial < 20; ++trial) {
      const std::size_t length = trial == 0 ? whole.size() - 4 : 8 + random() % (whole.size() - 12);
      EXPECT_TRUE(mentions(refusal(save("cut.g", whole.substr(0, length))), "cut short")) << length;
    }
  }
}

TEST_F(ReadExodus, RealFilesAreReadOrRefusedAsTheyShouldBe) {
  REGIONMG_SKIP_WITHOUT_DATA();
  const Mesh joined = readExodus(testDataFile("meshes/epu_mesh_test.g.4.0"), *world());
  EXPECT_EQ(joined.points.size(), 129U * 129U);
  EXPECT_EQ(joined.nodeSets.at(0).nodes.size(), 129U);
  EXPECT_EQ(joined.sideSets.at(0).sides.size(), 128U);
  EXPECT_EQ(distributeMesh(joined, {}, *world()).regions, 1);
  EXPECT_TRUE(
      mentions(readExodus(testDataFile("meshes/pipe.exo"), *world()).notices.at(0), "HEX20"));
  for (const std::string name : {"cylinder.exo", "aero_blunt_wedge_wall_test3.ex2"})
    EXPECT_TRUE(mentions(refusal(testDataFile("meshes/" + name)), "shells are not supported"));
}

}  // namespace
}  // namespace RegionMG::Test
