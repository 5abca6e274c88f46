// systemOperator() against Tpetra's product, and "RegionMG CG" against a direct solve.
#include <gmock/gmock.h>

#include <BelosSolverFactory.hpp>
#include <BelosSolverFactory_Tpetra.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Teuchos_TimeMonitor.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "Dense.hpp"
#include "Variants.hpp"

namespace RegionMG::Test {
namespace {

using testing::HasSubstr;
using Teuchos::ParameterList;
using Teuchos::RCP;
using Problem = Belos::LinearProblem<double, MultiVector, Operator>;
using Factory = Belos::SolverFactory<double, MultiVector, Operator>;

const std::string small = "coarse: max size=20";

/// Boxes, seams and an unstructured region.
Model sample(unsigned seed = 1, int equations = 1) {
  Model model = tJunction({11, 9, 4}, 5, 4);
  model.equations = equations;
  model.boxes[2].unstructured = true;
  fillMatrix(model, {2, 10, 0, 0.05}, seed);
  return model;
}

Vector directSolve(const Model& model, const Vector& b) {
  return solveDense(denseOf(model, [](int, int) { return true; }), b);
}

/// The largest error of a row, over the sum of the magnitudes that went into it.
double productError(const Distributed& problem, const Operator& system) {
  const Vector x = randomVector(problem.model.size(), 5);
  const Vector ours = problem.apply(system, x);
  const Vector theirs = problem.apply(*problem.A, x);
  double worst = 0;
  for (std::size_t row = 0; row < x.size(); ++row) {
    double size = 0;
    for (const auto& entry : problem.model.rows[row]) size += std::abs(entry.second);
    const double error = std::abs(ours[row] - theirs[row]) / size;
    if (!(error <= worst)) worst = std::isnan(error) ? HUGE_VAL : error;
  }
  return worst;
}

/// A solve through Belos::SolverFactory, by default fused and to 1e-10.
struct Solve {
  Solve(const Distributed& on, const Preconditioner& M, const std::vector<Vector>& b)
      : problem(on),
        X(Teuchos::rcp(new MultiVector(on.map, b.size()))),
        linear(Teuchos::rcp(new Problem(M->systemOperator(), X, on.scatter(b)))) {
    linear->setRightPrec(M);
    params.set("Convergence Tolerance", 1e-10).set("Maximum Iterations", 100);
  }

  bool run(const std::string& name = "RegionMG CG") {
    registerBelosSolvers();
    linear->setProblem();
    solver = Factory().create(name, Teuchos::parameterList(params));
    solver->setProblem(linear);
    return solver->solve() == Belos::Converged;
  }

  Vector x(int column = 0) const { return problem.gather(*X, column); }
  int iterations() const { return solver->getNumIters(); }

