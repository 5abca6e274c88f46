// The rules of "auto", on measurements that stand for well-known kinds of problem.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "RegionMG_CyclePolicy.hpp"
#include "RegionMG_RegionPolicy.hpp"
#include "RegionMG_RowPolicy.hpp"
#include "RegionMG_SmootherPolicy.hpp"
#include "RegionMG_SsamgPolicy.hpp"
#include "RegionMG_StructuredPolicy.hpp"

namespace RegionMG::Details {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// The measures of a region whose rows all have these strengths.
RegionMeasures uniform(const Strengths& strength) {
  RegionMeasures region;
  for (int axis = 0; axis < 3; ++axis) {
    const auto [weak, strong] = std::minmax(strength[(axis + 1) % 3], strength[(axis + 2) % 3]);
    region.axes[axis] = {strength[axis] / (strength[0] + strength[1] + strength[2]),
                         dominates(strength, axis) ? 1.0 : 0.0,
                         weak > 0 ? std::log(strong / weak) : 0, strength[axis] == 0 ? 1.0 : 0.0};
  }
  return region;
}

BoxInfo boxWith(const Strengths& coupling, int level) {
  BoxInfo box{0, level, {33, 33, 33}, coupling, Interpolation::Operator, false};
  box.interpolationIsAuto = true;
  return box;
}

TEST(Policy, AJumpIsNeitherGradingNorABoundary) {
  EXPECT_TRUE(hasJump({{{1, 1}, {100, 1}, {1, 1}}}));
  EXPECT_FALSE(hasJump({{{1, 1.3}, {100, 100}, {1, 1}}}));
  EXPECT_FALSE(hasJump({{{0, 1}, {1, 1}, {1, 1}}}));
}

TEST(Policy, ChangingWeightsMatterOnlyAcrossAStrongAxis) {
  const Sides next = {{{1, 3}, {1, 1}, {1, 1}}};
  EXPECT_TRUE(variesAlongLine({2, 2, 200}, {{{1, 1}, {1, 1}, {100, 100}}}, next));
  EXPECT_FALSE(variesAlongLine({4, 2, 200}, {{{1, 3}, {1, 1}, {100, 100}}}, next));
  EXPECT_FALSE(variesAlongLine({2, 2, 3}, {{{1, 1}, {1, 1}, {1.5, 1.5}}}, next));
}

TEST(Policy, ADerivativeBetweenEquationsIsNoExchange) {
  EXPECT_TRUE(isStrongExchange({1, 1, 6}));
  EXPECT_FALSE(isStrongExchange({0, 1, 6}));
  EXPECT_FALSE(isStrongExchange({1e-4, 1e-4, 6}));
}

TEST(Policy, AnAxisThatIsVeryWeakInACornerCountsAsWeak) {
  for (const int weakRows : {1, 20}) {
    MeanCoupling mean;
    for (int row = 0; row < 100; ++row) mean.add({1, 1, row < weakRows ? 1e-3 : 1}, false, -1);
    EXPECT_EQ(chooseBoxCoarsening(boxWith(mean.result(), 0)).choice.coarsen[2], weakRows == 1);
  }
}

TEST(Policy, IsotropyGetsPointsAndFullCoarseningWithoutANote) {
  const RegionChoice region = judgeRegion(uniform({1, 1, 1}));
  EXPECT_EQ(region.smoother, BoxSmoother::Points);
  EXPECT_FALSE(region.disordered || region.keepLineAxis);
  const ExplainedBoxChoice box = chooseBoxCoarsening(boxWith({1, 1, 1}, 0));
  EXPECT_THAT(box.choice.coarsen, ElementsAre(true, true, true));
  EXPECT_THAT(notesFor(region.reason | box.reasons), ElementsAre());
}

TEST(Policy, OneStrongAxisGetsLinesAlongItAndTwoGetPoints) {
  for (int axis = 0; axis < 3; ++axis) {
    Strengths one = {1, 1, 1};
    one[axis] = 100;
    const RegionChoice choice = judgeRegion(uniform(one));
    EXPECT_EQ(choice.smoother, BoxSmoother::Lines);
    EXPECT_EQ(choice.lineAxis, axis);
    EXPECT_THAT(notesFor(choice.reason), ElementsAre(HasSubstr("Lines")));
    Strengths two = {100, 100, 100};
    two[axis] = 1;
    EXPECT_EQ(judgeRegion(uniform(two)).smoother, BoxSmoother::Points);
  }
}

TEST(Policy, LinesThatASeamCutsNeedSymmetry) {
  RegionMeasures region = uniform({1, 1, 100});
  region.axes[2].cut = true;
  EXPECT_EQ(judgeRegion(region).smoother, BoxSmoother::Lines);
  region.symmetric = false;
  EXPECT_EQ(judgeRegion(region).smoother, BoxSmoother::Points);
  EXPECT_EQ(judgeRegion(region).reason, 0U);
}

TEST(Policy, APlaneWhoseStrongAxisChangesKeepsItsLinesAxis) {
  RegionMeasures region = uniform({1, 1, 0});
  region.axes[0].dominant = region.axes[1].dominant = 0.4;
  const RegionChoice choice = judgeRegion(region);
  EXPECT_EQ(choice.smoother, BoxSmoother::Lines);
  EXPECT_TRUE(choice.keepLineAxis);
  EXPECT_FALSE(choice.disordered);
}

TEST(Policy, ObliqueAnisotropyGetsIlu) {
  RegionMeasures region = uniform({9, 1, 1});
  region.oblique = isOblique(0.95) ? 1 : 0;
  EXPECT_EQ(judgeRegion(region).smoother, BoxSmoother::Ilu);
  EXPECT_THAT(notesFor(judgeRegion(region).reason), ElementsAre(HasSubstr("ILU")));
}

TEST(Policy, RandomCoefficientsAreDisorderedUnlessTheyAreLayered) {
  RegionMeasures region = uniform({1, 1, 1});
  region.jumping = 0.9;
  for (RegionMeasures::Axis& axis : region.axes) axis.spread = 3;
  EXPECT_TRUE(judgeRegion(region).disordered);
  region.axes[1].spread = 1.5;
  const RegionChoice rock = judgeRegion(region);
  EXPECT_FALSE(rock.disordered);
  EXPECT_EQ(rock.smoother, BoxSmoother::Lines);
  EXPECT_EQ(rock.lineAxis, 1);
}

TEST(Policy, OnlyHeavyMaskingIsDisorder) {
  RegionMeasures region = uniform({1, 1, 1});
  region.maskedSides = 0.05;
  EXPECT_FALSE(judgeRegion(region).disordered);
  region.maskedSides = 0.4;
  EXPECT_TRUE(judgeRegion(region).disordered);
  EXPECT_TRUE(abandonDisorderedBoxes(1));
  EXPECT_FALSE(abandonDisorderedBoxes(0.01));
}

TEST(Policy, ManySeamsRuleOutLinesOnlyForMildCoefficients) {
  EXPECT_TRUE(keepToPointSmoothing({0, 0, 0.3, true}));
  EXPECT_FALSE(keepToPointSmoothing({0, 0, 0.3, false}));
  EXPECT_FALSE(keepToPointSmoothing({0, 0, 0.01, true}));
  EXPECT_FALSE(keepToPointSmoothing({0, 0.5, 0.3, true}));
  EXPECT_FALSE(keepToPointSmoothing({0.5, 0, 0.3, true}));
}

TEST(Policy, AWeakAxisIsReportedExactlyIfItIsKept) {
  for (const int level : {0, 1})
    for (const double coupling : {0.01, 0.2, 0.9}) {
      const ExplainedBoxChoice box = chooseBoxCoarsening(boxWith({1, 1, coupling}, level));
      const bool kept = coupling == 0.01 || (coupling == 0.2 && level > 0);
      EXPECT_THAT(box.choice.coarsen, ElementsAre(true, true, !kept));
      EXPECT_EQ(box.reasons == weakAxis, kept);
    }
  BoxInfo plane = boxWith({1, 1, 0}, 0);
  plane.nodes[2] = 1;
  EXPECT_EQ(chooseBoxCoarsening(plane).reasons, 0U);
}

TEST(Policy, InterpolationIsChosenOnlyIfItIsLeftOpen) {
  BoxInfo box = boxWith({1, 1, 1}, 0);
  box.variesSlowly = true;
  EXPECT_EQ(chooseBoxCoarsening(box).choice.interpolation, Interpolation::Linear);
  EXPECT_EQ(chooseBoxCoarsening(box).reasons, slowVariation);
  box.lineAxis = 2;
  box.keepLineAxis = true;
  EXPECT_EQ(chooseBoxCoarsening(box).choice.interpolation, Interpolation::Line);
  EXPECT_EQ(chooseBoxCoarsening(box).reasons, roughAlongLines);
  box.interpolationIsAuto = false;
  EXPECT_EQ(chooseBoxCoarsening(box).choice.interpolation, Interpolation::Operator);
  EXPECT_EQ(chooseBoxCoarsening(box).reasons, 0U);
}

TEST(Policy, SemicoarseningIsNeitherSlowNorStalled) {
  EXPECT_FALSE(coarsensTooSlowly(17.0 / 33));
  EXPECT_FALSE(abandonStalledBoxes(2.0 / 3));
  EXPECT_TRUE(coarsensTooSlowly(1));
  EXPECT_TRUE(abandonStalledBoxes(1));
}

TEST(Policy, AFaceIsACoupledSeamAndAWellIsNot) {
  EXPECT_TRUE(areSeamsCoupled(64 * 64 * 64, 2 * 64 * 64, false));
  EXPECT_FALSE(areSeamsCoupled(64 * 64 * 64, 64, false));
  EXPECT_TRUE(areSeamsCoupled(512 * 512, 2 * 512, true));
  EXPECT_FALSE(abandonCoupledBoxes(0));
  EXPECT_THAT(abandonCoupledBoxes(5).reason, HasSubstr("coupled seam"));
}

TEST(Policy, SsamgTakesIsotropicAxesInTurnAndRelaxesOncePerRound) {
  SsamgPart part({1, 1, 1});
  for (int level = 0; level < 6; ++level) {
    const SsamgStep step = part.step({true, true, true});
    BoxInfo box = boxWith({}, level);
    box.spacing = step.spacing;
    EXPECT_TRUE(coarsenFinestAxis(box).coarsen[level % 3]);
    EXPECT_EQ(step.maySkipRelaxation, level % 3 != 0);
    EXPECT_FALSE(step.stuck);
    if (level % 3 == 0) {
      EXPECT_DOUBLE_EQ(step.jacobiWeight, 6.0 / 7);  // The optimum for the 7-point Laplacian.
    }
  }
  EXPECT_TRUE(SsamgPart({100, 1, 1}).step({false, true, true}).stuck);
}

TEST(Policy, OnlyHostsSweepAndOnlySymmetricStarsAreOverRelaxed) {
  EXPECT_EQ(chooseSmootherFamily({}), SmootherFamily::GaussSeidel);
  EXPECT_EQ(chooseSmootherFamily({true}), SmootherFamily::Chebyshev);
  EXPECT_EQ(chooseSmootherFamily({false, true}), SmootherFamily::Jacobi);
  EXPECT_EQ(chooseSmootherFamily({true, false, true}), SmootherFamily::SsamgL1Jacobi);
  EXPECT_GT(chooseSweep({true, true}).pointDamping, 1);
  EXPECT_EQ(chooseSweep({true, false}).pointDamping, 1);
  EXPECT_EQ(chooseSweep({false, true}).pointDamping, 1);
}

/// The levels of a deep hierarchy that get a second visit, if each is smaller by a fixed factor.
std::vector<int> revisited(CycleMeasures level, long long shrinking) {
  std::vector<int> depths;
  level.finestRows = level.rowsAbove = level.rows = 1LL << 30;
  for (; level.depth < 9; ++level.depth) {
    level.revisitedAbove = static_cast<int>(depths.size());
    if (chooseEffort(level).secondVisit) depths.push_back(level.depth);
    level.rowsAbove = level.rows;
    level.rows /= shrinking;
  }
  return depths;
}

TEST(Policy, SecondVisitsAreFewCheapAndNeedACause) {
  CycleMeasures level;
  EXPECT_THAT(revisited(level, 8), ElementsAre());
  level.jumps = true;
  EXPECT_THAT(revisited(level, 8), ElementsAre(2, 3, 4));
  EXPECT_THAT(revisited(level, 2), ElementsAre());
  level.lines = true;
  EXPECT_THAT(revisited(level, 4), ElementsAre(2));
}

TEST(Policy, ALargeCoarsestLevelIsFactoredOnlyOnRequest) {
  EXPECT_FALSE(smoothCoarsestLevel(5000, 200, true));
  EXPECT_FALSE(smoothCoarsestLevel(100000, 100000, true));
  EXPECT_THAT(smoothCoarsestLevel(100000, 200, true).reason, HasSubstr("nothing in it"));
  EXPECT_THAT(smoothCoarsestLevel(100000, 200, false).reason, HasSubstr("max levels"));
}

}  // namespace
}  // namespace RegionMG::Details
