#include <netcdf.h>

#include <algorithm>
#include <optional>

#include "RegionMG_Program.hpp"
#include "RegionMG_TestData.hpp"

namespace RegionMG::Test {
namespace {

using RealMeshes = ProgramTest;

std::string meshOption(const std::string& name) {
  return "--mesh='" + testDataFile("meshes/" + name) + "'";
}

/// The largest value of an Exodus file's first nodal variable, read through netCDF alone.
double largestNodalValue(const std::string& path) {
  const auto check = [&](int status) {
    if (status != NC_NOERR) throw std::runtime_error(path + ": " + nc_strerror(status));
  };
  int file = 0, dimension = 0, variable = 0;
  std::size_t nodes = 0;
  check(nc_open(path.c_str(), NC_NOWRITE, &file));
  check(nc_inq_dimid(file, "num_nodes", &dimension));
  check(nc_inq_dimlen(file, dimension, &nodes));
  check(nc_inq_varid(file, "vals_nod_var1", &variable));
  std::vector<double> values(nodes);
  const std::size_t start[] = {0, 0}, count[] = {1, nodes};
  check(nc_get_vara_double(file, variable, start, count, values.data()));
  check(nc_close(file));
  return *std::max_element(values.begin(), values.end());
}

TEST_F(RealMeshes, GiveTheSameLargestValueOnOneToThreeRanks) {
  REGIONMG_SKIP_WITHOUT_DATA();
  // From an independent first-order solve. Where there is none, one rank sets the value.
  const std::vector<std::pair<std::string, std::optional<double>>> references = {
      {"square_4blocks.e", 7.38169659e-02},   {"quad_tri.exo", 7.36895975e-02},
      {"hole.exo", 7.35656494e+00},           {"boreMesh.exo", 1.25242996e-01},
      {"SimpleShearMesh.e", 1.78816449e-05},  {"pincell.e", 1.02288804e-01},
      {"notched-cylinder.g", 5.18920691e-05}, {"8-block.g", 6.25554570e-02},
      {"epu_mesh_test.g.4.0", std::nullopt},  {"pipe.exo", std::nullopt}};
  for (auto [name, expected] : references) {
    for (const int ranks : {1, 2, 3}) {
      SCOPED_TRACE(name + " on " + std::to_string(ranks) + " ranks");
      const Outcome run = regionmg(ranks, meshOption(name) + " --output=u.exo");
      ASSERT_EQ(run.status, 0) << run.errors;
      const double largest = largestNodalValue(scratch.path("u.exo"));
      if (!expected) expected = largest;
      EXPECT_NEAR(largest / *expected, 1, 5e-7);
    }
  }
}

TEST_F(RealMeshes, ShellsAreRefusedOnceOnOneToThreeRanks) {
  REGIONMG_SKIP_WITHOUT_DATA();
  for (const std::string name : {"cylinder.exo", "aero_blunt_wedge_wall_test3.ex2"}) {
    for (const int ranks : {1, 2, 3}) {
      SCOPED_TRACE(name + " on " + std::to_string(ranks) + " ranks");
      const Outcome run = regionmg(ranks, meshOption(name));
      EXPECT_EQ(run.status, 2);
      EXPECT_EQ(occurrences(run.errors, "shells are not supported"), 1) << run.errors;
    }
  }
}

TEST_F(RealMeshes, RefinedAreNearlyAllBoxesAndTakeAtMost22Iterations) {
  REGIONMG_SKIP_WITHOUT_DATA();
  for (const std::string name : {"boreMesh.exo", "pincell.e"}) {
    SCOPED_TRACE(name);
    const Outcome run = regionmg(2, meshOption(name) + " --refine=1");
    ASSERT_EQ(run.status, 0) << run.errors;
    EXPECT_GT(run.number("structured_fraction"), 0.9);
    EXPECT_LE(run.number("iterations"), 22);
  }
}

TEST_F(RealMeshes, TheTetrahedraKeepTheirSolutionWhenRenumberedAndBare) {
  REGIONMG_SKIP_WITHOUT_DATA();
  const Outcome run = regionmg(2, "--problem=tetrahedra " + meshOption("bracket.exo") +
                                      " --refine=0 --numbering=rcm --bare --output=u.exo");
  ASSERT_EQ(run.status, 0) << run.errors;
  EXPECT_EQ(run.number("rows"), 65522);
  EXPECT_NEAR(largestNodalValue(scratch.path("u.exo")), 9.19841592e-02, 1e-7);
}

}  // namespace
}  // namespace RegionMG::Test
