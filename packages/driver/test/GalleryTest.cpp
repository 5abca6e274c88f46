#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_Partition.hpp"
#include "RegionMGDriver_Random.hpp"
#include "RegionMGDriver_TestTools.hpp"

namespace RegionMG::Driver {
namespace {

TEST(Gallery, TheHashIsSplitmix64) {
  // The generator's first two outputs from the seed 0.
  EXPECT_NEAR(hashToUnit(0), 0xe220a8397b1dcdafULL / 0x1p64, 1e-15);
  EXPECT_NEAR(hashToUnit(0x9e3779b97f4a7c15ULL), 0x6e789e6aa1b965f4ULL / 0x1p64, 1e-15);
}

TEST(Gallery, LaplaceHasFacesOnItsOwnAxesOnly) {
  const auto matrix = [](const Lattice& size) {
    return buildProblem({"laplace", size}, world()).A;
  };
  expectRowsOf({{2, -1, 0}, {-1, 2, -1}, {0, -1, 2}}, *matrix({1, {3, 1, 1}}));
  expectRowsOf({{4, -1, -1, 0}, {-1, 4, 0, -1}, {-1, 0, 4, -1}, {0, -1, -1, 4}},
               *matrix({2, {2, 2, 1}}));
  expectRowsOf({{6, -1}, {-1, 6}}, *matrix({3, {1, 1, 2}}));
}

/// Sums the matrix face by face, where the gallery goes row by row.
template <class Conductivity>
Dense sumOverFaces(const Lattice& lattice, const Conductivity& conductivity) {
  const auto n = static_cast<std::size_t>(lattice.nodeCount());
  Dense A(n, std::vector<double>(n));
  for (std::size_t p = 0; p < n; ++p) {
    for (int axis = 0; axis < 3; ++axis) {
      Index cell = lattice.indexOf(static_cast<long long>(p));
      const double own = conductivity(cell, axis);
      if (cell[axis] == 0) A[p][p] += own;
      if (++cell[axis] == lattice.extents[axis]) {
        A[p][p] += own;
        continue;
      }
      const long long q = lattice.node(cell);
      const double face = 2 / (1 / own + 1 / conductivity(cell, axis));
      A[p][p] += face;
      A[q][q] += face;
      A[p][q] = A[q][p] = -face;
    }
  }
  return A;
}

TEST(Gallery, ProblemsMatchTheirDefinitionsInAnyRegions) {
  const Lattice lattice{3, {9, 8, 8}};
  const auto wave = [&](const Index& cell, int axis, int periods) {
    return std::sin(periods * std::acos(-1.0) * (2 * cell[axis] + 1) / lattice.extents[axis]);
  };
  const Dense smooth = sumOverFaces(lattice, [&](const Index& c, int) {
    return std::exp(2 * wave(c, 0, 1) * wave(c, 1, 2) * wave(c, 2, 3));
  });
  const Dense jumps = sumOverFaces(lattice, [](const Index& c, int) {
    const int block = (c[0] > 6 ? 1 : 0) + (c[1] > 6 ? 1000 : 0) + (c[2] > 6 ? 1000000 : 0);
    return 1e-3 * std::pow(1e6, hashToUnit(block));
  });
  const Dense aniso = sumOverFaces(lattice, [&](const Index& c, int axis) {
    const double stretch = axis == 2 ? std::pow(1e4, (7.5 - c[2]) / 8) : 1;
    return stretch * (1 + wave(c, 0, 1) * wave(c, 1, 1) / 2);
  });
  for (const Index regions : {Index{1, 1, 1}, Index{3, 1, 1}, Index{2, 3, 2}}) {
    expectRowsOf(smooth, *buildProblem({"smooth", lattice, regions}, world()).A, 1e-13);
    expectRowsOf(jumps, *buildProblem({"jumps", lattice, regions}, world()).A, 1e-13);
    expectRowsOf(aniso, *buildProblem({"aniso", lattice, regions}, world()).A, 1e-13);
  }
}

TEST(Gallery, TheRightHandSideDependsOnTheRowAlone) {
  const System system = buildProblem({"laplace", Lattice{2, {7, 5, 1}}, {2, 2, 1}}, world());
  const auto rows = localRowsOf(*system.A).rows;
  const auto b = localValuesOf(*system.b);
  ASSERT_EQ(b.size(), rows.size());
  for (std::size_t at = 0; at < b.size(); ++at) EXPECT_EQ(b[at], 2 * hashToUnit(rows[at]) - 1);
}

TEST(Gallery, ImpossibleRequestsAreRefused) {
  const Lattice square{2, {4, 4, 1}};
  expectInputError([&] { buildProblem({"heat", square}, world()); }, "laplace, smooth");
  expectInputError([&] { buildProblem({"laplace", square, {4, 1, 1}}, world()); }, "at most 3");
  expectInputError([&] { buildProblem({"laplace", square, {1, 1, 2}}, world()); }, "along z");
}

TEST(Partition, ThreeRegionsOf730NodesShareNodes243And486) {
  std::vector<int> corners;
  for (const Piece& piece : partitionLattice({1, {730, 1, 1}}, {3, 1, 1}, 0, 1))
    corners.insert(corners.end(), {piece.box.lower[0], piece.box.upper[0]});
  EXPECT_EQ(corners, (std::vector<int>{0, 243, 243, 486, 486, 729}));
}

TEST(Partition, EveryNodeHasOneOwnerAndRegionsStayWholeWhileThereAreEnough) {
  const Lattice lattice{3, {11, 7, 3}};
  for (const Index regions : {Index{1, 1, 1}, Index{3, 2, 1}, Index{10, 1, 2}}) {
    const std::size_t count = regions[0] * regions[1] * regions[2];
    for (int ranks = 1; ranks <= 30; ++ranks) {
      std::vector<int> owners(static_cast<std::size_t>(lattice.nodeCount()));
      std::vector<int> holders(count);
      for (int rank = 0; rank < ranks; ++rank) {
        for (const Piece& piece : partitionLattice(lattice, regions, rank, ranks)) {
          piece.owned.forEach([&](const Index& at) { ++owners.at(lattice.node(at)); });
          ++holders.at(piece.region);
        }
      }
      EXPECT_EQ(owners, std::vector<int>(owners.size(), 1)) << ranks << " ranks";
      const bool allWhole = holders == std::vector<int>(count, 1);
      EXPECT_EQ(allWhole, count >= static_cast<std::size_t>(ranks)) << ranks << " ranks";
    }
  }
}

}  // namespace
}  // namespace RegionMG::Driver
