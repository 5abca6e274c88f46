// The short cuts for coefficients that repeat from line to line, or vary slowly.
#include <gmock/gmock.h>

#include <Tpetra_Core.hpp>
#include <cmath>

#include "GalerkinOracle.hpp"
#include "Variants.hpp"

namespace RegionMG::Test {
namespace {

using testing::HasSubstr;

double one(const Index3& /*cell*/, int /*axis*/) { return 1; }

double wave(const Index3& cell, int axis) {
  return std::exp(std::sin(0.2 * cell[0] + 0.15 * cell[1]) * std::cos(0.17 * cell[2] + axis));
}

/// Constant in blocks of a random size, which may span an axis.
Model blocky(unsigned seed) {
  Random random(seed);
  const bool solid = seed % 3 != 0;
  const Index3 extent = {between(random, 7, 17), between(random, 14, solid ? 20 : 60),
                         solid ? between(random, 3, 13) : 1};
  const Index3 block = {between(random, 2, 9), between(random, 9, 30), between(random, 5, 20)};
  Model model = diffusion(
      extent,
      [&](const Index3& cell, int axis) {
        const int index = cell[0] / block[0] + 3 * (cell[1] / block[1]) + 7 * (cell[2] / block[2]);
        return std::pow(10, std::sin(index + 0.3 * axis));
      },
      seed % 5 == 1 ? 2 : 1);
  if (seed % 7 == 2)
    for (int row = 1; row < model.size(); ++row)
      if (model.rows[row].count(row - 1) != 0) model.rows[row][row - 1] *= 0.7;
  if (seed % 4 == 1) cutIntoRegions(model, {{{3}, {}, {}}});
  if (seed % 4 == 2) cutIntoPieces(model, random, 0);
  return model;
}

/// Adds to each diagonal entry a different share of it, up to the given one.
Model perturbed(Model model, double share) {
  const Vector noise = randomVector(model.size(), 1);
  for (int row = 0; row < model.size(); ++row)
    model.rows[row][row] *= 1 + share * std::abs(noise[row]);
  return model;
}

bool hasRepeats(const RegionMatrix& A) { return A.comm().any(!A.stencil().repeats().empty()); }

bool hasRepeats(const Model& model, Precision precision) {
  return hasRepeats(*Converted(Distributed(model), precision).finest.matrix);
}

/// Checks two levels against Tpetra, and returns how the first was coarsened.
std::string checkedCoarsening(const Model& model, Precision precision,
                              const std::string& settings) {
  const Distributed problem(model);
  Converted converted(problem, precision);
  std::unique_ptr<RegionMatrix> fine = std::move(converted.finest.matrix);
  const SeamGraph seams(converted.comm, fine->grid(), fine->skeleton());
  Coarsener coarsener(seams, {});
  std::string method;
  for (int level = 0; level < 2 && fine; ++level) {
    CoarseLevel next =
        coarsenWithoutLines(coarsener, *fine, level, parseSettings(problem.parameters(settings)));
    if (next.matrix) expectGalerkin(*fine, next, precision == Precision::Full ? 1e-11 : 1e-6, true);
    if (level == 0) method = next.method;
    fine = std::move(next.matrix);
  }
  return method;
}

std::string firstCoarsening(const Model& model) {
  return Distributed(model).precondition("coarse: max size=50")->summary().levels[0].coarsening;
}

TEST(RepeatedLines, GiveTheCycleOfAMatrixWhoseLinesAllDiffer) {
  const std::string line = "smoother: type=LINE; smoother: params/line: axis=";
  const std::array<std::string, 5> smoothers = {"smoother: type=RELAXATION", "smoother: type=ILU",
                                                line + "x", line + "y", "precision=full"};
  int repeating = 0;
  for (unsigned seed = 0; seed < 30; ++seed) {
    const Model model = blocky(seed);
    const Model unlike = perturbed(model, 1e-9);
    repeating += hasRepeats(model, Precision::Mixed) ? 1 : 0;
    // A seam's secondary copies hold no diagonal of their own.
    if (Tpetra::getDefaultComm()->getSize() == 1 && model.boxes.size() == 1) {
      ASSERT_FALSE(hasRepeats(unlike, Precision::Mixed));
    }
    const Vector b = randomVector(model.size(), seed);
    const auto cycleOf = [&](const Model& matrix) {
      const Distributed problem(matrix);
      // Named weights keep the boxes. Algebraic levels would break ties differently.
      const std::string settings =
          text("max levels=3; coarse: max size=20; structured: interpolation=",
               seed % 8 < 6 ? "operator; " : "line; ", smoothers[seed / 2 % smoothers.size()]);
      return problem.apply(*problem.precondition(settings), b);
    };
    EXPECT_LT(distance(cycleOf(model), cycleOf(unlike)), 1e-4) << seed;
  }
  EXPECT_GE(repeating, 25);
}

TEST(RepeatedLines, GiveTpetrasProducts) {
  const std::array<const char*, 3> variants = {"", "structured: interpolation=linear",
                                               "structured: algorithm=SSAMG"};
  for (unsigned seed = 0; seed < 10; ++seed) {
    SCOPED_TRACE(seed);
    const Distributed problem(blocky(seed));
    const Vector x = randomVector(problem.model.size(), seed);
    EXPECT_LT(
        distance(Converted(problem, Precision::Full).times(problem, x), problem.model.times(x)),
        1e-14);
    checkedCoarsening(problem.model, seed % 2 == 0 ? Precision::Full : Precision::Mixed,
                      variants[seed / 2 % variants.size()]);
  }
}

TEST(RepeatedLines, IgnoreTheNoiseOfAssemblyOnlyWhereTheEntriesAreRoundedAnyway) {
  const Model noisy =
      perturbed(diffusion({9, 12, 10}, [](const Index3&, int) { return 0.1; }), 1e-14);
  EXPECT_TRUE(hasRepeats(noisy, Precision::Mixed));
  EXPECT_FALSE(hasRepeats(noisy, Precision::Full));
}

TEST(RepeatedLines, AreToldApartUnderAPenaltyOnTheDiagonal) {
  const Index3 extent = {9, 14, 10};
  Model model = diffusion(
      extent, [](const Index3& cell, int /*axis*/) { return cell[2] < 2 ? 1 + cell[1] : 1; });
  Vector x = randomVector(model.size(), 3);
  for (int j = 0; j < extent[1]; ++j)
    for (int i = 0; i < extent[0]; ++i) {
      const int row = model.boxes[0].at({i, j, 0});
      model.rows[row][row] = 1e20;
      x[row] = 0;
    }
  const Distributed problem(model);
  EXPECT_LT(distance(Converted(problem, Precision::Mixed).times(problem, x), model.times(x)), 1e-6);
}

TEST(SlowCoefficients, GetLinearWeightsThatGiveTpetrasProducts) {
  for (unsigned seed = 0; seed < 16; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    // The first ones have lines that the product takes in several stretches.
    const Index3 extent = seed < 2 ? Index3{between(random, 290, 300), 4, 1}
                                   : Index3{between(random, 5, 25), between(random, 5, 10),
                                            seed % 3 == 0 ? 1 : between(random, 2, 7)};
    Model model = diffusion(extent, seed % 5 == 4 ? one : wave);
    if (seed % 4 == 1) cutIntoRegions(model, {{{2}, {}, {}}});
    if (seed % 4 == 2) cutIntoRegions(model, {{{3}, {2}, {}}});
    if (seed % 8 == 3) model.link(1, model.nodes - 2, 0.01);
    turnBoxes(model, random);
    EXPECT_THAT(checkedCoarsening(model, seed % 3 == 1 ? Precision::Mixed : Precision::Full, ""),
                HasSubstr("(linear"));
  }
}

TEST(SlowCoefficients, ConvergeAsWithOperatorWeights) {
  for (const Index3& extent : {Index3{24, 21, 18}, Index3{80, 63, 1}}) {
    const Distributed problem(diffusion(extent, wave));
    const std::string small = "coarse: max size=50; ";
    EXPECT_LE(
        problem.iterations(*problem.precondition(small)),
        problem.iterations(*problem.precondition(small + "structured: interpolation=operator")) +
            1);
  }
}

TEST(SlowCoefficients, AreNotAssumedIfOneRowDiffers) {
  const Index3 extent = {20, 18, 16};
  EXPECT_THAT(firstCoarsening(diffusion(extent, one)), HasSubstr("(linear"));
  for (const Index3& odd : {Index3{7, 9, 5}, Index3{0, 3, 3}, Index3{19, 17, 15}}) {
    for (int along = 0; along < 3; ++along)
      EXPECT_THAT(firstCoarsening(diffusion(extent,
                                            [&](const Index3& cell, int axis) {
                                              return cell == odd && axis == along ? 0.01 : 1;
                                            })),
                  HasSubstr("(operator"));
    Model pinned = diffusion(extent, one);
    const int row = pinned.boxes[0].at(odd);
    pinned.rows[row][row] += 100;
    EXPECT_THAT(firstCoarsening(pinned), HasSubstr("(operator"));
  }
}

TEST(SlowCoefficients, AreNotAssumedIfARowOfTwoLayersIsPinned) {
  Model model = diffusion({30, 28, 2}, one);
  EXPECT_THAT(firstCoarsening(model), HasSubstr("(linear"));
  const int row = model.boxes[0].at({11, 9, 1});
  model.rows[row][row] += 100;
  EXPECT_THAT(firstCoarsening(model), HasSubstr("(operator"));
}

}  // namespace
}  // namespace RegionMG::Test
