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

const Lattice lattice{3, {9, 8, 8}};

double wave(const Index& cell, int axis, int periods) {
  return std::sin(periods * std::acos(-1.0) * (2 * cell[axis] + 1) / lattice.extents[axis]);
}

double smooth(const Index& c, int) {
  return std::exp(2 * wave(c, 0, 1) * wave(c, 1, 2) * wave(c, 2, 3));
}

double jumps(const Index& c, int) {
  const int block = (c[0] > 6 ? 1 : 0) + (c[1] > 6 ? 1000 : 0) + (c[2] > 6 ? 1000000 : 0);
  return 1e-3 * std::pow(1e6, hashToUnit(block));
}

auto aniso(int strong, int first, int second) {
  return [=](const Index& c, int axis) {
    const double n = lattice.extents[strong];
    const double stretch = axis == strong ? std::pow(1e4, (n - 0.5 - c[strong]) / n) : 1;
    return stretch * (1 + wave(c, first, 1) * wave(c, second, 1) / 2);
  };
}

void expectInAnyRegions(const char* name, const Dense& expected) {
  SCOPED_TRACE(name);
  for (const Index regions : {Index{1, 1, 1}, Index{3, 1, 1}, Index{2, 3, 2}})
    expectRowsOf(expected, *buildProblem({name, lattice, regions}, world()).A, 1e-13);
}

TEST(Gallery, ProblemsMatchTheirDefinitionsInAnyRegions) {
  expectInAnyRegions("smooth", sumOverFaces(lattice, smooth));
  expectInAnyRegions("jumps", sumOverFaces(lattice, jumps));
  expectInAnyRegions("aniso", sumOverFaces(lattice, aniso(2, 0, 1)));
  expectInAnyRegions("aniso-x", sumOverFaces(lattice, aniso(0, 1, 2)));
  expectInAnyRegions("aniso-y", sumOverFaces(lattice, aniso(1, 0, 2)));
}

TEST(Gallery, ThreeTemperatureIsASumOfKroneckerProducts) {
  const Dense diffusion = sumOverFaces(lattice, smooth);
  const double factors[3][3] = {{1000, 0, 0}, {0, 1, 0}, {0, 0, 0.001}};
  const double chain[3][3] = {{1, -1, 0}, {-1, 2, -1}, {0, -1, 1}};
  Dense A(3 * diffusion.size(), std::vector<double>(3 * diffusion.size()));
  for (int r = 0; r < static_cast<int>(A.size()); ++r) {
    for (int c = 0; c < static_cast<int>(A.size()); ++c) {
      A[r][c] = diffusion[r / 3][c / 3] * factors[r % 3][c % 3];
      if (r / 3 == c / 3) A[r][c] += jumps(lattice.indexOf(r / 3), 0) * chain[r % 3][c % 3];
    }
  }
  expectInAnyRegions("three-temperature", A);
  const System system = buildProblem({"three-temperature", cube(2)}, world());
  EXPECT_EQ(system.parameters.get<int>("number of equations"), 3);
}

TEST(Gallery, SkewHas19PointsAndIsExactOnQuadratics) {
  const double v[] = {3 / std::sqrt(14), 2 / std::sqrt(14), 1 / std::sqrt(14)};
  const System system = buildProblem({"skew", lattice, {2, 1, 2}}, world());
  EXPECT_EQ(longestRowOf(*system.A), 19);
  const auto rows = localRowsOf(*system.A).rows;
  const Range interior{{1, 1, 1}, {7, 6, 6}};
  for (int a = 0; a < 3; ++a) {
    for (int b = 0; b <= a; ++b) {
      const auto u = makeVector(rowMapOf(*system.A), [&](GlobalOrdinal row) {
        return lattice.indexOf(row)[a] * lattice.indexOf(row)[b];
      });
      const auto image = localValuesOf(*product(*system.A, *u));
      const double K = (a == b ? 0.01 : 0) + 0.99 * v[a] * v[b];
      for (std::size_t at = 0; at < rows.size(); ++at) {
        if (!interior.contains(lattice.indexOf(rows[at]))) continue;
        EXPECT_NEAR(image[at], -2 * K, 1e-12);
      }
    }
  }
}

