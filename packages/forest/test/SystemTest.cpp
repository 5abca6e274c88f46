#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <numeric>
#include <set>

#include "RegionMGForest_Batches.hpp"
#include "RegionMG_ForestSystem.hpp"
#include "RegionMG_Parameters.hpp"
#include "TestForests.hpp"

namespace RegionMG::Test {
namespace {

using Vector = Tpetra::Vector<double>;
using Equation = ForestProblem::Equation;

Vector randomVector(const ForestSystem& system, unsigned seed) {
  Vector x(system.rhs()->getMap());
  std::mt19937 random(seed + 100 * world()->getRank());
  for (double& entry : x.get1dViewNonConst()) entry = std::uniform_real_distribution(-1.0)(random);
  return x;
}

Vector product(const Tpetra::Operator<double>& A, const Vector& x) {
  Vector y(x.getMap());
  A.apply(x, y);
  return y;
}

double relativeGap(const Vector& found, const Vector& expected) {
  Vector gap(found, Teuchos::Copy);
  gap.update(-1, expected, 1);
  return gap.normInf() / expected.normInf();
}

struct Solved {
  Vector x;
  int iterations = 0;
};

/// Conjugate gradients, for at most 100 iterations.
Solved solve(const ForestSystem& system, double tolerance, const std::string& assignments = "") {
  Teuchos::ParameterList params;
  if (!assignments.empty()) setParameters(params, assignments);
  const ForestPreconditioner M(system, params);
  Solved solved{Vector(system.rhs()->getMap())};
  Vector r(*system.rhs(), Teuchos::Copy);
  Vector p(r.getMap());
  const double target = tolerance * r.norm2();
  for (double last = 1; r.norm2() > target && solved.iterations < 100; ++solved.iterations) {
    const Vector z = product(M, r);
    const double size = r.dot(z);
    p.update(1, z, size / last);
    last = size;
    const Vector q = product(*system.matrixFree(), p);
    const double step = size / p.dot(q);
    solved.x.update(step, p, 1);
    r.update(-step, q, 1);
  }
  return solved;
}

double totalOf(const std::vector<double>& indicators) {
  return sumOverWorld(std::accumulate(indicators.begin(), indicators.end(), 0.0));
}

/// Dimension, degree, whether discontinuous, and whether elasticity.
class Elements : public testing::TestWithParam<std::tuple<int, int, bool, bool>> {
 protected:
  Elements() : dimension(std::get<0>(GetParam())) {
    problem.degree = std::get<1>(GetParam());
    problem.discontinuous = std::get<2>(GetParam());
    if (std::get<3>(GetParam())) problem.equation = Equation::Elasticity;
    problem.coefficient = [](const Point& x) { return 1 + x[0] / 2 + x[1] / 4; };
    problem.lambda = [](const Point& x) { return 2 - x[0]; };
    problem.isFixed = [](const Point& centre, int) { return centre[1] < 1 - 1e-9; };
  }

  /// Turned and shaken trees, with three levels of leaves in two dimensions.
  Forest awkwardForest(double shake, MPI_Comm comm = MPI_COMM_WORLD) const {
    Forest forest(scrambledBrick(dimension, 2, shake, 7), commOf(comm));
    forest.refine([](const ForestCell& cell) { return cell.tree == 2 || cell.tree == 5; });
    if (dimension == 2) refineAtRandom(forest, 0.3, 2, 3);
    return forest;
  }

  /// Makes u the solution, with the load and the traction at y = 1 from difference quotients.
  void manufacture(const ForestProblem::Vector& u) {
    const auto slope = [](const auto& f, Point x, int axis, int c) {
      constexpr double h = 1.0 / 256;
      double sum = 0;
      const double middle = x[axis];
      for (const auto& [step, weight] : {std::pair{-2, 1}, {-1, -8}, {1, 8}, {2, -1}}) {
        x[axis] = middle + step * h;
        sum += weight * f(x)[c];
      }
      return sum / (12 * h);
    };
    const auto stressAlong = [=, d = dimension, law = problem](int axis) {
      return [=](const Point& x) {
        const bool elastic = law.equation == Equation::Elasticity;
        Point result{};
        for (int c = 0; c < (elastic ? d : 1); ++c) {
          result[c] +=
              law.coefficient(x) * (slope(u, x, axis, c) + (elastic ? slope(u, x, c, axis) : 0));
          if (elastic) result[axis] += law.lambda(x) * slope(u, x, c, c);
        }
        return result;
      };
    };
    problem.fixedValue = u;
    problem.traction = [top = stressAlong(1)](const Point& x, int) { return top(x); };
    problem.load = [d = dimension,
                    stress = std::array{stressAlong(0), stressAlong(1), stressAlong(2)}](Point x) {
      constexpr double h = 1e-4;
      Point f{};
      for (int axis = 0; axis < d; ++axis) {
        for (const double side : {-1, 1}) {
          Point beside = x;
          beside[axis] += side * h;
          const Point flux = stress[axis](beside);
          for (int c = 0; c < d; ++c) f[c] -= side * flux[c] / (2 * h);
        }
      }
      return f;
    };
  }

