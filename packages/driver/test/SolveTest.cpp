#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>
#include <sstream>

#include "RegionMGDriver_Solve.hpp"
#include "RegionMGDriver_TestTools.hpp"

namespace RegionMG::Driver {
namespace {

constexpr int rows = 200;

RCP<const Matrix> tridiagonal(double below, double diagonal, double above) {
  const int rank = world()->getRank();
  const int ranks = world()->getSize();
  LocalRows local;
  for (int row = rows * rank / ranks; row < rows * (rank + 1) / ranks; ++row) {
    if (row > 0) local.add(row - 1, below);
    local.add(row, diagonal);
    if (row + 1 < rows) local.add(row + 1, above);
    local.endRow(row);
  }
  return assembleMatrix(local, world());
}

RCP<const Operator> scaling(double factor) { return asOperator(tridiagonal(0, factor, 0)); }

/// The identity on vectors rounded to 32 bits, which is not linear to working precision.
class Rounding : public Operator {
 public:
  explicit Rounding(const RCP<const Map>& map) : map_(map) {}
  RCP<const Map> getDomainMap() const override { return map_; }
  RCP<const Map> getRangeMap() const override { return map_; }
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp, double alpha,
             double beta) const override {
    const auto values = localValuesOf(*X.getVector(0));
    const auto rounded = makeVector(map_, [&](GlobalOrdinal row) {
      return static_cast<float>(values[map_->getLocalElement(row)]);
    });
    Y.update(alpha, *rounded, beta);
  }

 private:
  RCP<const Map> map_;
};

struct Attempt {
  Solution solution;
  double trueResidual;
  std::string log;
};

Attempt attempt(const std::string& solver, const RCP<const Matrix>& A, const RCP<const Operator>& M,
                const Teuchos::ParameterList& params = {}, const Limits& limits = {1e-11, 500}) {
  const auto b = randomVector(rowMapOf(*A));
  std::ostringstream log;
  const Solution solution =
      solve({asOperator(A), M, b}, chooseSolver(solver, A, *M, params), limits, log);
  return {solution, relativeResidual(*A, *b, *solution.x), log.str()};
}

TEST(Solve, EveryMethodReachesTheTrueResidualAndTakesTheSameStepsForMinusA) {
  for (const char* solver : {"auto", "cg", "gmres", "bicgstab", "fixed-point", "MINRES", "TFQMR"}) {
    SCOPED_TRACE(solver);
    const Attempt plus = attempt(solver, tridiagonal(-1, 3, -1), scaling(0.3));
    const Attempt minus = attempt(solver, tridiagonal(1, -3, 1), scaling(-0.3));
    EXPECT_TRUE(plus.solution.converged) << plus.solution.observation;
    EXPECT_LE(plus.trueResidual, 1e-11);
    EXPECT_LE(minus.trueResidual, 1e-11);
    EXPECT_EQ(minus.solution.history, plus.solution.history);
  }
}

TEST(Solve, PenaltyRowsDoNotSwampAnyMethod) {
  for (const double penalty : {1e8, 1e30, -1e30}) {
    const double sign = std::copysign(1.0, penalty);
    LocalRows local = localRowsOf(*tridiagonal(-sign, 3 * sign, -sign));
    LocalRows inverse;
    for (std::size_t n = 0; n < local.rows.size(); ++n) {
      const bool held = local.rows[n] % 50 == 7;
      for (std::size_t e = local.starts[n]; e < local.starts[n + 1]; ++e)
        if (held && local.columns[e] == local.rows[n]) local.values[e] += penalty;
      inverse.add(local.rows[n], 1 / (3 * sign + (held ? penalty : 0)));
      inverse.endRow(local.rows[n]);
    }
    const RCP<const Matrix> A = assembleMatrix(local, world());
    const auto M = asOperator(assembleMatrix(inverse, world()));
    const auto exact = randomVector(rowMapOf(*A));
    for (const char* solver : {"auto", "gmres", "bicgstab", "fixed-point"})
      for (const bool backward : {false, true}) {
        std::ostringstream log;
        const Solution solution =
            solve({asOperator(A), M, product(*A, *exact)}, chooseSolver(solver, A, *M, {}),
                  {1e-11, 500}, log, {infinityNorm(*A), backward});
        EXPECT_TRUE(solution.converged) << solution.observation;
        solution.x->update(-1, *exact, 1);
        EXPECT_LT(solution.x->normInf(), 1e-9) << solver << ' ' << penalty << ' ' << backward;
      }
  }
}

TEST(Solve, TheHistoryOfAFixedPointIterationIsItsContractionFactorsPowers) {
  const auto history = attempt("fixed-point", tridiagonal(0, 2, 0), scaling(0.25)).solution.history;
  ASSERT_EQ(history.size(), 38U);
  for (int step = 0; step < 20; ++step) EXPECT_NEAR(std::ldexp(history[step], step), 1, 1e-9);
}

TEST(Solve, AMisledRecurrenceIsRestartedAndFlexibleGmresIsNotMisled) {
  const auto A = tridiagonal(-1, 3, -1);
  const auto M = Teuchos::rcp(new Rounding(rowMapOf(*A)));
  const Attempt plain = attempt("gmres", A, M);
  EXPECT_LE(plain.trueResidual, 1e-11);
  const Attempt flexible =
      attempt("gmres", A, M, Teuchos::ParameterList().set("precision", "Single"));
  EXPECT_LE(flexible.trueResidual, 1e-11);
  EXPECT_LT(flexible.solution.iterations, plain.solution.iterations);
  EXPECT_EQ(flexible.log.find("restarting"), std::string::npos);
}

TEST(Solve, AutoTakesCgOnlyWhereItIsValid) {
  const auto A = tridiagonal(-1, 3, -1);
  const auto choice = [](const auto& matrix, const auto& M, const Teuchos::ParameterList& params) {
    return chooseSolver("auto", matrix, *M, params).method.name();
  };
  Teuchos::ParameterList oneSided;
  oneSided.sublist("level 1").set("smoother: pre or post", "post");
  Teuchos::ParameterList ownSmoother;
  ownSmoother.set("smoother: type", "RELAXATION");

  EXPECT_EQ(choice(A, scaling(1), {}), "CG");
  EXPECT_EQ(choice(tridiagonal(-1e40, 3e40, -1e40), scaling(1e-40), ownSmoother), "CG");
  EXPECT_EQ(choice(tridiagonal(-1e-40, 3e-40, -1.0001e-40), scaling(1), {}), "GMRES");
  EXPECT_EQ(choice(tridiagonal(1, 0, 1), scaling(1), {}), "GMRES");
  EXPECT_EQ(choice(A, scaling(1), oneSided), "GMRES");
  EXPECT_EQ(choice(A, asOperator(tridiagonal(0.3, 1, 0)), ownSmoother), "GMRES");

  Teuchos::ParameterList deep;
  deep.sublist("level 1").sublist("smoother: params").set("relaxation: sweeps", 2);
  EXPECT_EQ(choice(A, scaling(1), deep), "CG");
  EXPECT_EQ(choice(A, asOperator(tridiagonal(0.3, 1, 0)), deep), "GMRES");
  deep.sublist("level 1").sublist("region 2").set("structured: interpolation", "Cell-Linear");
  EXPECT_EQ(choice(A, scaling(1), deep), "GMRES");
}

TEST(Solve, OnAnIndefiniteMatrixCgSaysSoAndAutoGoesOnWithGmres) {
  const auto A = tridiagonal(-1, 0.5, -1);
  const Solution cg = attempt("cg", A, scaling(1)).solution;
  EXPECT_FALSE(cg.converged);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "indefinite", cg.observation);
  EXPECT_EQ(attempt("auto", A, scaling(1)).solution.solver, "GMRES");
}