  const Distributed& problem;
  RCP<MultiVector> X;
  RCP<Problem> linear;
  ParameterList params;
  RCP<Belos::SolverManager<double, MultiVector, Operator>> solver;
};

/// The true residual is met, in about the iterations of plain CG with the same cycle.
void expectSolved(const Model& model, const std::string& assignments = small, int slack = 2) {
  const Distributed problem(model);
  const Preconditioner M = problem.precondition(assignments);
  EXPECT_LT(productError(problem, *M->systemOperator()), 1e-14);
  const Vector b = model.times(randomVector(model.size(), 1));
  Solve solve(problem, M, {b});
  solve.params.set("Convergence Tolerance", 1e-8);
  EXPECT_TRUE(solve.run());
  EXPECT_LE(distance(model.times(solve.x()), b), 1.001e-8);
  EXPECT_LE(solve.iterations(), problem.iterations(*M) + slack) << M->summary();
}

TEST(SystemOperator, EqualsTpetrasProductOnAnyModelDistributionAndPrecision) {
  const char* const precisions[] = {"mixed", "single", "full"};
  for (unsigned seed = 0; seed < 18; ++seed) {
    std::string description;
    const Distributed problem(randomModel(seed, seed % 2 == 0, description),
                              randomDistribution(seed));
    const auto M = problem.precondition(std::string("precision=") + precisions[seed % 3]);
    EXPECT_LT(productError(problem, *M->systemOperator()), 1e-14) << seed << ": " << description;
  }
}

TEST(SystemOperator, KeepsDirichletColumnsAndSlightAsymmetry) {
  const Index3 extent = {9, 8, 5};
  for (const double diagonal : {1.0, 1e8, -1e-6}) {
    Model held = filledLattice(extent);
    fixNodes(held, boundaryOf(extent), diagonal, false);
    const Distributed problem(held);
    EXPECT_LT(productError(problem, *bare(problem)->systemOperator()), 1e-14) << diagonal;
  }
  for (const double skew : {1e-12, 1e-9}) {
    const Distributed problem(filledLattice(extent, {1, 10, skew}));
    EXPECT_LT(productError(problem, *problem.precondition()->systemOperator()), 1e-14) << skew;
  }
}

TEST(SystemOperator, HonoursAlphaBetaColumnsAndAliases) {
  // Scattered rows of two equations split nodes between ranks.
  for (const int equations : {1, 2}) {
    const Distributed problem(sample(1, equations), {Spread::Scattered});
    const auto system = problem.precondition()->systemOperator();
    const int n = problem.model.size();
    const std::vector<Vector> x = {randomVector(n, 1), randomVector(n, 2), randomVector(n, 3)};
    const auto expected = [&](int from, int to) {
      Vector y = problem.model.times(x[from]);
      for (int i = 0; i < n; ++i) y[i] = 2 * y[i] - 3 * x[to][i];
      return y;
    };
    const auto same = problem.scatter(x);
    system->apply(*same, *same, Teuchos::NO_TRANS, 2, -3);
    for (int c = 0; c < 3; ++c)
      EXPECT_LT(distance(problem.gather(*same, c), expected(c, c)), 1e-14);

    const auto shifted = problem.scatter(x);
    system->apply(*shifted->subView(Teuchos::Range1D(0, 1)),
                  *shifted->subViewNonConst(Teuchos::Range1D(1, 2)), Teuchos::NO_TRANS, 2, -3);
    EXPECT_LT(distance(problem.gather(*shifted, 2), expected(1, 2)), 1e-14);

    const auto poisoned = problem.scatter({Vector(n, std::nan(""))});
    system->apply(*poisoned, *poisoned);
    system->apply(*problem.scatter({x[0]}), *poisoned);
    EXPECT_LT(distance(problem.gather(*poisoned), problem.model.times(x[0])), 1e-14);
    EXPECT_THAT(errorOf([&] { system->apply(*same, *same, Teuchos::TRANS); }),
                HasSubstr("no transpose"));
    EXPECT_THAT(errorOf([&] { system->apply(*same, *poisoned); }), HasSubstr("3 columns"));
  }
}

TEST(SystemOperator, FollowsReuseAndOutlivesTheMatrixAndThePreconditioner) {
  const Distributed first(sample(1));
  Distributed second(sample(2));
  Preconditioner early = first.precondition();
  const auto system = early->systemOperator();
  EXPECT_EQ(first.A.strong_count(), 1);
  const Preconditioner late = first.precondition();
  ReuseTpetraPreconditioner(second.A, *early);
  ReuseTpetraPreconditioner(second.A, *late);

  Model spoilt = sample(3);
  spoilt.rows[7][7] = std::nan("");
  EXPECT_THAT(errorOf([&] { ReuseTpetraPreconditioner(Distributed(spoilt).A, *early); }),
              HasSubstr("row 7 "));
  early = Teuchos::null;
  second.A = Distributed(sample(2)).A;
  EXPECT_LT(productError(second, *system), 1e-14);
  EXPECT_LT(productError(second, *late->systemOperator()), 1e-14);
}

TEST(SystemOperator, RefusesAMatrixThatChangedBehindItsBack) {
  const Distributed problem(sample());
  const Preconditioner M = problem.precondition();
  auto& A = dynamic_cast<Tpetra::CrsMatrix<double>&>(const_cast<Operator&>(*problem.A));
  A.resumeFill();
  A.scale(2);
  EXPECT_THAT(errorOf([&] { M->systemOperator(); }), HasSubstr("fillComplete"));
  A.fillComplete();
  EXPECT_THAT(errorOf([&] { M->systemOperator(); }), HasSubstr("has changed"));
  ReuseTpetraPreconditioner(problem.A, *M);
  EXPECT_LT(productError(problem, *M->systemOperator()), 1e-14);
}

TEST(SystemOperator, ServesBelossGmresOnAMatrixThatIsNotSymmetric) {
  const Distributed problem(filledLattice({9, 8, 5}, {2, 10, 0.3, 0.05}));
  const Vector b = randomVector(problem.model.size(), 1);
  Solve solve(problem, problem.precondition(small), {b});
  EXPECT_TRUE(solve.run("GMRES"));
  EXPECT_LT(distance(solve.x(), directSolve(problem.model, b)), 1e-7);
}

TEST(FusedCg, GivesTheDirectSolutionOnAnyModelAndDistribution) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    std::string description;
    const Distributed problem(randomModel(seed, true, description), randomDistribution(seed));
    SCOPED_TRACE(testing::Message() << seed << ": " << description);
    const Vector b = randomVector(problem.model.size(), seed);
    Solve solve(problem, problem.precondition(small), {b});
    solve.params.set("Convergence Tolerance", 1e-8).set("Maximum Iterations", 500);
    EXPECT_TRUE(solve.run("CG"));
    const int plain = solve.iterations();
    solve.X->putScalar(0);
    EXPECT_TRUE(solve.run());
    // Some of these are nearly singular, which costs 32-bit vectors a restart or two.
    EXPECT_LE(solve.iterations(), 2 * plain);
    const double residual = distance(problem.model.times(solve.x()), b);
    EXPECT_NEAR(solve.solver->achievedTol(), residual, 1e-9);
    if (problem.model.size() > 1000) continue;
    EXPECT_LT(distance(solve.x(), directSolve(problem.model, b)), 1e-6);
  }
}

