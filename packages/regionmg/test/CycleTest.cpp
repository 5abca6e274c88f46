// Properties of the whole preconditioner, through the public calls.
#include <gtest/gtest.h>

#include <Tpetra_Core.hpp>
#include <cmath>
#include <numeric>

#include "Distributed.hpp"

namespace RegionMG::Test {
namespace {

const char* const smoothers[] = {
    "",
    "smoother: type=RELAXATION; relaxation: type=Jacobi",
    "smoother: type=RELAXATION; relaxation: type=l1-Jacobi",
    "smoother: type=RELAXATION; relaxation: sweeps=2",
    "smoother: type=RELAXATION; relaxation: damping factor=0.8",
    "relaxation: type=Symmetric Gauss-Seidel",
    "smoother: type=CHEBYSHEV; chebyshev: degree=3",
    "region 0/smoother: type=CHEBYSHEV",
    "smoother: type=LINE",
    "smoother: type=LINE; line: axis=y; relaxation: sweeps=2; structured: interpolation=line",
    "smoother: type=LINE; relaxation: type=Jacobi; relaxation: damping factor=0.6",
    "smoother: type=ILU; multigrid algorithm=sa",
    "region 1/smoother: type=LINE; region 0/smoother: type=ILU; region 0/ilu: mask=27-point"};

Model withMatrix(Model model, const Coefficients& coefficients = {}, int equations = 1) {
  model.equations = equations;
  fillMatrix(model, coefficients, 1);
  return model;
}

int iterationsOf(const Model& model, const std::string& parameters = "") {
  const Distributed problem(model);
  return problem.iterations(*problem.precondition(parameters));
}

TEST(Cycle, IsSymmetricAndPositiveForSuchAMatrix) {
  const char* const cycles[] = {"auto", "V", "W", "F", "auto"};
  for (unsigned seed = 0; seed < 117; ++seed) {
    std::string description;
    const Distributed problem(randomModel(seed, true, description), randomDistribution(seed));
    const std::string parameters = std::string(smoothers[seed % std::size(smoothers)]) +
                                   "; coarse: max size=6; cycle type=" + cycles[seed % 5] +
                                   (seed % 7 == 0 ? "; precision=full" : "");
    SCOPED_TRACE(description);
    SCOPED_TRACE(parameters);
    const Preconditioner M = problem.precondition(parameters);

    const Vector x = randomVector(problem.model.size(), 1);
    const Vector y = randomVector(problem.model.size(), 2);
    const Vector Mx = problem.apply(*M, x);
    const Vector My = problem.apply(*M, y);
    EXPECT_GT(M->summary().levels.size(), 1U);
    EXPECT_GT(dot(x, Mx), 0);
    EXPECT_NEAR(dot(y, Mx), dot(x, My), 1e-9 * std::sqrt(dot(x, Mx) * dot(y, My)));
    EXPECT_LT(problem.iterations(*M), 100);
  }
}

TEST(Cycle, ConvergesAloneOnMatricesThatAreNotSymmetric) {
  for (unsigned seed = 0; seed < 3; ++seed) {
    const Distributed problem(
        withMatrix(tJunction({21, 17, 9}, 8, 7), {1 + static_cast<int>(seed), 2, 0.2, 0.05}));
    const Vector norms = problem.history(*problem.precondition(), 10);
    EXPECT_LT(norms[9], 1e-3 * norms[0]);
  }
}

TEST(Cycle, OneLevelIsADirectSolve) {
  // The larger one is past the size that gets a dense inverse.
  for (const int side : {5, 9}) {
    const Distributed problem(withMatrix(lattice({side, side, side}), {2, 100, 0.5}),
                              {Spread::RoundRobin});
    const Vector x = randomVector(problem.model.size(), 1);
    const Preconditioner M = problem.precondition("max levels=1; precision=full");
    EXPECT_LT(distance(problem.apply(*M, problem.model.times(x)), x), 1e-9);
  }
}

TEST(Cycle, RegionsGiveTheJacobiHistoryOfOneBox) {
  for (const int equations : {1, 2})
    for (const char* interpolation : {"operator", "linear", "constant"}) {
      const std::string parameters =
          std::string("smoother: type=RELAXATION; relaxation: type=Jacobi; precision=full;") +
          "structured: algorithm=StructMG; max levels=4; coarse: max size=1;" +
          "structured: interpolation=" + interpolation;
      Model model = withMatrix(lattice({33, 33, 1}), {2, 100}, equations);
      const Distributed one(model);
      cutIntoRegions(model, {{{16}, {8, 24}, {}}});
      const Distributed six(model, {Spread::Scattered});
      const Vector expected = one.history(*one.precondition(parameters), 6);
      const Vector found = six.history(*six.precondition(parameters), 6);
      for (std::size_t k = 0; k < found.size(); ++k) EXPECT_NEAR(found[k] / expected[k], 1, 1e-9);
    }
}

TEST(Cycle, EverySmootherAndPrecisionConverges) {
  const Distributed problem(withMatrix(aroundAnEdge(5, 12, 10)));
  for (const char* smoother : smoothers)
    for (const char* precision : {"mixed", "single"})
      EXPECT_LE(problem.iterations(
                    *problem.precondition(std::string(smoother) + "; precision=" + precision)),
                24)
          << smoother << ", " << precision;
}

TEST(Cycle, SeamsCostFewIterations) {
  Random random(5);
  const Model whole = withMatrix(lattice({30, 27, 22}));
  const int alone = iterationsOf(whole);
  EXPECT_LE(alone, 10);
  Model regions = whole;
  cutIntoRegions(regions, {{{9, 20}, {9, 17}, {7, 14}}});
  turnBoxes(regions, random);
  EXPECT_LE(iterationsOf(regions), alone + 2);
  regions.boxes[2].unstructured = regions.boxes[13].unstructured = true;
  EXPECT_LE(iterationsOf(regions), alone + 4);
  EXPECT_LE(iterationsOf(withMatrix(tJunction({30, 27, 22}, 13, 11))), alone + 2);
  EXPECT_LE(iterationsOf(withMatrix(lShape({30, 27, 22}, 13, 11))), alone + 2);
  EXPECT_LE(iterationsOf(whole, "structured: algorithm=none"), 15);
}

TEST(Cycle, StretchedCellsAreCoarsenedAlongTheirStrongAxis) {
  const int even = iterationsOf(withMatrix(lattice({64, 64, 1})));
  for (int axis = 0; axis < 2; ++axis) {
    Coefficients stretched;
    stretched.axisWeight[axis] = 144;
    Model model = withMatrix(lattice({64, 64, 1}), stretched);
    cutIntoRegions(model, {{{31}, {33}, {}}});
    EXPECT_LE(iterationsOf(model), even + 3);
    EXPECT_LE(iterationsOf(model, "smoother: type=RELAXATION"), even + 5);
    EXPECT_GT(iterationsOf(model, "structured: algorithm=StructMG; smoother: type=RELAXATION"),
              2 * even);
  }
}

TEST(Cycle, BlockSmoothingSolvesStiffCouplingWithinNodes) {
  for (const int equations : {2, 3, 6}) {
    Model model = withMatrix(tJunction({25, 22, 1}, 11, 9), {}, equations);
    for (int row = 0; row < model.size(); ++row)
      if (row % equations > 0) model.link(row - 1, row, 1e4);
    const std::string linear = "structured: interpolation=linear";
    EXPECT_LE(iterationsOf(model, linear), 13) << equations;
    EXPECT_GT(iterationsOf(model, linear + "; relaxation: type=Jacobi"), 30) << equations;
  }
}

TEST(Cycle, SignAndUnitsDoNotMatter) {
  const Model model = withMatrix(tJunction({20, 18, 9}, 9, 7), {1, 100});
  for (const char* precision : {"precision=mixed", "precision=single"}) {
    const int usual = iterationsOf(model, precision);
    for (const double factor : {-1.0, 1e-40, 1e40}) {
      Model scaled = model;
      for (auto& row : scaled.rows)
        for (auto& entry : row) entry.second *= factor;
      EXPECT_NEAR(iterationsOf(scaled, precision), usual, factor == -1 ? 0 : 1) << factor;
    }
  }
}

TEST(Cycle, RowsTooUnequalForFloatsGetFullPrecision) {
  Model model = withMatrix(lattice({30, 30, 1}));
  model.rows[0][0] = 1e45;
  EXPECT_EQ(Distributed(model).precondition()->summary().precision, "full");
}

TEST(Cycle, SingularSystemsNeedNoFlag) {
  Coefficients neumann;
  neumann.shift = 0;
  for (const Index3& extent : {Index3{33, 33, 1}, Index3{3, 4, 8}, Index3{17, 12, 14}})
    for (const char* parameters :
         {"coarse: max size=20", "structured: algorithm=none", "precision=single"})
      EXPECT_LE(iterationsOf(withMatrix(lattice(extent), neumann), parameters), 14) << parameters;
}

// Constant coefficients would cancel exactly, and hide the rounding in the last node of a pocket.
TEST(Cycle, SmallFloatingPocketsDoNoHarm) {
  constexpr int side = 60;
  Random random(1);
  for (const int equations : {1, 2}) {
    Model model = lattice({side, side, 1});
    model.equations = equations;
    model.rows.resize(model.size());
    const auto pocketOf = [](int i, int j) { return i < side / 2 ? -1 : i / 5 * side + j / 5; };
    forEachIndex({side, side, equations}, [&](const Index3& at) {
      const int row = (at[1] * side + at[0]) * equations + at[2];
      const int pocket = pocketOf(at[0], at[1]);
      if (at[0] + 1 < side && pocketOf(at[0] + 1, at[1]) == pocket)
        model.link(row, row + equations, between(random, 500, 2000) / 999.0);
      if (at[1] + 1 < side && pocketOf(at[0], at[1] + 1) == pocket)
        model.link(row, row + side * equations, between(random, 500, 2000) / 999.0);
    });
    for (const char* parameters : {"", "precision=full", "structured: algorithm=none"})
      EXPECT_LE(iterationsOf(model, std::string("coarse: max size=10;") + parameters), 25)
          << parameters;
  }
}

TEST(Cycle, GradedCellsTakeFewIterations) {
  constexpr int side = 48;
  Model model = lattice({side, side, 1});
  model.rows.resize(model.size());
  forEachIndex({side, side, 1}, [&](const Index3& at) {
    const int row = at[1] * side + at[0];
    const double aspect = std::pow(1.1, at[1] - at[0]);
    if (at[0] + 1 < side) model.link(row, row + 1, aspect);
    if (at[1] + 1 < side) model.link(row, row + side, 1 / aspect);
    if (at[0] == 0) model.rows[row][row] += aspect;
  });
  EXPECT_LE(iterationsOf(model), 10);
}

// The flat box's last line ends the storage, or is followed by a far smaller box.
TEST(Cycle, AFlatBoxWorksBesideSolidOnes) {
  Model model = lattice({150, 9, 1});
  for (int small = 0; small < 2; ++small) {
    ModelBox cube = lattice({3, 3, 3}).boxes[0];
    cube.region = small + 1;
    for (int& node : cube.nodes) node += model.nodes;
    model.nodes += 27;
    model.boxes.insert(small == 0 ? model.boxes.begin() : model.boxes.end(), cube);
    const Distributed problem(withMatrix(model, {3, 10}));
    const Vector x = randomVector(model.size(), 1);
    EXPECT_LT(distance(problem.apply(*problem.precondition("max levels=1; precision=full"),
                                     problem.model.times(x)),
                       x),
              1e-8);
    EXPECT_LE(problem.iterations(*problem.precondition()), 12);
  }
}

TEST(Cycle, ThinAndTrivialProblemsAreSolved) {
  for (const Index3& extent : {Index3{1, 1, 500}, Index3{32, 1, 32}, Index3{61, 37, 5},
                               Index3{2, 2, 300}, Index3{1, 1, 1}})
    EXPECT_LE(iterationsOf(withMatrix(lattice(extent))), 13);
  Coefficients diagonal;
  diagonal.axesAtOnce = 0;
  EXPECT_LE(iterationsOf(withMatrix(lattice({200, 200, 1}), diagonal)), 2);
}

TEST(Cycle, GridDimensionsWorkInAnyDistribution) {
  Model model = withMatrix(lattice({19, 14, 23}), {}, 2);
  const int described = iterationsOf(model);
  model.boxes.clear();
  for (unsigned seed = 0; seed < 8; ++seed) {
    const Distributed problem(model, randomDistribution(seed));
    const Preconditioner M = problem.precondition("grid: dimensions=19x14x23");
    EXPECT_EQ(M->summary().structuredFraction, 1);
    EXPECT_EQ(M->summary().regions, 1);
    EXPECT_LE(problem.iterations(*M), described + 2);
  }
}

TEST(Cycle, SmallAlgebraicLevelsMoveOntoOneRank) {
  const Distributed problem(withMatrix(lattice({60, 60, 1})));
  const std::string algebraic = "structured: algorithm=none; coarse: max size=20";
  EXPECT_EQ(problem.precondition(algebraic)->summary().levels[1].ranks, 1);
  EXPECT_EQ(
      problem.precondition(algebraic + "; repartition: enable=false")->summary().levels[1].ranks,
      problem.map->getComm()->getSize());
}

TEST(Cycle, Ifpack2SmoothsAnyLevel) {
  const Distributed problem(withMatrix(tJunction({30, 28, 1}, 14, 12)));
  for (const char* parameters :
       {"smoother: type=RILUK", "smoother: type=ILUT; structured: algorithm=none",
        "level 1/smoother: type=ILU; level 1/smoother: params/fact: iluk level-of-fill=1",
        "region 1/smoother: type=RILUK; cycle type=W; structured: max levels=1"}) {
    const Preconditioner M =
        problem.precondition(std::string(parameters) + "; coarse: max size=20");
    EXPECT_NE(M->summary().levels[1].smoother.find("Ifpack2"), std::string::npos);
    const Vector norms = problem.history(*M, 12);
    EXPECT_LT(norms[11], 1e-2 * norms[0]) << parameters;
  }
}

TEST(Cycle, TwoHalvesOfTheWorldWorkAtOnce) {
  const auto world = Tpetra::getDefaultComm();
  const int half = world->getRank() % 2;
  Distribution distribution;
  distribution.comm = world->split(half, 0);
  const Distributed problem(withMatrix(aroundAnEdge(3 + 2 * half, 15, 1)), distribution);
  EXPECT_LE(problem.iterations(*problem.precondition()), 12);
}

}  // namespace
}  // namespace RegionMG::Test