TEST(Solve, FailuresEndEarlyAndSayWhatWasObserved) {
  const auto A = tridiagonal(-1, 3, -1);
  const auto expectFailure = [](const Attempt& result, const char* observation) {
    EXPECT_FALSE(result.solution.converged);
    EXPECT_LT(result.solution.iterations, 500);
    EXPECT_TRUE(std::isfinite(result.trueResidual));
    EXPECT_PRED_FORMAT2(testing::IsSubstring, observation, result.solution.observation);
  };
  expectFailure(attempt("fixed-point", A, scaling(5)), "diverged");
  expectFailure(attempt("cg", A, scaling(std::nan(""))), "NaN");
  expectFailure(attempt("cg", A, scaling(1), {}, {1e-19, 500}), "rounding");
  expectFailure(attempt("gmres", A, scaling(1), {}, {1e-11, 3}), "limit of 3 iterations");
}

TEST(Solve, EveryMethodCanStopOnABackwardErrorThatNoResidualWouldReach) {
  // x is a hundred times b, so the relative residual cannot fall to 1e-15.
  const auto A = tridiagonal(-1, 2.01, -1);
  const auto b = makeVector(rowMapOf(*A), [](GlobalOrdinal row) { return 1 + row % 3; });
  const auto M = scaling(0.5);
  EXPECT_DOUBLE_EQ(infinityNorm(*A), 4.01);
  for (const char* solver : {"cg", "bicgstab", "gmres", "MINRES"}) {
    SCOPED_TRACE(solver);
    std::ostringstream log;
    const Solution solution = solve({asOperator(A), M, b}, chooseSolver(solver, A, *M, {}),
                                    {1e-15, 900}, log, {4.01, true});
    EXPECT_TRUE(solution.converged) << solution.observation;
    EXPECT_GT(solution.relativeResidual, 2e-15);
    const double residual = relativeResidual(*A, *b, *solution.x) * b->norm2();
    const double error = residual / (b->norm2() + 4.01 * solution.x->norm2());
    EXPECT_LE(error, 1.1e-15);
    EXPECT_NEAR(solution.backwardError, error, 1e-16);
  }
}

TEST(Solve, AZeroRightHandSideNeedsNoIteration) {
  const auto A = tridiagonal(-1, 3, -1);
  std::ostringstream log;
  const Solution solution =
      solve({asOperator(A), scaling(1), Teuchos::rcp(new Vector(rowMapOf(*A)))}, {}, {}, log);
  EXPECT_TRUE(solution.converged);
  EXPECT_EQ(solution.iterations, 0);
  EXPECT_EQ(solution.x->norm2(), 0);
}

}  // namespace
}  // namespace RegionMG::Driver