TEST(FusedCg, TakesSingularNegativeAndExtremelyScaledMatrices) {
  const Index3 extent = {15, 12, 7};
  Model singular = filledLattice(extent, {1, 1, 0, 0});
  expectSolved(singular);
  wrapAround(singular, 0);
  expectSolved(concatenated(singular, filledLattice({5, 4, 3})));
  for (const double factor : {-1.0, 1e-40, -1e40, 1e100}) {
    SCOPED_TRACE(factor);
    Model scaled = filledLattice(extent);
    scaleRows(scaled, [&](int) { return factor; });
    expectSolved(scaled);
  }
  Model held = filledLattice(extent);
  fixNodes(held, boundaryOf(extent), 1, true);
  expectSolved(held);
}

/// The error of each unknown is small, in the iterations of a twin whose b nothing swamps.
void expectSolvedDespitePenalties(const Model& model, int iterationsOfTwin) {
  const Distributed problem(model, {Spread::RoundRobin});
  const Preconditioner M = problem.precondition(small);
  const Vector exact = randomVector(model.size(), 1);
  for (const char* scaling : {"Norm of Initial Residual", "Norm of RHS"}) {
    Solve solve(problem, M, {model.times(exact)});
    solve.params.set("Convergence Tolerance", 1e-8).set("Implicit Residual Scaling", scaling);
    EXPECT_TRUE(solve.run());
    EXPECT_LT(distance(solve.x(), exact), 1e-7);
    EXPECT_LE(solve.iterations(), iterationsOfTwin + 2);
    if (scaling != std::string("Norm of RHS")) continue;
    solve.params.set("Convergence Tolerance", 1e-7);
    EXPECT_TRUE(solve.run());
    EXPECT_EQ(solve.iterations(), 0) << "from its own solution";
  }
}

