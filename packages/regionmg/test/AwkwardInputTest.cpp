// Ordinary input that trips multigrid codes. Each kind takes about the iterations of a tidy twin,
// with default parameters, both with its layout and as a bare matrix.
#include <gmock/gmock.h>

#include <Tpetra_Core.hpp>
#include <cmath>

#include "Variants.hpp"

namespace RegionMG::Test {
namespace {

constexpr Coefficients neumann = {1, 1, 0, 0};

bool isSymmetric(const Model& model) {
  const Vector x = randomVector(model.size(), 1);
  const Vector y = randomVector(model.size(), 2);
  return std::abs(dot(x, model.times(y)) / dot(y, model.times(x)) - 1) < 1e-11;
}

/// To 1e-8, on a right-hand side in the range of A; by CG where that is valid.
int iterationsOf(const Distributed& problem, const Operator& M) {
  if (isSymmetric(problem.model)) return problem.iterations(M);
  return solveByGcr(problem, M, problem.model.times(randomVector(problem.model.size(), 1)), 1e-8)
      .iterations;
}

int iterationsOf(const Model& model) {
  const Distributed problem(model);
  return iterationsOf(problem, *problem.precondition());
}

void expectAbout(int twin, const Distributed& problem) {
  const Preconditioner described = problem.precondition();
  EXPECT_GT(described->summary().levels.size(), 1U);
  EXPECT_LE(iterationsOf(problem, *described), twin + 3) << "with the layout";
  EXPECT_LE(iterationsOf(problem, *bare(problem)), twin + 3) << "as a bare matrix";
}

void expectAbout(int twin, const Model& model) { expectAbout(twin, Distributed(model)); }

/// Finite volumes on cells of the given widths, held at the first side.
Model onCells(const Index3& extent, const std::function<double(int axis, int cell)>& width,
              bool perVolume) {
  Model model = lattice(extent);
  model.rows.resize(model.size());
  Vector volumes;
  forEachIndex(extent, [&](const Index3& at) {
    const int row = model.boxes[0].at(at);
    const double volume = volumes.emplace_back(width(0, at[0]) * width(1, at[1]) * width(2, at[2]));
    for (int a = 0; a < 3; ++a) {
      const double own = width(a, at[a]);
      Index3 next = at;
      if (++next[a] < extent[a])
        model.link(row, model.boxes[0].at(next), 2 * volume / own / (own + width(a, next[a])));
      if (a == 0 && at[0] == 0) model.rows[row][row] += 2 * volume / own / own;
    }
  });
  if (perVolume) scaleRows(model, [&](int row) { return 1 / volumes[row]; });
  return model;
}

/// A plane lattice on an odd number of ranks, and a solid one on an even number.
class Awkward : public testing::Test {
 protected:
  /// The masked cells first hold their neighbours at zero, and then let no flux in.
  void expectAboutWithMask(const Where& mask) const {
    Model masked = model;
    fixNodes(masked, mask, 1, true);
    expectAbout(twin, masked);
    for (int row = 0; row < masked.size(); ++row) {
      double sum = 0;
      for (const auto& entry : masked.rows[row]) sum += entry.second;
      if (masked.rows[row].size() > 1) masked.rows[row][row] += Coefficients().shift - sum;
    }
    expectAbout(twin, masked);
  }

