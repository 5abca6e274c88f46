// What setup plans for threads and for devices. Without threads, the parts of a box run in turn.
#include <gtest/gtest.h>

#include "Distributed.hpp"
#include "RegionMG_Pipeline.hpp"

namespace RegionMG::Test {
namespace {

class Planning : public testing::Test {
 protected:
  void TearDown() override { Details::target() = usual_; }

 private:
  Details::Target usual_ = Details::target();
};

TEST_F(Planning, SweepsAndSetupGiveTheSameBitsOnAnyNumberOfThreads) {
  // Algebraic levels are cut into a piece for each thread, so this keeps to the boxes.
  const std::string inBoxes = "structured: algorithm=StructMG; ";
  const std::string line = "smoother: type=LINE; smoother: params/line: axis=";
  const std::array<std::string, 6> smoothers = {
      "smoother: type=RELAXATION", "smoother: type=ILU", line + "x", line + "y", line + "z", ""};
  for (unsigned seed = 0; seed < 18; ++seed) {
    Random random(seed);
    Model model =
        lattice({between(random, 17, 36), between(random, 17, 34), between(random, 2, 7)});
    model.equations = seed % 5 == 0 ? 2 : 1;
    if (seed % 4 == 1) cutIntoRegions(model, {{{}, {8}, {}}});
    fillMatrix(model, {1 + static_cast<int>(seed / 6), 100, seed % 7 < 2 ? 0.3 : 0, 1e-3, 2}, seed);
    const Distributed problem(model);
    const Vector b = randomVector(model.size(), seed);
    const auto cycleOn = [&](int threads) {
      Details::target() = {threads, false, 16};
      return problem.apply(*problem.precondition(inBoxes + smoothers[seed % 6]), b);
    };
    const Vector alone = cycleOn(1);
    for (const int threads : {2, 5})
      EXPECT_TRUE(cycleOn(threads) == alone) << seed << ' ' << threads;
  }
}

TEST_F(Planning, ADeviceGetsSmoothersWithoutOrderThatConverge) {
  Details::target().device = true;
  for (unsigned seed = 0; seed < 12; ++seed) {
    std::string description;
    Model model = randomModel(seed, true, description);
    if (seed == 0) {
      model = lattice({12, 12, 12});
      fillMatrix(model, {1, 1, 0, 1e-3, 0, {1, 1, 1000}}, seed);
    }
    const Distributed problem(model, randomDistribution(seed));
    const Preconditioner M = problem.precondition("coarse: max size=30");
    const std::vector<LevelSummary>& levels = M->summary().levels;
    for (std::size_t depth = 0; depth + 1 < levels.size(); ++depth)
      EXPECT_EQ(levels[depth].smoother.substr(0, 9), "Chebyshev") << description;
    EXPECT_LE(problem.iterations(*M), 40) << seed << ' ' << description;
  }
}

}  // namespace
}  // namespace RegionMG::Test
