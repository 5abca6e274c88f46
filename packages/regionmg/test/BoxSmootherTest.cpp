// Line smoothers and structured ILU against dense matrices.
#include <gtest/gtest.h>

#include "Dense.hpp"
#include "Distributed.hpp"

namespace RegionMG::Test {
namespace {

const char* const axisNames[] = {"x", "y", "z"};

/// One level, whose solver is a smoother: a step forward, then one back.
std::string alone(const std::string& type, const std::vector<std::string>& params) {
  std::string all = "max levels=1; precision=full; coarse: type=" + type;
  for (const std::string& param : params) all += "; coarse: params/" + param;
  return all;
}

/// x += damping M^-1 (b - A x) from zero, for each M in turn.
Vector relax(const Model& model, const Vector& b, const std::vector<Dense>& splittings,
             double damping = 1) {
  Vector x(b.size());
  for (const Dense& M : splittings) {
    Vector r = model.times(x);
    for (std::size_t i = 0; i < r.size(); ++i) r[i] = b[i] - r[i];
    const Vector step = solveDense(M, r);
    for (std::size_t i = 0; i < x.size(); ++i) x[i] += damping * step[i];
  }
  return x;
}

struct RandomLattice {
  Index3 extent;
  Model model;

  RandomLattice(unsigned seed, const Coefficients& coefficients) {
    Random random(seed);
    extent = {between(random, 8, seed % 4 == 0 ? 19 : 10), between(random, 2, 5),
              between(random, 2, 5)};
    model = lattice(extent);
    model.equations = seed % 5 < 2 ? 2 : 1;
    fillMatrix(model, coefficients, seed);
  }

  Index3 indexOf(int row) const {
    const int node = row / model.equations;
    return {node % extent[0], node / extent[0] % extent[1], node / extent[0] / extent[1]};
  }