TEST(FusedCg, IsNotSwampedByPenaltyRows) {
  const Index3 extent = {15, 12, 7};
  const auto iterationsOf = [](const Model& model) {
    const Distributed twin(model);
    return twin.iterations(*twin.precondition(small));
  };
  const auto withPenalty = [&](double penalty) {
    Model model = filledLattice(extent, {1, 1, 0, 0});
    for (int row = 0; row < model.size(); row += extent[0]) model.rows[row][row] += penalty;
    return model;
  };
  for (const double penalty : {1e6, 1e12, 1e16, 1e30, 1e100}) {
    SCOPED_TRACE(penalty);
    expectSolvedDespitePenalties(withPenalty(penalty), iterationsOf(withPenalty(10)));
  }
  const auto eliminated = [&](double diagonal) {
    Model model = filledLattice(extent);
    fixNodes(model, boundaryOf(extent), diagonal, true);
    return model;
  };
  expectSolvedDespitePenalties(eliminated(1e8), iterationsOf(eliminated(1)));
}

TEST(FusedCg, TakesHardCoefficientsBlocksAndTinyMatrices) {
  expectSolved(filledLattice({15, 12, 7}, {1, 1e4}));
  // Beyond 32 bits: the first iterations only find that out.
  expectSolved(filledLattice({15, 12, 7}, {1, 1, 0, 1e-3, 0, {1, 1, 1e8}}), small, 8);
  expectSolved(filledLattice({7, 6, 5}, {3, 10}, 3));
  expectSolved(filledLattice({1, 1, 1}));
  expectSolved(filledLattice({300, 1, 1}));
}

TEST(FusedCg, TakesEveryKindOfCycle) {
  registerSmoother("damped Jacobi", [](const auto& A, const ParameterList&) {
    Tpetra::Vector<double> diagonal(A->getRowMap());
    A->getLocalDiagCopy(diagonal);
    const auto inverse = Teuchos::rcp(new Tpetra::CrsMatrix<double>(A->getRowMap(), 1));
    const auto data = diagonal.getData();
    for (int row = 0; row < data.size(); ++row) {
      const GO id = A->getRowMap()->getGlobalElement(row);
      inverse->insertGlobalValues(id, Teuchos::tuple(id), Teuchos::tuple(0.6 / data[row]));
    }
    inverse->fillComplete();
    return inverse;
  });
  for (const char* cycle :
       {"precision=full", "precision=single", "structured: algorithm=none", "cycle type=W",
        "structured: algorithm=SSAMG", "max levels=1", "smoother: type=CHEBYSHEV",
        "smoother: type=LINE", "smoother: type=ILU", "smoother: type=damped Jacobi",
        "region 1/smoother: type=CHEBYSHEV", "problem: symmetric=false"}) {
    SCOPED_TRACE(cycle);
    expectSolved(sample(), small + "; " + cycle);
  }
}

TEST(FusedCg, SolvesSeveralColumnsOfAnySizeFromTheirGuesses) {
  for (const int equations : {1, 2}) {
    const Distributed problem(sample(1, equations), {Spread::Scattered});
    const int n = problem.model.size();
    std::vector<Vector> b = {randomVector(n, 1), Vector(n), randomVector(n, 2), randomVector(n, 3)};
    const Vector exact = directSolve(problem.model, b[0]);
    for (int i = 0; i < n; ++i)
      std::tie(b[2][i], b[3][i]) = std::pair(1e-60 * b[0][i], 1e60 * b[0][i]);
    Solve solve(problem, problem.precondition(small), b);
    solve.X->assign(*problem.scatter({randomVector(n, 4), Vector(n), Vector(n), Vector(n)}));
    EXPECT_TRUE(solve.run());
    solve.X->scale(Teuchos::tuple(1.0, 1.0, 1e60, 1e-60)());
    for (const int c : {0, 2, 3}) EXPECT_LT(distance(solve.x(c), exact), 1e-6) << c;
    EXPECT_EQ(solve.x(1), Vector(n));
  }
}