  const int axes = Tpetra::getDefaultComm()->getSize() % 2 == 0 ? 3 : 2;
  const Index3 extent = axes == 3 ? Index3{15, 12, 10} : Index3{33, 32, 1};
  Model model = filledLattice(extent);
  const int twin = iterationsOf(model);
};

TEST_F(Awkward, Singular) {
  model = filledLattice(extent, neumann);
  expectAbout(twin, model);
  for (int axis = 0; axis < axes; ++axis) wrapAround(model, axis);
  expectAbout(twin, model);
}

TEST_F(Awkward, MaskedCells) {
  expectAboutWithMask([](const Index3& at) { return at[0] / 4 + at[1] / 2 + at[2] / 3 < 5; });
  expectAboutWithMask([](const Index3& at) { return at[0] == 6 && at[1] > 2; });
}

TEST_F(Awkward, AMaskOnEveryCoarseNode) {
  expectAboutWithMask([](const Index3& at) { return at[0] % 2 + at[1] % 2 + at[2] % 2 == 0; });
}

TEST_F(Awkward, PeriodicAxes) {
  for (int axis = 0; axis < axes; ++axis) {
    SCOPED_TRACE(axis);
    wrapAround(model, axis);
    expectAbout(twin, model);
  }
}

TEST_F(Awkward, GradedCellsWithRowsPerVolumeOrNot) {
  for (const bool perVolume : {false, true}) {
    SCOPED_TRACE(perVolume);
    const auto width = [&](int axis, int cell) { return std::pow(20, 1.0 * cell / extent[axis]); };
    expectAbout(twin, onCells(extent, width, perVolume));
  }
}

TEST_F(Awkward, StretchedCells) {
  for (int axis = 0; axis < axes; ++axis)
    for (const double ratio : {12.0, 1 / 12.0}) {
      SCOPED_TRACE(testing::Message() << "axis " << axis << ", ratio " << ratio);
      const auto width = [&](int along, int) { return along == axis ? ratio : 1; };
      expectAbout(twin, onCells(extent, width, false));
    }
}

TEST_F(Awkward, SignAndUnits) {
  const Distributed usual(model);
  const int found = iterationsOf(usual, *bare(usual));
  for (const double factor : {-1.0, 1e-40, -1e40}) {
    Model scaled = model;
    scaleRows(scaled, [&](int) { return factor; });
    const Distributed problem(scaled);
    const int slack = factor == -1 ? 0 : 1;
    EXPECT_NEAR(iterationsOf(problem, *problem.precondition()), twin, slack) << factor;
    EXPECT_NEAR(iterationsOf(problem, *bare(problem)), found, slack) << factor;
  }
}

// In A x, large rows would hide all others, so the right-hand side is random.
TEST_F(Awkward, DirichletRows) {
  for (const double diagonal : {1.0, 1e8, 1e-6, -1.0})
    for (const bool eliminate : {false, true}) {
      SCOPED_TRACE(testing::Message() << "diagonal " << diagonal << ", eliminated " << eliminate);
      Model held = model;
      fixNodes(held, boundaryOf(extent), diagonal, eliminate);
      Vector b = randomVector(model.size(), 3);
      for (int row = 0; row < held.size(); ++row)
        if (held.rows[row].size() == 1) b[row] *= std::min(diagonal, 1.0);
      const Distributed problem(held);
      for (const Preconditioner& M : {problem.precondition(), bare(problem)})
        EXPECT_LE(solveByGcr(problem, *M, b, 1e-8).iterations, twin + 3);
    }
}

TEST_F(Awkward, ARegionOneCellWideBetweenThickOnes) {
  const ModelBox whole = model.boxes[0];
  const auto slab = [&](int first, int last, int region) {
    return partOf(whole, {first, 0, 0}, {last, extent[1] - 1, extent[2] - 1}, region);
  };
  model.boxes = {slab(0, 7, 0), slab(7, 8, 1), slab(8, extent[0] - 1, 2)};
  expectAbout(twin, model);
  model.boxes = {whole};
  numberByParts(model, {{{7, 8}, {}, {}}});
  const ModelBox moved = model.boxes[0];
  model.boxes = {partOf(moved, {}, {6, extent[1] - 1, extent[2] - 1}, 0),
                 partOf(moved, {7, 0, 0}, {7, extent[1] - 1, extent[2] - 1}, 1),
                 partOf(moved, {8, 0, 0}, {extent[0] - 1, extent[1] - 1, extent[2] - 1}, 2)};
  expectAbout(twin, model);
}

TEST_F(Awkward, UnusualMaps) {
  const auto huge = static_cast<GO>(sizeof(GO) > 4 ? 1LL << 33 : 0);
  for (const Distribution& distribution :
       {Distribution{Spread::Contiguous, 0, 7, 3}, Distribution{Spread::RoundRobin, 1},
        Distribution{Spread::Scattered, 0, huge}, Distribution{Spread::FirstRankEmpty}})
    expectAbout(twin, Distributed(model, distribution));

  Random random(1);
  for (auto& row : model.rows) row.try_emplace(between(random, 0, model.size() - 1), 0.0);
  const Distributed backwards =
      distributedBy(model, [](int node, int ranks) { return node / 50 % ranks; });
  expectAbout(twin, backwards);
  EXPECT_EQ(bare(backwards)->summary().structuredFraction, 1);
}

TEST_F(Awkward, Wells) {
  for (const int first : {0, 40, 100}) addWell(model, {first, first + 180, first + 360, 900});
  expectAbout(twin, model);
}

TEST_F(Awkward, SeveralRightHandSidesOneOfThemZero) {
  const Distributed problem(model);
  const std::vector<Vector> b = {randomVector(model.size(), 1), Vector(model.size()),
                                 randomVector(model.size(), 2)};
  for (const Preconditioner& M : {problem.precondition(), bare(problem)}) {
    MultiVector x(problem.map, b.size());
    M->apply(*problem.scatter(b), x);
    for (int c = 0; c < 3; ++c) EXPECT_EQ(problem.gather(x, c), problem.apply(*M, b[c]));
    EXPECT_EQ(problem.gather(x, 1), b[1]);
  }
}

TEST_F(Awkward, ReuseOfAFoundStructureEqualsAFreshSetup) {
  const Distributed first(model);
  fillMatrix(model, {1, 100}, 2);
  fixNodes(
      model, [](const Index3& at) { return at[0] + at[1] < 6; }, 1, true);
  const Distributed second(model);
  const Vector x = randomVector(model.size(), 1);
  for (const char* smoother : {"auto", "RELAXATION", "CHEBYSHEV", "ILU"}) {
    Teuchos::ParameterList params;
    params.set("smoother: type", smoother);
    const Preconditioner M = CreateTpetraPreconditioner(first.A, params);
    ReuseTpetraPreconditioner(second.A, *M);
    EXPECT_EQ(second.apply(*M, x), second.apply(*CreateTpetraPreconditioner(second.A, params), x))
        << smoother;
  }
}

TEST_F(Awkward, SeveralUnknownsPerNode) {
  for (const int equations : {2, 3}) {
    SCOPED_TRACE(equations);
    expectAbout(twin, filledLattice(extent, {}, equations));
  }
  expectAbout(twin, filledLattice(extent, neumann, 2));
}

TEST_F(Awkward, TwoHalvesOfTheWorldAtOnce) {
  const auto world = Tpetra::getDefaultComm();
  const int half = world->getRank() % 2;
  Distribution distribution;
  distribution.comm = world->split(half, 0);
  if (half == 0) numberByParts(model, {{{8}, {6}, {}}});
  expectAbout(twin, Distributed(model, distribution));
}

TEST(AwkwardShapes, ThinEvenOddAndPrimeExtents) {
  const int twin = iterationsOf(filledLattice({17, 17, 9}));
  for (const Index3& extent : {Index3{32, 32, 1}, Index3{1, 1, 500}, Index3{32, 1, 32},
                               Index3{2, 2, 300}, Index3{64, 64, 1}, Index3{61, 37, 5}}) {
    SCOPED_TRACE(testing::PrintToString(extent));
    expectAbout(twin, filledLattice(extent));
  }
  for (const int around : {15, 30}) {
    Model ring = filledLattice({around, 40, 1});
    wrapAround(ring, 0);
    expectAbout(twin, ring);
  }
}

TEST(AwkwardShapes, DisconnectedPiecesSomeSingular) {
  const int twin = iterationsOf(filledLattice({21, 21, 2}));
  Model planes = concatenated(filledLattice({21, 21, 1}, neumann), filledLattice({21, 21, 1}));
  expectAbout(twin, planes);
  planes.boxes = lattice({21, 21, 2}).boxes;
  expectAbout(twin, planes);
  expectAbout(twin, concatenated(concatenated(planes, filledLattice({3, 4, 8}, neumann)),
                                 filledLattice({9, 10, 11}, neumann)));
}

TEST(AwkwardShapes, NothingToCoarsenAndRanksWithoutRows) {
  Model identity = filledLattice({60, 50, 1});
  fixNodes(
      identity, [](const Index3&) { return true; }, 1, true);
  for (const Model& model : {identity, filledLattice({1, 1, 1}), filledLattice({9, 9, 1}),
                             filledLattice({3, 4, 8}, neumann)}) {
    const Distributed problem(model, {Spread::FirstRankEmpty});
    for (const Preconditioner& M : {problem.precondition(), bare(problem)})
      EXPECT_LE(problem.iterations(*M), 2) << model.size();
  }
}

TEST(AwkwardShapes, AFoundLatticeGivesTheJacobiHistoryOfFourRegions) {
  const std::string jacobi =
      "relaxation: type=Jacobi; precision=full; structured: algorithm=StructMG; max levels=3";
  Model model = filledLattice({33, 33, 1}, {2, 10}, 2);
  const Distributed one = distributedBy(model, [](int, int) { return 0; });
  cutIntoRegions(model, {{{16}, {16}, {}}});
  const Distributed four(model);
  const Vector found = one.history(*CreateTpetraPreconditioner(one.A, one.parameters(jacobi)), 6);
  EXPECT_LT(distance(found, four.history(*four.precondition(jacobi), 6)), 1e-9);
}

TEST(BadInput, IsNamedInABareMatrixToo) {
  const auto errorWith = [](const std::function<void(Model&)>& spoil) {
    Model model = filledLattice({9, 8, 7}, {}, 2);
    spoil(model);
    return errorOf([&] { bare(Distributed(model, {Spread::RoundRobin})); });
  };
  using testing::HasSubstr;
  EXPECT_THAT(errorWith([](Model& m) { m.rows[0].clear(); }), HasSubstr("row 0 of the matrix is"));
  EXPECT_THAT(errorWith([](Model& m) { m.rows[77] = {{77, 0.0}}; }), HasSubstr("row 77 "));
  EXPECT_THAT(errorWith([](Model& m) { m.rows[1007][1005] = std::nan(""); }),
              HasSubstr("row 1007 "));
  EXPECT_THAT(errorWith([](Model& m) { scaleRows(m, [](int) { return HUGE_VAL; }); }),
              HasSubstr("has the entry"));
  EXPECT_THAT(errorWith([](Model& m) { m.rows.assign(m.size(), {}); }), HasSubstr("is empty"));
  EXPECT_THAT(errorWith([](Model& m) { m = {}; }), HasSubstr("no rows"));
}

}  // namespace
}  // namespace RegionMG::Test
