// The region format of every level against Tpetra's products.
#include <gtest/gtest.h>

#include "GalerkinOracle.hpp"
#include "RegionMG_GalerkinChains.hpp"

namespace RegionMG::Test {
namespace {

unsigned seeds(unsigned usual) {
  const char* more = std::getenv("REGIONMG_TEST_SEEDS");
  return more != nullptr ? std::stoi(more) : usual;
}

TEST(RegionFormat, StencilsAndUSumToTheMatrix) {
  for (unsigned seed = 0; seed < seeds(90); ++seed) {
    std::string description;
    const Distributed problem(randomModel(seed, seed % 2 == 0, description),
                              randomDistribution(seed));
    SCOPED_TRACE(description);
    const Vector x = randomVector(problem.model.size(), seed);
    const Vector expected = problem.apply(*problem.A, x);
    EXPECT_LT(distance(Converted(problem, Precision::Full).times(problem, x), expected), 1e-14);
    EXPECT_LT(distance(Converted(problem, Precision::Mixed).times(problem, x), expected), 2e-7);
  }
}

TEST(RegionFormat, SinglePrecisionCouplingsKeepEveryRowSum) {
  Model model = tJunction({14, 9, 6}, 5, 4);
  fillMatrix(model, {3, 1e6}, 1);
  const Distributed problem(model);
  const Vector ones(model.size(), 1);
  EXPECT_LT(distance(Converted(problem, Precision::Mixed).times(problem, ones), model.times(ones)),
            1e-5);
}

TEST(RegionFormat, NeighboursNeedNoUAndSymmetryIsFound) {
  Random random(3);
  for (Model model : {lattice({9, 8, 7}), aroundAnEdge(3, 6, 5), aroundAnEdge(5, 7, 1),
                      tJunction({12, 9, 4}, 5, 4), lShape({12, 9, 4}, 5, 4)})
    for (const double skew : {0.0, 0.5}) {
      fillMatrix(model, {3, 10, skew}, 1);
      Model cut = model;
      turnBoxes(cut, random);
      cutIntoPieces(cut, random, 0);
      const Converted converted(Distributed(cut, {Spread::RoundRobin}), Precision::Mixed);
      EXPECT_EQ(converted.finest.matrix->sparse(), nullptr);
      EXPECT_EQ(converted.finest.matrix->boxRows(), model.size());
      EXPECT_EQ(converted.finest.matrix->stencil().format().symmetric, skew == 0);
    }
}

TEST(RegionFormat, GalerkinProductEqualsTpetrasRap) {
  const char* const variants[] = {
      "",
      "structured: algorithm=StructMG",
      "structured: interpolation=linear",
      "structured: algorithm=StructMG; structured: coarsening rate=3",
      "structured: interpolation=constant; structured: coarsening rate=3",
      "region 1/structured: interpolation=constant; region 2/structured: interpolation=linear",
      "structured: algorithm=StructMG; multigrid algorithm=unsmoothed",
      "structured: interpolation=line",
      "region 0/structured: interpolation=line",
      "structured: interpolation=constant",
      "structured: interpolation=star",
      "structured: interpolation=cell-linear; multigrid algorithm=unsmoothed",
      "region 0/structured: interpolation=cell-linear; structured: coarsening rate=3",
      "structured: algorithm=SSAMG",
      "region 0/structured: algorithm=SSAMG; structured: interpolation=linear",
      "structured: algorithm=SSAMG; structured: interpolation=constant",
      "structured: algorithm=SSAMG; multigrid algorithm=classical"};
  int structuredLevels = 0;
  for (unsigned seed = 0; seed < seeds(102); ++seed) {
    std::string description;
    const Distributed problem(randomModel(seed, seed % 2 == 0, description),
                              randomDistribution(seed));
    const bool full = seed % 5 != 0;
    Converted converted(problem, full ? Precision::Full : Precision::Mixed);
    const Settings settings =
        parseSettings(problem.parameters(variants[seed % std::size(variants)]));
    const SeamGraph seams(converted.comm, converted.placement.grid,
                          converted.finest.matrix->skeleton());
    Coarsener coarsener(seams, {});
    std::unique_ptr<RegionMatrix> fine = std::move(converted.finest.matrix);
    for (int level = 0; level < 4 && fine->rows() > 4; ++level) {
      SCOPED_TRACE(description + "; " + variants[seed % std::size(variants)] + "; level " +
                   std::to_string(level));
      CoarseLevel next = coarsenWithoutLines(coarsener, *fine, level, settings);
      if (!next.matrix) break;
      structuredLevels += next.matrix->boxRows() > 0 ? 1 : 0;
      expectGalerkin(*fine, next, full ? 1e-9 : 1e-6,
                     next.method.find("cell-linear") == std::string::npos);
      fine = std::move(next.matrix);
    }
  }
  EXPECT_GT(structuredLevels, 63);
}

// StructMG's Table 2 prints 1208 for the 15-point operator.
/// The fine offsets, along each axis, that a coarse node's basis function covers at rate 2.
struct Support {
  int first;
  int last;
  int axesAtOnce;
};
constexpr Support cell8{0, 1, 3};
constexpr Support cell64{-1, 2, 3};
constexpr Support vertex7{-1, 1, 1};
constexpr Support vertex27{-1, 1, 3};

/// The products R A P that make up one coarse row, and the slots that they reach, by brute force.
struct ChainCount {
  int chains = 0;
  Shape shape = 0;

