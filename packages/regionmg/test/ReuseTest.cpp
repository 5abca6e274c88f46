// Reuse that keeps the coarse levels.
#include <gtest/gtest.h>

#include "Distributed.hpp"

namespace RegionMG::Test {
namespace {

const char* const keeping = "coarse: max size=20; reuse: coarse levels=true";

/// Each coupling changes by up to a fiftieth, and the largest entry by less.
Model perturbed(Model model, unsigned seed) {
  Random random(seed);
  for (int row = 0; row < model.size(); ++row)
    for (const auto& [column, value] : std::map<int, double>(model.rows[row]))
      if (column > row && value < 0) model.link(row, column, value * between(random, 0, 20) / 1e3);
  return model;
}

TEST(ReuseOfCoarseLevels, RenewsTheFinestLevelAndStillConverges) {
  int kept = 0;
  for (unsigned seed = 0; seed < 8; ++seed) {
    std::string description;
    const Distributed first(randomModel(seed, true, description), randomDistribution(seed));
    const Distributed second(perturbed(first.model, seed), randomDistribution(seed));
    const Vector x = randomVector(first.model.size(), seed);
    const Preconditioner M = first.precondition(keeping);
    const Vector before = first.apply(*M, x);
    const auto system = M->systemOperator();
    ReuseTpetraPreconditioner(second.A, *M);
    const Preconditioner fresh = second.precondition(keeping);
    EXPECT_LT(distance(second.apply(*system, x), second.model.times(x)), 1e-13) << description;
    EXPECT_GT(distance(second.apply(*M, x), before), 1e-7) << description;
    EXPECT_LE(second.iterations(*M), second.iterations(*fresh) + 2) << description;
    kept += distance(second.apply(*M, x), second.apply(*fresh, x)) > 1e-7 ? 1 : 0;

    ReuseTpetraPreconditioner(first.A, *M);
    EXPECT_LT(distance(first.apply(*M, x), before), 1e-12) << description;
  }
  EXPECT_GE(kept, 4);
}

TEST(ReuseOfCoarseLevels, GivesWayToAFreshSetupWhenTheUnitsChange) {
  Model model = lattice({11, 9, 7});
  fillMatrix(model, {1, 100}, 1);
  const Preconditioner M = Distributed(model).precondition(keeping);
  for (auto& row : model.rows)
    for (auto& entry : row) entry.second *= 3;
  const Distributed scaled(model);
  ReuseTpetraPreconditioner(scaled.A, *M);
  const Vector x = randomVector(model.size(), 2);
  EXPECT_LT(distance(scaled.apply(*M, x), scaled.apply(*scaled.precondition(keeping), x)), 1e-12);
}

}  // namespace
}  // namespace RegionMG::Test
