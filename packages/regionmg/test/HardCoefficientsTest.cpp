// What default parameters make of anisotropic, layered and coupled problems.
#include <gmock/gmock.h>

#include <cmath>

#include "Variants.hpp"

namespace RegionMG::Test {
namespace {

using testing::Contains;
using testing::HasSubstr;

double noise(int seed) {
  Random random(seed);
  return between(random, 0, 1000) / 1000.0;
}

/// The iterations on one box, after checking that cuts add few, or leave few.
int iterationsHoweverCut(Model model, const std::array<std::vector<int>, 3>& cuts,
                         const std::string& parameters = "") {
  const Distributed whole(model);
  const int iterations = whole.iterations(*whole.precondition(parameters));
  Random random(1);
  Model pieces = model;
  cutIntoPieces(pieces, random, 0);
  cutIntoRegions(model, cuts);
  turnBoxes(model, random);
  for (const Model& cut : {pieces, model}) {
    const Distributed problem(cut);

    EXPECT_LE(problem.iterations(*problem.precondition(parameters)),
              std::max(12, iterations + iterations / 2));
  }
  return iterations;
}

TEST(HardCoefficients, AnisotropyThatVariesAlongItsAxisGetsLines) {
  for (int strong = 0; strong < 3; ++strong) {
    const Model model = diffusion({26, 25, 24}, [&](const Index3& cell, int axis) {
      return axis == strong ? std::pow(1e4, 1 - cell[axis] / 25.0) : 1;
    });
    EXPECT_LE(iterationsHoweverCut(model, {{{8, 16}, {12}, {8, 16}}}), 9) << strong;
    const Summary summary = Distributed(model).precondition()->summary();
    EXPECT_THAT(summary.levels[0].smoother, HasSubstr(std::string(1, "xyz"[strong]) + "-line"));
    EXPECT_THAT(summary.notes, Contains(HasSubstr("Lines are solved")));
    EXPECT_LT(summary.gridComplexity, 1.2);
  }
}

TEST(HardCoefficients, AWideStencilWithManySeamsGetsNoLinesForMildAnisotropy) {
  Model model =
      diffusion({20, 20, 20}, [](const Index3& /*cell*/, int axis) { return axis == 2 ? 10 : 1; });
  forEachIndex({19, 19, 20}, [&](const Index3& at) {
    model.link(model.boxes[0].at(at), model.boxes[0].at({at[0] + 1, at[1] + 1, at[2]}), 0.01);
  });
  EXPECT_THAT(Distributed(model).precondition()->summary().levels[0].smoother, HasSubstr("line"));
  cutIntoRegions(model, {{{6, 12}, {6, 12}, {}}});
  const Distributed problem(model);
  const Preconditioner M = problem.precondition();
  EXPECT_EQ(M->summary().levels[0].smoother, "Gauss-Seidel x1");
  EXPECT_THAT(M->summary().notes, Contains(HasSubstr("would not pay")));
  EXPECT_LE(problem.iterations(*M), 22);
}

TEST(HardCoefficients, RoughLayersGetLineInterpolation) {
  for (int strong = 0; strong < 3; ++strong) {
    const Model model = diffusion({24, 25, 26}, [&](const Index3& cell, int axis) {
      const int patch =
          cell[strong] + 100 * (cell[(strong + 1) % 3] / 4) + 10000 * (cell[(strong + 2) % 3] / 5);
      return std::pow(1e3, noise(patch)) *
             (axis == strong ? std::pow(1e6, noise(-patch) - 0.5) : 1);
    });
    const int iterations = iterationsHoweverCut(model, {{{8, 16}, {12}, {8, 16}}});
    EXPECT_LE(iterations, 16) << strong;
    const Distributed problem(model);
    EXPECT_THAT(problem.precondition()->summary().levels[0].coarsening, HasSubstr("line"));
    EXPECT_GT(problem.iterations(*problem.precondition(
                  "smoother: type=RELAXATION; structured: algorithm=StructMG")),
              2 * iterations);
  }
}

TEST(HardCoefficients, PeriodicLinesAreSolvedAsRings) {
  const Index3 extent = {20, 18, 24};
  for (const int around : {2, 0}) {
    Model model = lattice(extent);
    fillMatrix(model, {1, 1, 0, 1e-2, 0, {1, 1, 1e5}}, 1);
    forEachIndex(extent, [&](Index3 at) {
      const int first = model.boxes[0].at(at);
      if (std::exchange(at[around], extent[around] - 1) == 0)
        model.link(first, model.boxes[0].at(at), around == 2 ? 1e5 : 1);
    });
    EXPECT_LE(iterationsHoweverCut(model, {{{8}, {}, {5, 11, 17}}}), 9) << around;
  }
}

TEST(HardCoefficients, LinesWithoutADirichletConditionDoNoHarm) {
  for (const Index3& extent : {Index3{600, 1, 1}, Index3{300, 6, 1}}) {
    Model model = lattice(extent);
    fillMatrix(model, {1, 10, 0, 0, 0, {1, 0, 0}}, 1);
    cutIntoRegions(model, {{{100, 170}, {}, {}}});
    const Distributed problem(model);
    EXPECT_LE(problem.iterations(*problem.precondition()), 4);
  }
}

TEST(HardCoefficients, AStrongDirectionAcrossTheAxesGetsIlu) {
  Model model = diffusion({60, 60, 1}, [](const Index3& /*cell*/, int /*axis*/) { return 0.01; });
  forEachIndex({59, 59, 1}, [&](const Index3& at) {
    model.link(at[0] + 60 * at[1], at[0] + 1 + 60 * (at[1] + 1), 1);
  });
  const Distributed problem(model);
  const Preconditioner M = problem.precondition();
  EXPECT_THAT(M->summary().levels[0].smoother, HasSubstr("ILU"));
  EXPECT_LT(problem.iterations(*M),
            problem.iterations(*problem.precondition("smoother: type=RELAXATION")));
}

TEST(HardCoefficients, DisorderGoesAlgebraicAtOnce) {
  const auto wild = [](double contrast) {
    return diffusion({20, 20, 20}, [=](const Index3& cell, int /*axis*/) {
      return std::pow(contrast, noise(cell[0] + 20 * cell[1] + 400 * cell[2]));
    });
  };
  const Distributed problem(wild(1e8));
  const Preconditioner M = problem.precondition();
  EXPECT_EQ(M->summary().levels[1].boxes, 0);
  EXPECT_THAT(M->summary().notes, Contains(HasSubstr("no regular grid")));
  EXPECT_LT(3 * problem.iterations(*M),
            problem.iterations(*problem.precondition("structured: algorithm=StructMG")));
  EXPECT_GT(Distributed(wild(1e2)).precondition()->summary().levels[1].boxes, 0);
}

TEST(HardCoefficients, EquationsThatExchangeShareTheirWeights) {
  for (const double stretch : {1.0, 1e3}) {
    Model model = diffusion(
        {20, 19, 18}, [&](const Index3& /*cell*/, int axis) { return axis == 1 ? stretch : 1; }, 3);
    for (int row = 0; row < model.size(); ++row)
      if (row % 3 > 0) model.link(row - 1, row, std::pow(1e6, noise(row / 15) - 0.5));
    EXPECT_LE(iterationsHoweverCut(model, {{{8}, {8}, {}}}), 10) << stretch;
  }
}

TEST(HardCoefficients, MatricesThatAreNotSymmetricConvergeWithEveryBoxSmoother) {
  for (const int equations : {1, 2})
    for (const char* parameters : {"", "smoother: type=LINE; structured: interpolation=line",
                                   "smoother: type=LINE; relaxation: type=Jacobi",
                                   "smoother: type=ILU", "structured: interpolation=cell-linear"}) {
      Model model = diffusion(
          {20, 17, 18},
          [](const Index3& cell, int axis) {
            return (1 + noise(cell[0] + 50 * cell[2])) * (axis == 2 ? 300 : 1);
          },
          equations);
      for (int row = 0; row < model.size(); ++row) {
        if (row % equations > 0) model.link(row - 1, row, 1);
        // Upwind convection along each axis.
        for (auto entry = model.rows[row].begin(); entry->first < row - row % equations; ++entry) {
          model.rows[row][row] -= 0.1 * entry->second;
          entry->second *= 1.1;
        }
      }
      cutIntoRegions(model, {{{8}, {}, {5, 11}}});
      const Distributed problem(model);
      const Vector norms = problem.history(*problem.precondition(parameters), 12);
      EXPECT_LT(norms[11], 1e-3 * norms[0]) << parameters << ", " << equations;
    }
}

TEST(HardCoefficients, CellLinearBeatsConstantInterpolation) {
  const Distributed problem(
      diffusion({32, 32, 32}, [](const Index3& /*cell*/, int /*axis*/) { return 1; }));
  const auto rate = [&](const std::string& interpolation) {
    const Vector norms =
        problem.history(*problem.precondition("structured: interpolation=" + interpolation), 9);
    return std::pow(norms[8] / norms[4], 0.25);
  };
  EXPECT_LT(rate("cell-linear"), 0.4);
  EXPECT_GT(rate("constant"), 0.5);
}

}  // namespace
}  // namespace RegionMG::Test
