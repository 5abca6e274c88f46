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

TEST_F(Meshes, TheGalleryHasTheRegionsThatItPromises) {
  const Outcome cube = regionmg(2, "--problem=elasticity --size=7 --regions=2x2 --refine=1");
  ASSERT_EQ(cube.status, 0) << cube.errors;
  EXPECT_EQ(cube.number("rows"), 3 * 13 * 13 * 13);
  EXPECT_EQ(cube.number("regions"), 4);

  const Outcome plate = regionmg(2, "--problem=plate-with-hole --size=10");
  ASSERT_EQ(plate.status, 0) << plate.errors;
  EXPECT_EQ(plate.number("regions"), 6);
}

}  // namespace
}  // namespace RegionMG::Test