class Manager : public testing::Test {
 protected:
  /// Only the fused iteration runs under this timer.
  static int fusedSolves() {
    const auto timer = Teuchos::TimeMonitor::lookupCounter("Belos: RegionMG CG total solve time");
    return timer.is_null() ? 0 : timer->numCalls();
  }

  const Distributed problem{sample()};
  const Preconditioner M = problem.precondition(small);
  const Vector b = randomVector(problem.model.size(), 1);
  Solve solve{problem, M, {b}};
};

TEST_F(Manager, IsFusedWithItsOwnOperatorOnlyAndSolvesWithAnyOther) {
  const Vector exact = directSolve(problem.model, b);
  const auto isFused = [&](const RCP<const Operator>& A, const RCP<const Operator>& left,
                           const RCP<const Operator>& right) {
    solve.X->putScalar(0);
    solve.linear->setOperator(A);
    solve.linear->setLeftPrec(left);
    solve.linear->setRightPrec(right);
    const int before = fusedSolves();
    EXPECT_TRUE(solve.run("regionmg cg"));
    EXPECT_LT(distance(solve.x(), exact), 1e-7);
    EXPECT_GT(solve.iterations(), 2);
    EXPECT_LE(solve.solver->achievedTol(), 1e-10);
    return fusedSolves() > before;
  };
  solve.params.set("Maximum Iterations", 1000);
  EXPECT_TRUE(isFused(M->systemOperator(), M, Teuchos::null));
  EXPECT_TRUE(isFused(M->systemOperator(), Teuchos::null, M));
  EXPECT_FALSE(isFused(problem.A, M, Teuchos::null));
  EXPECT_FALSE(isFused(M->systemOperator(), problem.precondition(small), Teuchos::null));
  EXPECT_FALSE(isFused(M->systemOperator(), Teuchos::null, Teuchos::null));
  EXPECT_THAT(Factory().supportedSolverNames().toVector(),
              testing::Contains("RegionMG CG").Times(1));
  EXPECT_TRUE(solve.solver->getValidParameters()->isParameter("Convergence Tolerance"));
}

TEST_F(Manager, ScalesTheResidualAsBelossCgDoes) {
  // In double precision the two solvers make the same iterates, to which this holds them.
  const Preconditioner M = problem.precondition(small + "; precision=full");
  Solve solve{problem, M, {b}};
  Vector guess = directSolve(problem.model, b);
  guess[3] += 1e-4;
  solve.params.set("Convergence Tolerance", 1e-6);
  solve.linear->setLeftPrec(M);
  solve.linear->setRightPrec(Teuchos::null);
  for (const char* scaling : {"Norm of Initial Residual", "Norm of RHS", "None",
                              "Norm of Preconditioned Initial Residual"}) {
    SCOPED_TRACE(scaling);
    solve.params.set("Implicit Residual Scaling", scaling);
    solve.X->assign(*problem.scatter({guess}));
    EXPECT_TRUE(solve.run("CG"));
    const auto theirs = solve.solver;
    solve.X->assign(*problem.scatter({guess}));
    EXPECT_TRUE(solve.run());
    EXPECT_EQ(solve.iterations(), theirs->getNumIters());
    EXPECT_NEAR(solve.solver->achievedTol() / theirs->achievedTol(), 1, 0.05);
  }
}

TEST_F(Manager, StopsAtItsLimitAndGoesOnAfterAReset) {
  solve.params.set("Maximum Iterations", 2).set("Implicit Residual Scaling", "Norm of RHS");
  EXPECT_FALSE(solve.run());
  EXPECT_EQ(solve.iterations(), 2);
  EXPECT_NEAR(solve.solver->achievedTol() / distance(problem.model.times(solve.x()), b), 1, 1e-3);

  solve.solver->setParameters(
      Teuchos::parameterList(ParameterList().set("Maximum Iterations", 50)));
  solve.solver->reset(Belos::Problem);
  EXPECT_EQ(solve.solver->solve(), Belos::Converged);
  EXPECT_LE(distance(problem.model.times(solve.x()), b), 1.01e-10);
  solve.solver->reset(Belos::Problem);
  EXPECT_EQ(solve.solver->solve(), Belos::Converged);
  EXPECT_EQ(solve.iterations(), 0);
}