  constexpr ChainCount(const Support& R, Shape A, const Support& P) {
    const int width = R.last - R.first + 1;
    for (int node = 0; node < width * width * width; ++node) {
      const int u[3] = {R.first + node % width, R.first + node / width % width,
                        R.first + node / (width * width)};
      if (!covers(R, u)) continue;
      for (const int slot : SlotList(A))
        for (int neighbour = 0; neighbour < slotCount; ++neighbour) {
          int v[3] = {};
          for (int axis = 0; axis < 3; ++axis)
            v[axis] = u[axis] + offsetOf(slot, axis) - 2 * offsetOf(neighbour, axis);
          if (!covers(P, v)) continue;
          ++chains;
          shape |= bitOf(neighbour);
        }
    }
  }

 private:
  static constexpr bool covers(const Support& support, const int (&offset)[3]) {
    int moves = 0;
    for (const int along : offset)
      moves += along < support.first || along > support.last ? 4 : along != 0 ? 1 : 0;
    return moves <= support.axesAtOnce;
  }
};

constexpr Shape points15 = points7 | (points27 & ~points19);

/// The products that the Galerkin kernel's tables give for a coarse node with these gaps to its
/// neighbours. The kernel factors them, and does far fewer multiplications.
int chainsInTables(Shape shape, int below, int above) {
  const AxisChains table(below, above);
  int alongAxis[3] = {};  // By the offset of A's entry.
  for (int u = -reachOver(below); u <= reachOver(above); ++u)
    for (int step = -1; step <= 1; ++step)
      for (int d = 0; d < 3; ++d)
        alongAxis[step + 1] += table.first[d] <= u + step && u + step <= table.last[d] ? 1 : 0;
  int chains = 0;
  for (const int slot : SlotList(shape))
    chains += alongAxis[offsetOf(slot, 0) + 1] * alongAxis[offsetOf(slot, 1) + 1] *
              alongAxis[offsetOf(slot, 2) + 1];
  return chains;
}

/// The nonzero products R A P in the row of an inner coarse node, from the transfer's own kernels.
int chainsInTransfer(const RegionMatrix& A, const CoarseLevel& next, Shape shape,
                     const Site& site) {
  const Box& coarse = next.matrix->grid().boxes()[site.box];
  const int center = coarse.position(site.at);
  const auto unitVector = [](const RegionMatrix& matrix, int position) {
    Vector unit(matrix.vectorLength());
    unit[position] = 1;
    return Values(unit, sizeof(double));
  };
  std::vector<int> parents(A.vectorLength());
  for (int slot = 0; slot < slotCount; ++slot) {
    const Values x = A.makeVector();
    next.transfer->prolongAndAdd(unitVector(*next.matrix, center + coarse.shift(slot)), x);
    const Vector column = x.toHost();
    for (std::size_t i = 0; i < column.size(); ++i) parents[i] += column[i] != 0 ? 1 : 0;
  }
  int chains = 0;
  const Values restricted = next.matrix->makeVector();
  A.grid().forEachLive([&](const Site& fine, int position) {
    if (parents[position] == 0) return;
    next.transfer->restrictTo(unitVector(A, position), restricted);
    if (restricted.toHost()[center] == 0) return;
    for (const int slot : SlotList(shape))
      chains += parents[position + A.grid().boxes()[fine.box].shift(slot)];
  });
  return chains;
}

TEST(RegionFormat, ChainCountsAreThePublishedOnes) {
  EXPECT_EQ(chainsInTables(points15, 2, 2), 1237);
  EXPECT_EQ(chainsInTables(points19, 2, 2), 1685);
  EXPECT_EQ(chainsInTables(points27, 2, 2), 2197);
  for (const Shape shape : {points7, points15, points19, points27}) {
    EXPECT_EQ(chainsInTables(shape, 2, 2), ChainCount(vertex27, shape, vertex27).chains);
    EXPECT_EQ(chainsInTables(shape, 1, 1), SlotList(shape).size);
  }
  // The next test compares the other transfers' kernels with these counts.
  EXPECT_EQ(ChainCount(cell8, points7, cell8).chains, 56);
  EXPECT_EQ(ChainCount(cell8, points19, cell64).chains, 1216);
  EXPECT_EQ(ChainCount(cell8, points27, cell64).chains, 1728);
  EXPECT_EQ(ChainCount(vertex7, points7, vertex7).chains, 37);
}

TEST(RegionFormat, EveryTransferHasItsSupportAndCoarseShapeOnEveryOperator) {
  struct Case {
    const char* name;
    Support R;
    Support P;
    int weights;
    double smallest;
  };
  for (const Case& transfer :
       {Case{"constant", cell8, cell8, 8, 1}, Case{"cell-linear", cell8, cell64, 64, 1.0 / 64},
        Case{"star", vertex7, vertex7, 7, 0.5}, Case{"linear", vertex27, vertex27, 27, 0.125}})
    for (const Shape shape : {points7, points15, points19, points27}) {
      SCOPED_TRACE(transfer.name + text(' ', SlotList(shape).size));
      Model model = lattice({9, 9, 9});
      model.rows.resize(model.size());
      forEachIndex({9, 9, 9}, [&](const Index3& at) {
        for (const int slot :
             SlotList(shape & ~earlierPencils & ~bitOf(centerSlot - 1) & ~bitOf(centerSlot))) {
          const Index3 to = {at[0] + offsetOf(slot, 0), at[1] + offsetOf(slot, 1),
                             at[2] + offsetOf(slot, 2)};
          if (std::min(to[0], to[1]) >= 0 && std::max({to[0], to[1], to[2]}) < 9)
            model.link(model.boxes[0].at(at), model.boxes[0].at(to),
                       1 + std::sin(at[0] + 3 * slot) / 2);
        }
      });
      const Distributed problem(model);
      const Converted converted(problem, Precision::Full);
      const RegionMatrix& A = *converted.finest.matrix;
      const SeamGraph seams(converted.comm, A.grid(), A.skeleton());
      Coarsener coarsener(seams, {});
      const CoarseLevel next = coarsenWithoutLines(
          coarsener, A, 0,
          parseSettings(problem.parameters(
              text("structured: algorithm=StructMG; structured: interpolation=", transfer.name))));
      expectGalerkin(A, next, 1e-12, transfer.weights != 64);
      if (A.grid().boxCount() == 0) continue;

      const Site middle{0, {2, 2, 2}};
      const Vector row = next.matrix->stencil().rowsAt({middle});
      const ChainCount expected(transfer.R, shape, transfer.P);
      EXPECT_EQ(row.size() - std::count(row.begin(), row.end(), 0.0),
                SlotList(expected.shape).size);
      EXPECT_EQ(chainsInTransfer(A, next, shape, middle), expected.chains);
      Vector unit(next.matrix->vectorLength());
      unit[next.matrix->grid().positionOf(middle)] = 1;
      const Values x = A.makeVector();
      next.transfer->prolongAndAdd(Values(unit, sizeof(double)), x);
      Vector weights = x.toHost();
      weights.erase(std::remove(weights.begin(), weights.end(), 0.0), weights.end());
      EXPECT_EQ(weights.size(), transfer.weights);
      EXPECT_EQ(*std::min_element(weights.begin(), weights.end()), transfer.smallest);
    }
}

}  // namespace
}  // namespace RegionMG::Test
