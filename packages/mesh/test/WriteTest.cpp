#include <netcdf.h>

#include <algorithm>
#include <set>

#include "RegionMG_Exodus.hpp"
#include "RegionMG_MeshGallery.hpp"
#include "RegionMG_Topology.hpp"
#include "ScratchFolder.hpp"

namespace RegionMG::Test {
namespace {

using WriteExodus = ScratchFolder;

/// A variable as the netCDF library sees it, without the Exodus library.
std::vector<double> variableOf(const std::string& path, const std::string& name,
                               std::size_t count) {
  std::vector<double> values(count);
  int file = 0, variable = 0;
  const std::array<std::size_t, 2> start = {0, 0}, extent = {1, count};
  EXPECT_EQ(nc_open(path.c_str(), NC_NOWRITE, &file), NC_NOERR);
  EXPECT_EQ(nc_inq_varid(file, name.c_str(), &variable), NC_NOERR) << name;
  EXPECT_EQ(nc_get_vara_double(file, variable, start.data(), extent.data(), values.data()),
            NC_NOERR);
  nc_close(file);
  return values;
}

/// The first `fields` coordinates of each owned node.
std::vector<double> positionsOf(const MeshPart& part, int fields) {
  std::vector<double> values;
  for (int node = 0; node < part.ownedNodes; ++node)
    values.insert(values.end(), part.points[node].begin(), part.points[node].begin() + fields);
  return values;
}

TEST_F(WriteExodus, AMeshComesBackWithItsBlocksAndSets) {
  const Mesh mesh = makeSampleMesh();
  onFirstRank([&] { writeExodus(path("gear.exo"), mesh); });
  const Mesh back = readExodus(path("gear.exo"), *world());
  EXPECT_EQ(back.points, mesh.points);
  const auto elementsOf = [](const Mesh& m) {
    std::set<std::pair<std::string, std::array<int, 8>>> elements;
    for (const Element& e : m.elements) elements.emplace(m.blocks[e.block].name, e.corners);
    for (const auto& [e, side] : m.sideSets.at(0).sides)
      elements.emplace(m.sideSets[0].name + std::to_string(side), m.elements[e].corners);
    return elements;
  };
  EXPECT_TRUE(elementsOf(back) == elementsOf(mesh));
  EXPECT_EQ(back.nodeSets.at(0).name, "bore");
  EXPECT_EQ(back.nodeSets.at(0).nodes, mesh.nodeSets[0].nodes);
}

TEST_F(WriteExodus, ASolutionLiesOnAConformingMesh) {
  const Mesh mesh = scrambled(filledBox(3, {}, 3, 1), 1);
  for (const auto& [refinements, fields] : {std::pair{0, 1}, {0, 3}, {1, 1}, {2, 3}}) {
    const MeshPart part = distributeMesh(mesh, {refinements, {}}, *world());
    writeSolution(path("out.e"), mesh, part, positionsOf(part, fields), *world());
    const Mesh back = readExodus(path("out.e"), *world());
    EXPECT_EQ(static_cast<long long>(back.points.size()), part.globalNodes);
    for (int field = 0; field < fields; ++field) {
      std::vector<double> expected;
      for (const Point& point : back.points) expected.push_back(point[field]);
      EXPECT_EQ(
          variableOf(path("out.e"), "vals_nod_var" + std::to_string(field + 1), expected.size()),
          expected);
    }

    // A side with nothing across it lies in a face of the unit cube.
    const Details::Neighbours across = Details::findNeighbours(back.elements, back.points.size());
    int cracks = 0;
    for (std::size_t e = 0; e < across.size(); ++e) {
      const auto& sides = Details::topologyOf(back.elements[e].type).sides;
      for (std::size_t side = 0; side < sides.size(); ++side) {
        double depth = 1;
        for (int x = 0; x < 3; ++x) {
          double centre = 0;
          for (const int c : sides[side])
            centre += back.points[back.elements[e].corners[c]][x] / sides[side].size();
          depth = std::min({depth, centre, 1 - centre});
        }
        cracks += (across[e][side] == Details::noElement) != (depth < 1e-12);
      }
    }
    EXPECT_EQ(cracks, 0);
  }
}

TEST_F(WriteExodus, EachElementCarriesItsRegion) {
  const Mesh mesh = makeBrick({9, 5, 1}, {2, 1, 1}, *world());
  for (const int refinements : {0, 1}) {
    const MeshPart part = distributeMesh(mesh, {refinements, {}, true}, *world());
    writeSolution(path("out.e"), mesh, part, positionsOf(part, 1), *world());
    const std::size_t count = refinements == 0 ? 16 : 64;
    EXPECT_EQ(variableOf(path("out.e"), "vals_elem_var1eb1", count), std::vector<double>(count, 0));
    EXPECT_EQ(variableOf(path("out.e"), "vals_elem_var1eb2", count), std::vector<double>(count, 1));
  }
}

TEST_F(WriteExodus, AFailureIsThrownOnEveryRankAndLeavesTheOldFile) {
  Mesh mesh = makeBrick({5, 5, 1}, {2, 1, 1}, *world());
  const MeshPart part = distributeMesh(mesh, {1, {}}, *world());
  const auto refusal = [&](const std::string& file, const std::vector<double>& values) {
    return refusalOf([&] { writeSolution(file, mesh, part, values, *world()); });
  };
  const std::string old = save("out.e", "earlier results");
  EXPECT_TRUE(mentions(refusal(path("absent/out.e"), positionsOf(part, 1)), "cannot write"));
  EXPECT_TRUE(mentions(refusal(old, {1.0}), "one per node"));
  mesh.blocks[1].id = mesh.blocks[0].id;
  EXPECT_TRUE(mentions(refusal(old, positionsOf(part, 1)), "cannot write block 1"));
  EXPECT_EQ(contentsOf(old), "earlier results");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(path("")), {}), 1);
}

}  // namespace
}  // namespace RegionMG::Test
