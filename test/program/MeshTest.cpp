#include "RegionMG_Exodus.hpp"
#include "RegionMG_Program.hpp"

namespace RegionMG::Test {
namespace {

using Meshes = ProgramTest;

TEST_F(Meshes, AWrittenSolutionIsAMeshThatTakesOtherPhysicsAndSets) {
  const Outcome poisson = regionmg(2, "--problem=gear --output=gear.exo");
  ASSERT_EQ(poisson.status, 0) << poisson.errors;
  EXPECT_GT(poisson.number("structured_fraction"), 0.5);
  EXPECT_LT(poisson.number("structured_fraction"), 1);

  const Outcome elastic = regionmg(2, "--mesh=gear.exo --physics=elasticity --dirichlet=bore,tips");
  ASSERT_EQ(elastic.status, 0) << elastic.errors;
  EXPECT_EQ(elastic.number("rows"), 3 * poisson.number("rows"));

  const Outcome unknownSet = regionmg(2, "--mesh=gear.exo --dirichlet=axle");
  EXPECT_EQ(unknownSet.status, 2);
  EXPECT_EQ(occurrences(unknownSet.errors, "axle"), 1) << unknownSet.errors;
}

TEST_F(Meshes, ABadFileOrRefinementIsRefusedOnce) {
  scratch.write("cut.exo", "CDF\1");
  expectRefusal("--mesh=cut.exo", "cut.exo: the header is cut short");
  expectRefusal("--problem=gear --refine=9", "memory");
}

TEST_F(Meshes, APieceThatNothingHoldsOrAnOutputThatCannotBeAMeshIsRefusedBeforeTheSolve) {
  Mesh mesh;
  mesh.dimension = 2;
  mesh.points = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {2, 0}, {3, 0}, {3, 1}, {2, 1}};
  mesh.elements = {{ElementType::Quad4, 0, {0, 1, 2, 3}}, {ElementType::Quad4, 1, {4, 5, 6, 7}}};
  mesh.blocks = {{1, "base"}, {2, "lid"}};
  mesh.sideSets = {{1, "left", {{0, 3}}}};
  writeExodus(scratch.path("apart.exo"), mesh);
  expectRefusal("--mesh=apart.exo --refine=2 --dirichlet=left",
                "block 2 \"lid\", has no fixed node");

  const Outcome run = regionmg(3, "--mesh=apart.exo --refine=2 --output=/dev/null");
  EXPECT_EQ(run.status, 2);
  EXPECT_EQ(occurrences(run.errors, "not a plain file"), 1) << run.errors;
  EXPECT_EQ(run.out, "");
}

TEST_F(Meshes, TheGalleryHasTheRegionsThatItPromises) {
  const Outcome cube = regionmg(2, "--problem=elasticity --size=7 --regions=2x2 --refine=1");
  ASSERT_EQ(cube.status, 0) << cube.errors;
  EXPECT_EQ(cube.number("rows"), 3 * 13 * 13 * 13);
  EXPECT_EQ(cube.number("regions"), 4);

  const Outcome plate = regionmg(2, "--problem=plate-with-hole --size=10");
  ASSERT_EQ(plate.status, 0) << plate.errors;
  EXPECT_EQ(plate.number("regions"), 6);
}

TEST_F(Meshes, ThePlateWithAHoleTakesAtMost18Iterations) {
  const Outcome run = regionmg(2, "--problem=plate-with-hole --size=18");
  ASSERT_EQ(run.status, 0) << run.errors;
  EXPECT_GE(run.levels(), 3);
  EXPECT_LE(run.number("iterations"), 18);
}

TEST_F(Meshes, TheElasticCubeTakesAtMost22Iterations) {
  const Outcome run = regionmg(2, "--problem=elasticity --size=20");
  ASSERT_EQ(run.status, 0) << run.errors;
  EXPECT_GE(run.levels(), 3);
  EXPECT_LE(run.number("iterations"), 22);
}

TEST_F(Meshes, TheElasticGearConvergesWithAndWithoutItsStructure) {
  const std::string gear = "--problem=gear --physics=elasticity --dirichlet=bore";
  const Outcome with = regionmg(2, gear);
  ASSERT_EQ(with.status, 0) << with.errors;
  EXPECT_EQ(with.number("rows"), 3 * 22581);
  EXPECT_GT(with.number("structured_fraction"), 0.5);
  EXPECT_LE(with.number("relative_residual"), 1e-8);

  const Outcome without = regionmg(2, gear + " --set='structured: algorithm=none'");
  ASSERT_EQ(without.status, 0) << without.errors;
  EXPECT_EQ(without.number("structured_fraction"), 0);
  EXPECT_LE(without.number("relative_residual"), 1e-8);
}

}  // namespace
}  // namespace RegionMG::Test
