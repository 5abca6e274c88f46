// Random lattices, masks, coefficients, partitions and numberings, against a direct solve.
#include <gtest/gtest.h>

#include <cstdlib>
#include <numeric>

#include "Dense.hpp"
#include "Variants.hpp"

namespace RegionMG::Test {
namespace {

bool oneIn(Random& random, int cases) { return between(random, 1, cases) == 1; }

Model randomLattice(Random& random, int equations) {
  const int axes = between(random, 1, 3);
  Index3 extent = {1, 1, 1};
  for (int a = 0; a < axes; ++a) extent[a] = between(random, 2, axes == 1 ? 200 : 42 - 11 * axes);
  Coefficients coefficients{between(random, 1, 3), oneIn(random, 2) ? 1.0 : 100.0,
                            oneIn(random, 3) ? 0.3 : 0.0, 0.01, oneIn(random, 4) ? 3 : 0};
  coefficients.axisWeight[between(random, 0, 2)] = oneIn(random, 4) ? 0.02 : 1;
  Model model = lattice(extent);
  model.equations = equations;
  fillMatrix(model, coefficients, random());

  for (int a = 0; a < axes; ++a)
    if (oneIn(random, 5)) wrapAround(model, a);
  if (oneIn(random, 4)) fixNodes(model, boundaryOf(extent), 1, oneIn(random, 2));
  if (oneIn(random, 4))
    fixNodes(
        model, [&](const Index3&) { return oneIn(random, 5); }, 1, true);
  if (oneIn(random, 2)) {
    Cuts cuts;
    for (int a = 0; a < axes; ++a) cuts[a] = {between(random, 1, extent[a])};
    numberByParts(model, cuts, oneIn(random, 3) ? &random : nullptr);
  }
  return model;
}

Model randomSystem(Random& random) {
  const int equations = oneIn(random, 4) ? between(random, 2, 3) : 1;
  Model model = randomLattice(random, equations);
  if (oneIn(random, 3)) model = concatenated(model, randomLattice(random, equations));
  if (oneIn(random, 4))
    addWell(model, {between(random, 0, model.nodes - 1), between(random, 0, model.nodes - 1)});
  if (oneIn(random, 4)) {
    // Backwards, or with a stretch of the numbers shuffled.
    std::vector<int> numbers(model.nodes);
    std::iota(numbers.begin(), numbers.end(), 0);
    if (oneIn(random, 2)) std::reverse(numbers.begin(), numbers.end());
    std::shuffle(numbers.begin(), numbers.begin() + between(random, 0, model.nodes / 2), random);
    renumber(model, numbers);
  }
  if (oneIn(random, 2)) scaleRows(model, [](int) { return -1e5; });
  return model;
}

TEST(Property, AnyLatticeProblemGetsTheSolutionOfADirectSolve) {
  const char* more = std::getenv("REGIONMG_TEST_SEEDS");
  const unsigned seeds = more != nullptr ? std::stoi(more) : 16;
  unsigned structured = 0;
  for (unsigned seed = 0; seed < seeds; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Model model = randomSystem(random);
    const Distributed problem(model, randomDistribution(seed));
    const Vector b = randomVector(model.size(), seed);
    const Vector exact = solveDense(denseOf(model, [](int, int) { return true; }), b);

    Teuchos::ParameterList params;
    params.set("coarse: max size", 12);
    const Preconditioner found = CreateTpetraPreconditioner(problem.A, params);
    structured += found->summary().structuredFraction > 0.5 ? 1 : 0;
    for (const Preconditioner& M : {found, problem.precondition("coarse: max size=12")}) {
      const Solution solution = solveByGcr(problem, *M, b, 1e-9);
      EXPECT_LE(solution.iterations, 50) << M->summary();
      EXPECT_LT(distance(solution.x, exact), 1e-6);
    }

    // With one level, M is the inverse only if conversion kept every entry.
    setParameters(params, "max levels=1; precision=full");
    EXPECT_LT(distance(problem.apply(*CreateTpetraPreconditioner(problem.A, params), b), exact),
              1e-8);
  }
  EXPECT_GT(2 * structured, seeds);
}

}  // namespace
}  // namespace RegionMG::Test