/// Element by element, from the known entries of a unit cube's stiffness matrix, which depend on
/// the number of axes along which two corners differ.
Dense projectionByElements(double scale) {
  const double entries[] = {1.0 / 3, 0, -1.0 / 12, -1.0 / 12};
  const auto n = static_cast<std::size_t>(lattice.nodeCount());
  Dense A(n, std::vector<double>(n));
  Range{{0, 0, 0}, {7, 6, 6}}.forEach([&](const Index& e) {
    const double sheet =
        0.5 + 0.15 * std::sin(4 * pi * (e[0] + 0.5) / 8) * std::sin(6 * pi * (e[1] + 0.5) / 7);
    const double density = (e[2] + 0.5) / 7 < sheet ? 1 : 1000;
    const Range corners{e, {e[0] + 1, e[1] + 1, e[2] + 1}};
    corners.forEach([&](const Index& p) {
      corners.forEach([&](const Index& q) {
        const int apart = std::abs(p[0] - q[0]) + std::abs(p[1] - q[1]) + std::abs(p[2] - q[2]);
        A[lattice.node(p)][lattice.node(q)] += scale * entries[apart] / density;
      });
    });
  });
  return A;
}

TEST(Gallery, ProjectionIsTrilinearAndItsRightHandSideCompatible) {
  expectInAnyRegions("projection", projectionByElements(1));
  ProblemRequest request{"projection", lattice};
  request.scale = 1e6;
  const System system = buildProblem(request, world());
  expectRowsOf(projectionByElements(1e6), *system.A, 1e-13);

  double mean = 0;
  for (int row = 0; row < 576; ++row) mean += (2 * hashToUnit(row) - 1) / 576;
  const auto rows = localRowsOf(*system.A).rows;
  const auto b = localValuesOf(*system.b);
  for (std::size_t at = 0; at < rows.size(); ++at)
    EXPECT_NEAR(b[at], 1e6 * (2 * hashToUnit(rows[at]) - 1 - mean), 1e-8);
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
  expectInputError([&] { buildProblem({"projection", cube(1)}, world()); }, "at least 2");
  expectInputError([&] { buildProblem({"reservoir", square}, world()); }, "--permeability");
  expectInputError([&] { buildProblem({"skew", square, {1, 1, 1}, 1}, world()); }, "no mesh");
}

TEST(Partition, ThreeRegionsOf730NodesShareNodes243And486) {
  std::vector<int> corners;
  for (const Piece& piece : partitionLattice({1, {730, 1, 1}}, {3, 1, 1}, 0, 1))
    corners.insert(corners.end(), {piece.box.lower[0], piece.box.upper[0]});
  EXPECT_EQ(corners, (std::vector<int>{0, 243, 243, 486, 486, 729}));
}

TEST(Partition, EveryNodeHasOneOwnerAndRegionsStayWholeWhileThereAreEnough) {
  const Lattice cells{3, {11, 7, 3}};
  for (const Index regions : {Index{1, 1, 1}, Index{3, 2, 1}, Index{10, 1, 2}}) {
    const std::size_t count = regions[0] * regions[1] * regions[2];
    for (int ranks = 1; ranks <= 30; ++ranks) {
      std::vector<int> owners(static_cast<std::size_t>(cells.nodeCount()));
      std::vector<int> holders(count);
      for (int rank = 0; rank < ranks; ++rank) {
        for (const Piece& piece : partitionLattice(cells, regions, rank, ranks)) {
          piece.owned.forEach([&](const Index& at) { ++owners.at(cells.node(at)); });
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
