#include <gtest/gtest.h>

#include <Tpetra_Core.hpp>

#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMGScaling_Footprint.hpp"

namespace RegionMG::Scaling {
namespace {

using namespace Driver;

constexpr int side = 12;

/// A row of cubes, one for each rank.
System cubesInARow(const RCP<const Comm>& comm) {
  return buildProblem({"laplace", Lattice{3, {side, side, side * comm->getSize()}}}, comm);
}

Footprint footprintInGroupsOf(int ranks) {
  const auto world = Tpetra::getDefaultComm();
  const RCP<const Comm> group = world->split(world->getRank() / ranks, 0);
  return footprintOf(cubesInARow(group), *group);
}

TEST(Scaling, TpetrasProductIsCountedAsOneFaceEachWayForEachNeighbour) {
  const auto world = Tpetra::getDefaultComm();
  const System system = cubesInARow(world);
  const Traffic traffic = trafficOf([&] { product(*system.A, *system.b); });
  const int neighbours = world->getRank() % (world->getSize() - 1) == 0 ? 1 : 2;
  EXPECT_EQ(traffic.destinations.size(), neighbours);
  EXPECT_EQ(traffic.messages, 2 * neighbours);
  EXPECT_EQ(traffic.bytes, 2 * neighbours * side * side * sizeof(double));
  EXPECT_EQ(trafficOf([&] { world->barrier(); }).collectives, 1);
}

TEST(Scaling, ACycleOnOneRankSendsNothing) {
  const Footprint alone = footprintInGroupsOf(1);
  EXPECT_EQ(alone.cycle.messages.most, 0);
  EXPECT_EQ(alone.cycle.collectives.most, 0);
}

TEST(Scaling, TwiceTheRanksCostTheBusiestOneLittleMore) {
  const Footprint four = footprintInGroupsOf(4);
  const Footprint eight = footprintInGroupsOf(8);
  EXPECT_GT(four.cycle.bytes.most, 0);
  EXPECT_LE(eight.cycle.bytes.most, 1.3 * four.cycle.bytes.most);
  EXPECT_LE(eight.cycle.messages.most, 1.5 * four.cycle.messages.most);
  EXPECT_EQ(eight.cycle.collectives.most, four.cycle.collectives.most);
  EXPECT_EQ(eight.cycle.gathers.most, 0);
  EXPECT_LE(eight.heapBytes.mean, 1.3 * four.heapBytes.mean);
  EXPECT_GT(four.iterations, 0);
  EXPECT_NEAR(eight.iterations, four.iterations, 2);
}

}  // namespace
}  // namespace RegionMG::Scaling