  /// A line's slab, colour and place, which is its turn in a forward sweep.
  Index3 lineOf(int row, int axis) const {
    const Index3 at = indexOf(row);
    const int lane = at[axis == 0 ? 1 : 0];
    return {at[axis == 2 ? 1 : 2], lane % 2, lane};
  }
};

TEST(LineSmoother, GaussSeidelIsTheBlockTriangularSolve) {
  for (unsigned seed = 0; seed < 18; ++seed) {
    const int axis = static_cast<int>(seed % 3);
    const RandomLattice grid(seed, {1 + static_cast<int>(seed / 3 % 3), 100, seed < 9 ? 0 : 0.5});
    const Distributed problem(grid.model, {Spread::Scattered});
    const auto lineOf = [&](int row) { return grid.lineOf(row, axis); };
    const Dense lower = denseOf(grid.model, [&](int r, int c) { return lineOf(c) <= lineOf(r); });
    const Dense upper = denseOf(grid.model, [&](int r, int c) { return lineOf(c) >= lineOf(r); });
    const Vector b = randomVector(grid.model.size(), seed);
    const auto M =
        problem.precondition(alone("LINE", {std::string("line: axis=") + axisNames[axis]}));
    EXPECT_LT(distance(problem.apply(*M, b), relax(grid.model, b, {lower, upper})), 1e-11) << seed;
  }
}

TEST(LineSmoother, JacobiSolvesWholeLinesHoweverTheLatticeIsCut) {
  for (unsigned seed = 0; seed < 24; ++seed) {
    const int axis = static_cast<int>(seed % 3);
    RandomLattice grid(seed, {1 + static_cast<int>(seed / 3 % 3), 100, seed < 12 ? 0 : 0.5});
    Random random(seed);
    if (seed % 2 == 0) cutIntoRegions(grid.model, {{{2, 3, 6}, {}, {}}});
    cutIntoPieces(grid.model, random, 0);
    const Distributed problem(grid.model, randomDistribution(seed));
    const Dense lines = denseOf(
        grid.model, [&](int r, int c) { return grid.lineOf(c, axis) == grid.lineOf(r, axis); });
    const Vector b = randomVector(grid.model.size(), seed);
    const auto M = problem.precondition(
        alone("LINE", {std::string("line: axis=") + axisNames[axis], "relaxation: type=Jacobi",
                       "relaxation: damping factor=0.6"}));
    EXPECT_LT(distance(problem.apply(*M, b), relax(grid.model, b, {lines, lines}, 0.6)), 1e-5)
        << seed;
  }
}

TEST(LineSmoother, GaussSeidelSolvesUncoupledLinesAcrossTurnedRegions) {
  for (int axis = 0; axis < 3; ++axis) {
    Model model = lattice({14, 13, 12});
    Coefficients coefficients{1, 10, 0, 1e-3, 0, {}};
    coefficients.axisWeight[axis] = 1;
    fillMatrix(model, coefficients, 1);
    Random random(axis);
    cutIntoRegions(model, {{{4, 9}, {3, 8}, {5, 8}}});
    turnBoxes(model, random);
    const Distributed problem(model, {Spread::RoundRobin});
    const Vector x = randomVector(model.size(), 1);
    EXPECT_LT(distance(problem.apply(*problem.precondition(alone("LINE", {})), model.times(x)), x),
              1e-8);
  }
}

/// The largest factor by which x += M (b - A x) has scaled the error's energy, in some steps.
double growthOfError(const Distributed& problem, const Operator& M) {
  Vector error = randomVector(problem.model.size(), 1);
  double most = 0;
  for (int step = 0; step < 12; ++step) {
    const Vector residual = problem.model.times(error);
    const double before = dot(error, residual);
    const Vector change = problem.apply(M, residual);
    for (std::size_t i = 0; i < error.size(); ++i) error[i] -= change[i];
    most = std::max(most, dot(error, problem.model.times(error)) / before);
  }
  return most;
}

TEST(LineSmoother, ReducesTheErrorOnAnyMesh) {
  for (unsigned seed = 0; seed < 54; ++seed) {
    std::string description;
    const Distributed problem(randomModel(seed, true, description), randomDistribution(seed));
    const auto M =
        problem.precondition(alone("LINE", {std::string("line: axis=") + axisNames[seed / 9 % 3]}));
    EXPECT_LT(growthOfError(problem, *M), 1) << description;
  }
}

/// (D + L) D^-1 (D + U) by dense elimination, with fill outside the mask dropped.
Dense incompleteProduct(const RandomLattice& grid, int axesAtOnce, double compensation) {
  const int n = grid.model.size();
  const auto inMask = [&](int r, int c) {
    int moves = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const int step = std::abs(grid.indexOf(r)[axis] - grid.indexOf(c)[axis]);
      moves += step > 1 ? 4 : step;
    }
    return moves <= axesAtOnce;
  };
  const auto sameNode = [&](int r, int c) { return grid.indexOf(r) == grid.indexOf(c); };
  Dense F = denseOf(grid.model, inMask);
  for (int r = 0; r < n; ++r)
    for (const auto& [c, value] : grid.model.rows[r])
      F[r][r] += inMask(r, c) ? 0 : compensation * std::abs(value);
  for (int p = 0; p < n; ++p)
    for (int r = p + 1; r < n; ++r)
      for (int c = p + 1; c < n && F[r][p] != 0; ++c) {
        const double fill = F[r][p] * F[p][c] / F[p][p];
        const bool kept = inMask(r, c) || sameNode(r, p) || sameNode(c, p);
        F[r][kept ? c : r] += kept ? -fill : compensation * std::abs(fill);
      }
  Dense M(n, Vector(n));
  for (int r = 0; r < n; ++r)
    for (int p = 0; p <= r; ++p)
      for (int c = p; c < n && F[r][p] != 0; ++c) M[r][c] += F[r][p] * F[p][c] / F[p][p];
  return M;
}

TEST(StructuredIlu, EqualsDenseEliminationWithEveryMask) {
  const char* const masks[] = {"7-point", "19-point", "27-point"};
  for (unsigned seed = 0; seed < 36; ++seed) {
    const RandomLattice grid(
        seed, {1 + static_cast<int>(seed / 3 % 3), 100, seed / 9 % 2 == 0 ? 0 : 0.5});
    const double compensation = seed < 18 || grid.model.equations > 1 ? 0 : 0.75;
    const Distributed problem(grid.model);
    const Dense product = incompleteProduct(grid, 1 + static_cast<int>(seed % 3), compensation);
    const Vector b = randomVector(grid.model.size(), seed);
    const auto M =
        problem.precondition(alone("ILU", {std::string("ilu: mask=") + masks[seed % 3],
                                           "ilu: compensation=" + std::to_string(compensation)}));
    EXPECT_LT(distance(problem.apply(*M, b), relax(grid.model, b, {product, product})), 1e-10)
        << seed;
  }
}

/// The square of a random operator: definite, with couplings of both signs.
Model withPositiveCouplings(const Index3& extent, int equations) {
  Model model = lattice(extent);
  model.equations = equations;
  model.rows.resize(model.size());
  Random random(1);
  forEachIndex({extent[0] - 1, extent[1] - 1, extent[2] - 1}, [&](const Index3& cell) {
    std::map<int, double> term;
    forEachIndex({2, 2, 2}, [&](const Index3& corner) {
      for (int c = 0; c < equations; ++c)
        term[model.boxes[0].at({cell[0] + corner[0], cell[1] + corner[1], cell[2] + corner[2]}) *
                 equations +
             c] = between(random, -99, 99);
    });
    for (const auto& [r, u] : term)
      for (const auto& [c, v] : term) model.rows[r][c] += u * v + (r == c ? 1 : 0);
  });
  return model;
}

TEST(StructuredIlu, ReducesTheErrorWhereCouplingsArePositive) {
  for (const int equations : {1, 2})
    for (const char* mask : {"7-point", "19-point", "27-point"}) {
      const Distributed problem(withPositiveCouplings({9, 7, 6}, equations));
      const auto M = problem.precondition(alone("ILU", {std::string("ilu: mask=") + mask}));
      EXPECT_LT(growthOfError(problem, *M), 1) << mask;
    }
}

}  // namespace
}  // namespace RegionMG::Test