  int dimension;
  ForestProblem problem;
};

TEST_P(Elements, MatrixFreeEqualsAssembled) {
  for (const double shake : {0.0, 0.08}) {
    // Without shaking, the cells of Laplace where x < 1/2 take the kernel for boxes.
    problem.coefficient = [](const Point& x) { return x[0] < 0.5 ? 3 : 1 + x[1]; };
    const ForestSystem system(awkwardForest(shake), problem);
    const Vector x = randomVector(system, 1);
    EXPECT_LT(relativeGap(product(*system.matrixFree(), x), product(*system.assemble(), x)), 1e-13);
  }
}

TEST_P(Elements, ReproducePolynomialsAndEstimateNoError) {
  const double curvature = problem.degree - 1;
  const auto u = [curvature](const Point& p) {
    const auto [x, y, z] = p;
    return Point{1 + x - 2 * y + z + curvature * (x * x + y * z), x + y + curvature * x * y,
                 z - x + curvature * y * y};
  };
  manufacture(u);
  const ForestSystem system(awkwardForest(0), problem);
  const Vector x = solve(system, 1e-12).x;
  EXPECT_LT(system.distance(x, u), 1e-8);
  EXPECT_LT(totalOf(system.estimate(x)), 1e-12);
  const NodalSolution nodal = system.atNodes(x);
  double worst = 0;
  for (std::size_t at = 0; at < nodal.values.size(); ++at)
    worst =
        std::max(worst, std::abs(nodal.values[at] -
                                 u(nodal.positions[at / nodal.components])[at % nodal.components]));
  EXPECT_LT(worst, 1e-8);
}

TEST_P(Elements, ConvergeAtTheirOrderWithHangingNodes) {
  const auto u = [](const Point& p) {
    const double t = 1 / (3 + p[0] - p[1] + p[2] / 2);
    return Point{t, t * p[0], t * t};
  };
  manufacture(u);
  Forest forest = awkwardForest(0.05);
  std::array<double, 2> errors{};
  std::array<double, 2> estimates{};
  if (dimension == 2 || problem.degree == 1) forest.refineUniformly();
  for (const int step : {0, 1}) {
    forest.refineUniformly(step);
    const ForestSystem system(forest, problem);
    const Vector x = solve(system, 1e-8).x;
    errors[step] = system.distance(x, u);
    estimates[step] = std::sqrt(totalOf(system.estimate(x)));
  }
  EXPECT_NEAR(std::log2(errors[0] / errors[1]), problem.degree + 1, 0.3);
  EXPECT_NEAR(std::log2(estimates[0] / estimates[1]), problem.degree, 0.3);
}

TEST_P(Elements, TheCycleIsSymmetricAndTheSameOnOneRank) {
  problem.load = [](const Point& x) { return Point{1, x[0], -1}; };
  Teuchos::ParameterList params;
  params.set("precision", "full");
  std::vector<double> energies;
  for (MPI_Comm comm : {MPI_COMM_SELF, MPI_COMM_WORLD}) {
    const ForestSystem system(awkwardForest(0.05, comm), problem);
    const ForestPreconditioner M(system, params);
    const Vector x = randomVector(system, 1);
    const Vector y = randomVector(system, 2);
    EXPECT_NEAR(x.dot(product(M, y)), y.dot(product(M, x)), 1e-11 * x.dot(product(M, x)));
    energies.push_back(system.rhs()->dot(product(M, *system.rhs())));
  }
  EXPECT_NEAR(energies[1], energies[0], 1e-10 * energies[0]);
}

INSTANTIATE_TEST_SUITE_P(All, Elements,
                         testing::Combine(testing::Values(2, 3), testing::Values(1, 2),
                                          testing::Bool(), testing::Bool()));

ForestProblem unitSource(bool discontinuous = false) {
  ForestProblem problem;
  problem.discontinuous = discontinuous;
  problem.load = [](const Point&) { return Point{1, 1, 1}; };
  return problem;
}

TEST(Cycle, IterationsDoNotGrowWithTheDepthOfTheForest) {
  for (const bool discontinuous : {false, true}) {
    for (const int dimension : {2, 3}) {
      Forest forest(scrambledBrick(dimension, 2, 0, 2), world());
      std::vector<int> iterations;
      for (const int levels : {4, discontinuous && dimension == 3 ? 8 : 19}) {
        while (forest.levels() < levels)
          forest.refine([](const ForestCell& cell) {
            const Point& x = cell.centre;
            return std::hypot(x[0] - 0.5, x[1] - 0.5, x[2]) < 0.5 / (1 << cell.level);
          });
        iterations.push_back(
            solve(ForestSystem(forest, unitSource(discontinuous)), 1e-8).iterations);
      }
      EXPECT_LE(iterations[0], discontinuous ? 14 : 8);
      EXPECT_LE(iterations[1], iterations[0] + 1);
    }
  }
}

TEST(Cycle, TakesJacobiAndAlgebraicCoarseLevels) {
  Forest forest(scrambledBrick(2, 16, 0.01, 5), world());
  refineAtRandom(forest, 0.1, 2, 1);
  for (const Equation equation : {Equation::Laplace, Equation::Elasticity}) {
    ForestProblem problem = unitSource();
    problem.equation = equation;
    const ForestSystem system(forest, problem);
    const Solved usual = solve(system, 1e-10);
    for (const char* assignments : {"smoother: type=RELAXATION", "coarse: max size=50",
                                    "smoother: type=RELAXATION; relaxation: damping factor=0.5"}) {
      const Solved other = solve(system, 1e-10, assignments);
      EXPECT_GT(relativeGap(other.x, usual.x), 0) << assignments << " changed nothing";
      EXPECT_LE(other.iterations, 35) << assignments;
      EXPECT_LT(relativeGap(other.x, usual.x), 1e-8) << assignments;
    }
  }
}

TEST(Cycle, UnitsBeyondTheRangeOfFloatsChangeNothing) {
  Forest forest(unitBrick(2, 2), world());
  refineAtRandom(forest, 0.4, 4, 1);
  const int usual = solve(ForestSystem(forest, unitSource()), 1e-10).iterations;
  for (const double unit : {1e-60, 1e60}) {
    ForestProblem problem;
    problem.coefficient = [unit](const Point&) { return unit; };
    problem.load = [unit](const Point&) { return Point{1 / unit, 0, 0}; };
    EXPECT_EQ(solve(ForestSystem(forest, problem), 1e-10).iterations, usual);
  }
}

TEST(Cycle, ARootWithoutUnknownsAndRanksWithoutCellsAreFine) {
  Forest forest(unitBrick(3, 1), world());
  ForestProblem problem = unitSource();
  problem.degree = 1;
  EXPECT_EQ(solve(ForestSystem(forest, problem), 1e-10).iterations, 0);
  forest.refineUniformly();
  // One node, whose row is 4/3 u = 1/8.
  EXPECT_NEAR(solve(ForestSystem(forest, problem), 1e-10).x.norm1(), 3.0 / 32, 1e-12);
}

TEST(Operators, HonourAlphaBetaAndColumnsThatAreTheirOwnResults) {
  Forest forest(unitBrick(2, 2), world());
  refineAtRandom(forest, 0.4, 3, 1);
  const ForestSystem system(forest, unitSource());
  const ForestPreconditioner M(system);
  for (const Tpetra::Operator<double>* op : {system.matrixFree().get(), {&M}}) {
    for (const int columns : {1, 3}) {
      Tpetra::MultiVector<double> X(op->getDomainMap(), columns);
      for (int c = 0; c < columns; ++c) X.getVectorNonConst(c)->assign(randomVector(system, c));
      op->apply(X, X, Teuchos::NO_TRANS, 2, -3);
      for (int c = 0; c < columns; ++c) {
        Vector expected = product(*op, randomVector(system, c));
        expected.update(-3, randomVector(system, c), 2);
        EXPECT_LT(relativeGap(*X.getVector(c), expected), 1e-13);
      }
    }
  }
}

TEST(Estimator, IntegratesTheLoadAndTheJumpAtARefinementEdge) {
  Forest forest(coarseBrick({2, 1}, {0, 0, 0}, {2, 1, 0}), world());
  forest.refine([](const ForestCell& cell) { return cell.tree == 1; });
  ForestProblem problem;
  problem.coefficient = [](const Point& x) { return x[0] < 1 ? 1 : 4; };
  problem.fixedValue = [](const Point& x) { return Point{x[1] + std::min(x[0], 0.75 + x[0] / 4)}; };
  const Vector x = solve(ForestSystem(forest, problem), 1e-13).x;

  // With κ = 1 the flux of that solution jumps by 3/4 at x = 1, over two faces of length 1/2.
  problem.coefficient = nullptr;
  problem.load = [](const Point&) { return Point{3, 0, 0}; };
  const std::vector<double> indicators = ForestSystem(forest, problem).estimate(x);
  for (int leaf = 0; leaf < forest.localCells(); ++leaf) {
    const double centre = forest.cell(leaf).centre[0];
    const double area = centre < 1 ? 1 : 0.25;
    const int faces = centre < 1 ? 2 : centre < 1.5 ? 1 : 0;
    EXPECT_NEAR(indicators[leaf], 2 * area * 9 * area + faces * 0.25 * 0.75 * 0.75, 1e-10);
  }
}

TEST(Threads, TasksOfOneColourShareNoNode) {
  std::mt19937 random(1);
  std::vector<int> nodes(1003);
  for (int& node : nodes) node = static_cast<int>(random() % 300);
  const auto [tasks, start] = Details::Adaptive::colourTasks(nodes, 5);
  EXPECT_EQ(std::set<int>(tasks.begin(), tasks.end()).size(), 201);
  EXPECT_EQ(start.back(), 201);
  EXPECT_LT(start.size(), 20);
  for (std::size_t colour = 0; colour + 1 < start.size(); ++colour) {
    std::map<int, int> users;
    for (int t = start[colour]; t < start[colour + 1]; ++t)
      for (int at = 5 * tasks[t]; at < std::min(5 * tasks[t] + 5, 1003); ++at)
        EXPECT_EQ(users.emplace(nodes[at], t).first->second, t);
  }
}

TEST(System, RefusesBadProblemsAndParametersOnEveryRank) {
  Forest forest(unitBrick(2, 2), world());
  forest.refineUniformly(2);
  const auto refuses = [&](const char* cause, const std::function<void(ForestProblem&)>& spoil) {
    ForestProblem problem = unitSource(true);
    spoil(problem);
    expectRefusal(cause, [&] { solve(ForestSystem(forest, problem), 1e-6); });
  };
  refuses("1 or 2", [](auto& p) { p.degree = 3; });
  refuses("penalty is 0", [](auto& p) { p.penalty = 0; });
  refuses("raise the penalty", [](auto& p) { p.penalty = 0.05; });
  refuses("no side", [](auto& p) { p.isFixed = [](const Point&, int) { return false; }; });
  refuses("coefficient is -",
          [](auto& p) { p.coefficient = [](Point x) { return 1.8 - x[0] - x[1]; }; });
  refuses("not finite",
          [](auto& p) { p.load = [](Point x) { return Point{std::log(x[1] - 0.1)}; }; });

  const ForestSystem system(forest, unitSource());
  for (const auto& bad :
       {std::pair{"must be V", "cycle type=W"},
        {"on a forest", "smoother: type=ILU"},
        {"must be Jacobi", "smoother: type=RELAXATION; relaxation: type=Gauss-Seidel"},
        {"at least 1", "chebyshev: degree=0"},
        {"must be both", "smoother: pre or post=pre"}})
    expectRefusal(bad.first, [&] { solve(system, 1e-6, bad.second); });
  forest.refineUniformly();
  expectRefusal("rows", [&] { ForestSystem(forest, unitSource()).estimate(*system.rhs()); });
}

}  // namespace
}  // namespace RegionMG::Test