TEST_F(Manager, SolvesTheNewSystemAfterReuse) {
  EXPECT_TRUE(solve.run());
  const Distributed next(sample(2));
  ReuseTpetraPreconditioner(next.A, *M);
  EXPECT_TRUE(solve.run());
  EXPECT_LT(distance(solve.x(), directSolve(next.model, b)), 1e-7);
}

TEST_F(Manager, NeverClaimsWhatItHasNotReachedAndRecovers) {
  solve.params.set("Convergence Tolerance", 1e-19);
  EXPECT_FALSE(solve.run());
  EXPECT_LT(distance(problem.model.times(solve.x()), b), 1e-11);
  EXPECT_TRUE(solve.solver->isLOADetected());

  Vector poisoned = b;
  poisoned[5] = std::nan("");
  Solve hopeless(problem, M, {poisoned, b});
  EXPECT_FALSE(hopeless.run());
  EXPECT_TRUE(std::isnan(hopeless.solver->achievedTol()));
  EXPECT_LE(distance(problem.model.times(hopeless.x(1)), b), 1.01e-10);

  const Distributed singular(filledLattice({9, 8, 5}, {1, 1, 0, 0}));
  Solve incompatible(singular, singular.precondition(small), {Vector(singular.model.size(), 1.0)});
  EXPECT_FALSE(incompatible.run());
}

TEST_F(Manager, PrintsAsOftenAsAskedOnOneRank) {
  const auto printed = [&](int verbosity, int frequency) {
    const auto stream = Teuchos::rcp(new std::ostringstream);
    solve.params.set("Output Stream", RCP<std::ostream>(stream)).set("Verbosity", verbosity);
    solve.params.set("Output Style", Belos::Brief).set("Output Frequency", frequency);
    solve.X->putScalar(0);
    EXPECT_TRUE(solve.run());
    return stream->str();
  };
  EXPECT_EQ(printed(Belos::Errors + Belos::Warnings, 1), "");
  const std::string every = printed(Belos::StatusTestDetails, 1);
  const std::string some = printed(Belos::StatusTestDetails, 3);
  const std::string summary = printed(Belos::FinalSummary, 1);
  if (Tpetra::getDefaultComm()->getRank() > 0) {
    EXPECT_EQ(every + some + summary, "");
    return;
  }
  const auto line = [](int iteration) {
    return testing::ContainsRegex("Iter +" + std::to_string(iteration) + ",");
  };
  EXPECT_THAT(every, testing::AllOf(HasSubstr("RegionMG CG"), line(0), line(solve.iterations())));
  EXPECT_THAT(some, testing::AllOf(line(3), testing::Not(line(2))));
  EXPECT_THAT(summary, HasSubstr("Number of Iterations = " + std::to_string(solve.iterations())));
}

TEST_F(Manager, NamesBadParametersAndAProblemThatIsNotReady) {
  const auto errorWith = [&](const char* name, const auto& value) {
    solve.params = ParameterList().set(name, value);
    return errorOf([&] { solve.run(); });
  };
  EXPECT_THAT(errorWith("Convergence Tolerance", -1.0), HasSubstr("is -1"));
  EXPECT_THAT(errorWith("Maximum Iterations", 1.5), HasSubstr("must be an int"));
  EXPECT_THAT(errorWith("Residual Scaling", "RHS"), HasSubstr("\"Norm of RHS\""));
  EXPECT_THAT(errorWith("Block Size", 1), HasSubstr("no InputError"));
  solve.linear->setRHS(solve.linear->getRHS());
  EXPECT_THAT(errorOf([&] { solve.solver->solve(); }), HasSubstr("setProblem()"));
  EXPECT_THAT(errorOf([&] { solve.solver->clone()->solve(); }), HasSubstr("no problem"));
}

}  // namespace
}  // namespace RegionMG::Test
