// RUIZ-ILUT alone and as a smoother, and the other smoothers on assembled rows.
#include <gmock/gmock.h>

#include <BelosBiCGStabSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Ifpack2_Factory.hpp>
#include <RegionMG_RuizIlut.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <cmath>

#include "Distributed.hpp"
#include "RegionMG_IncompleteFactors.hpp"

namespace RegionMG::Test {
namespace {

using RowMatrix = Tpetra::RowMatrix<double>;
using testing::HasSubstr;
using testing::Not;

const std::string ruiz = "smoother: type=RUIZ-ILUT; ";

Model roughBlock(double skew = 0.3, const Index3& extent = {9, 8, 5}) {
  Model model = lattice(extent);
  fillMatrix(model, {2, 1e3, skew}, 4);
  return model;
}

Teuchos::RCP<const RowMatrix> rowsOf(const Distributed& problem) {
  return Teuchos::rcp_dynamic_cast<const RowMatrix>(problem.A, true);
}

Teuchos::ParameterList listOf(const std::string& assignments) {
  Teuchos::ParameterList list;
  setParameters(list, assignments);
  return list.sublist("smoother: params");
}

Teuchos::RCP<RuizIlut<>> factored(const Distributed& problem, const std::string& assignments = "") {
  const auto M = Teuchos::rcp(new RuizIlut<>(rowsOf(problem)));
  M->setParameters(listOf(assignments));
  M->compute();
  return M;
}

Distribution onEachRankAlone() {
  Distribution distribution;
  distribution.comm = Teuchos::rcp(new Teuchos::SerialComm<int>());
  return distribution;
}

TEST(Ruiz, EnoughSweepsEqualIfpack2sDirectSolves) {
  const Distributed problem(roughBlock(), {Spread::Contiguous, 1, 7, 3});
  const Vector b = randomVector(problem.model.size(), 1);
  for (const bool thresholded : {true, false}) {
    const std::string kind = thresholded ? "fact: ilut level-of-fill=2; fact: drop tolerance=1e-3;"
                                         : "ruiz: factorization=ILU(0);";
    const auto theirs = Ifpack2::Factory::create(thresholded ? "ILUT" : "RILUK", rowsOf(problem));
    if (thresholded) theirs->setParameters(listOf(kind));
    theirs->initialize();
    theirs->compute();
    const Vector expected = problem.apply(*theirs, b);
    const auto error = [&](const std::string& more) {
      return distance(problem.apply(*factored(problem, kind + more), b), expected);
    };
    for (const std::string scaling : {"none", "U", "L and U"}) {
      EXPECT_LT(error("ruiz: triangular solve=direct; ruiz: scaling=" + scaling), 1e-12);
      EXPECT_LT(error("ruiz: lower sweeps=99; ruiz: upper sweeps=99; ruiz: scaling=" + scaling),
                1e-12);
    }
    EXPECT_GT(error("ruiz: lower sweeps=2; ruiz: upper sweeps=99"), 1e-2);
    EXPECT_GT(error("ruiz: lower sweeps=99; ruiz: upper sweeps=2"), 1e-2);
  }
}

TEST(Ruiz, WithEnoughSweepsTheSmootherEqualsDirectSolves) {
  Model model = tJunction({15, 13, 5}, 7, 6);
  model.boxes[2].unstructured = true;
  fillMatrix(model, {2, 100}, 1);
  const Distributed problem(model);
  const Vector b = randomVector(model.size(), 1);
  const auto cycle = [&](const std::string& parameters) {
    return problem.apply(*problem.precondition("precision=full;" + parameters), b);
  };
  const std::string many = ruiz + "ruiz: lower sweeps=150; ruiz: upper sweeps=150;";
  EXPECT_LT(distance(cycle(many), cycle(ruiz + "ruiz: triangular solve=direct")), 1e-10);
  EXPECT_LT(distance(cycle(many + "ruiz: factorization=ILU(0)"), cycle("smoother: type=RILUK")),
            1e-10);
}

TEST(Ruiz, ScalingDoesNotChangeTheJacobiIterates) {
  const Distributed problem(roughBlock());
  const Vector b = randomVector(problem.model.size(), 1);
  EXPECT_LT(distance(problem.apply(*factored(problem, "ruiz: scaling=L and U"), b),
                     problem.apply(*factored(problem, "ruiz: scaling=none"), b)),
            1e-13);
}

TEST(Ruiz, TheScaledFactorsRowsAndColumnsHaveNormOne) {
  const Model model = roughBlock();
  Details::Rows block;
  for (int row = 0; row < model.size(); ++row) {
    for (const auto& [column, value] : model.rows[row])
      block.add(column, value * std::pow(10, row % 7 - column % 3));
    block.endRow();
  }
  const auto factors = Details::factorIncompletely(block, {true, 2, 1e-4, false});
  for (const Details::Triangle& T : {factors.L, factors.U}) {
    Details::Triangle S = T;
    S.equilibrate();
    Vector rowNorm(T.size());
    Vector columnNorm(T.size());
    const auto take = [&](int i, int j, double original, double scaled) {
      EXPECT_NEAR(S.rowScale[i] * original * S.columnScale[j] / scaled, 1, 1e-13);
      rowNorm[i] = std::max(rowNorm[i], std::abs(scaled));
      columnNorm[j] = std::max(columnNorm[j], std::abs(scaled));
    };
    for (int i = 0; i < T.size(); ++i) {
      take(i, i, T.diagonal[i], S.diagonal[i]);
      for (std::size_t e = T.strict.start[i]; e < T.strict.start[i + 1]; ++e)
        take(i, T.strict.column[e], T.strict.value[e], S.strict.value[e]);
    }
    EXPECT_THAT(rowNorm, testing::Each(testing::DoubleNear(1, 1e-6)));
    EXPECT_THAT(columnNorm, testing::Each(testing::DoubleNear(1, 1e-6)));
  }
}

// [4 -2 0; -2 5 -2; 0 -2 5] = [1 0 0; -1/2 1 0; 0 -1/2 1] [4 -2 0; 0 4 -2; 0 0 4]
TEST(Ruiz, ReportsTheDeparturesOfAWorkedExample) {
  Model model = lattice({3, 1, 1});
  model.rows = {{{0, 4}, {1, -2}}, {{0, -2}, {1, 5}, {2, -2}}, {{1, -2}, {2, 5}}};
  const Distributed problem(model, onEachRankAlone());
  RuizIlut<> M(rowsOf(problem));
  M.setParameters(Teuchos::ParameterList().set("verbosity", "high"));
  testing::internal::CaptureStdout();
  M.compute();
  EXPECT_EQ(testing::internal::GetCapturedStdout(),
            "RUIZ-ILUT: dep(L) 0.707107 -> 0.707107, dep(U) 2.82843 -> 0.707107\n");
  EXPECT_DOUBLE_EQ(M.report().U.departureBefore, std::sqrt(8.0));
}

TEST(Ruiz, ServesAloneUnderBelos) {
  for (const Spread spread : {Spread::Scattered, Spread::FirstRankEmpty}) {
    const Distributed problem(roughBlock(0.1), {spread});
    const Vector b = problem.model.times(randomVector(problem.model.size(), 1));
    const Teuchos::RCP<Ifpack2::Preconditioner<>> M = factored(problem);
    const auto x = Teuchos::rcp(new MultiVector(problem.map, 1));
    const auto system = Teuchos::rcp(new Belos::LinearProblem<double, MultiVector, Operator>(
        problem.A, x, problem.scatter({b})));
    system->setRightPrec(M);
    system->setProblem();
    const auto params = Teuchos::parameterList();
    params->set("Convergence Tolerance", 1e-9).set("Maximum Iterations", 90);
    Belos::BiCGStabSolMgr<double, MultiVector, Operator> solver(system, params);
    EXPECT_EQ(solver.solve(), Belos::Converged);
    EXPECT_LT(distance(problem.model.times(problem.gather(*x)), b), 1e-8);
    EXPECT_EQ(M->getNumCompute(), 1);
    EXPECT_GE(M->getNumApply(), solver.getNumIters());
  }
}

TEST(Ruiz, HonoursSweepsDampingAlphaBetaAndAliases) {
  const Distributed problem(roughBlock());
  const int n = problem.model.size();
  const Vector b = randomVector(n, 1);
  const auto once = factored(problem);
  Vector x(n);
  for (int sweep = 0; sweep < 2; ++sweep) {
    Vector r = problem.model.times(x);
    for (int i = 0; i < n; ++i) r[i] = b[i] - r[i];
    const Vector change = problem.apply(*once, r);
    for (int i = 0; i < n; ++i) x[i] += 0.8 * change[i];
  }
  for (int i = 0; i < n; ++i) x[i] = 2 * x[i] - 1e-3 * b[i];
  const auto same = problem.scatter({Vector(n), b});
  factored(problem, "relaxation: sweeps=2; relaxation: damping factor=0.8")
      ->apply(*same, *same, Teuchos::NO_TRANS, 2, -1e-3);
  EXPECT_EQ(problem.gather(*same, 0), Vector(n));
  EXPECT_LT(distance(problem.gather(*same, 1), x), 1e-13);
}

TEST(Ruiz, SeveralColumnsMayOverlap) {
  const Distributed problem(roughBlock());
  const auto M = factored(problem);
  const int n = problem.model.size();
  const std::vector<Vector> b = {randomVector(n, 1), randomVector(n, 2), randomVector(n, 3)};
  for (const int to : {0, 1}) {
    const auto shared = problem.scatter(b);
    M->apply(*shared->subView(Teuchos::Range1D(1 - to, 2 - to)),
             *shared->subViewNonConst(Teuchos::Range1D(to, to + 1)));
    for (int c = 0; c < 2; ++c)
      EXPECT_EQ(problem.gather(*shared, to + c), problem.apply(*M, b[1 - to + c]));
  }
}

TEST(Ruiz, AZeroPivotIsNamedAndShiftedAway) {
  Model model = lattice({40, 1, 1});
  model.rows.resize(model.size());
  for (int row = 1; row < model.size(); ++row) model.link(row - 1, row, 1 + row % 3 / 7.0);
  const Vector b = model.times(randomVector(model.size(), 1));
  for (const char* kind : {"ruiz: factorization=ILUT", "ruiz: factorization=ILU(0)"}) {
    // The exact factors of a singular path end in a zero.
    const Distributed singular(model, onEachRankAlone());
    const auto M = factored(singular, std::string(kind) + "; ruiz: triangular solve=direct");
    EXPECT_EQ(M->report().badPivot, 39);
    EXPECT_THAT(M->description(), HasSubstr("bad pivot of row 39"));
    EXPECT_LT(distance(model.times(singular.apply(*M, b)), b), 0.01);

    Model hollow = model;
    hollow.rows[17].erase(17);
    const Distributed spread(hollow);
    const auto shifted = factored(spread, kind);
    EXPECT_EQ(shifted->report().badPivot, 17);
    const Vector x = spread.apply(*shifted, b);
    EXPECT_TRUE(std::isfinite(dot(x, x)));
  }
}

TEST(Ruiz, DivergingSweepsGiveWayToSubstitution) {
  // Each Jacobi sweep multiplies the residual of this upper triangular matrix by about 2.
  Model model = lattice({144, 1, 1});
  model.rows.resize(model.size());
  for (int row = 0; row < model.size(); ++row) {
    model.rows[row][row] = 1;
    if (row % 12 < 11) model.rows[row][row + 1] = 2;
  }
  const Distributed problem(model);
  const auto M = factored(problem);
  EXPECT_EQ(M->report().L.divergedRanks, 0);
  EXPECT_EQ(M->report().U.divergedRanks, problem.map->getComm()->getSize());
  EXPECT_THAT(M->description(), HasSubstr("U solved directly"));
  const Vector x = randomVector(model.size(), 1);
  EXPECT_LT(distance(problem.apply(*M, model.times(x)), x), 1e-10);
}

TEST(Ruiz, SweepsThatAmplifyErrorsAreNotUsedForSmoothing) {
  Coefficients stretched;
  stretched.axisWeight[0] = 1e4;
  Model model = lattice({40, 24, 1});
  fillMatrix(model, stretched, 1);
  const Distributed problem(model);
  const Preconditioner M = problem.precondition(ruiz + "structured: algorithm=none");
  EXPECT_THAT(M->summary().levels[0].smoother, HasSubstr("direct"));
  const Vector norms = problem.history(*M, 8);
  EXPECT_LT(norms[7], 1e-3 * norms[0]);
}

TEST(Ruiz, BadInputIsNamed) {
  Model model = roughBlock();
  model.rows[300][300] = std::nan("");
  const Distributed problem(model);
  const auto errorWith = [&](const char* assignments) {
    return errorOf([&] { factored(problem, assignments); });
  };
  EXPECT_THAT(errorWith(""), HasSubstr("row 300 of the matrix has the entry nan"));
  EXPECT_THAT(errorWith("ruiz: upper sweeps=0"), HasSubstr("must be from 1"));
  EXPECT_THAT(errorWith("smoother: params/ruiz: scalling=U"), HasSubstr("\"ruiz: scaling\""));
  EXPECT_THAT(errorWith("chebyshev: degree=3"), HasSubstr("no parameter of the smoother"));
  EXPECT_THAT(errorOf([&] { problem.apply(RuizIlut<>(rowsOf(problem)), Vector(model.size())); }),
              HasSubstr("call compute()"));
  EXPECT_THAT(errorOf([&] { validateParameters(problem.parameters("ruiz: lower sweeps=2")); }),
              HasSubstr("needs \"smoother: type\" = RUIZ-ILUT"));
}

TEST(Ruiz, TheTablesDefaultsAreTheOnesInUse) {
  const Distributed problem(roughBlock());
  RuizIlut<> M(rowsOf(problem));
  M.setParameters(getValidParameters()->sublist("smoother: params"));
  M.compute();
  const Vector b = randomVector(problem.model.size(), 1);
  EXPECT_EQ(problem.apply(M, b), problem.apply(*factored(problem), b));
}

TEST(AssembledSmoothers, KeepTheCycleSymmetricOnAnyLevelOrRegion) {
  Model model = tJunction({30, 28, 1}, 14, 12);
  fillMatrix(model, {2, 10}, 1);
  const Distributed problem(model);
  const Vector x = randomVector(model.size(), 5);
  const Vector y = randomVector(model.size(), 6);
  const std::string classical = "structured: algorithm=none; multigrid algorithm=classical;";
  const std::string twoStage = "relaxation: type=two-stage gauss-seidel;";
  for (const std::string& parameters :
       {ruiz, ruiz + "ruiz: lower sweeps=6; precision=single", ruiz + classical, "region 1/" + ruiz,
        "level 1/" + ruiz + "level 1/ruiz: factorization=ilu(0)", twoStage,
        twoStage + classical + "relaxation: order=C-F; relaxation: inner sweeps=2",
        classical + "relaxation: type=Two-stage Symmetric Gauss-Seidel"}) {
    SCOPED_TRACE(parameters);
    const Preconditioner M = problem.precondition(parameters + "; coarse: max size=20");
    EXPECT_THAT(M->summary().levels[1].smoother, testing::ContainsRegex("RUIZ-ILU|Two-stage"));
    const Vector Mx = problem.apply(*M, x);
    EXPECT_NEAR(dot(y, Mx), dot(x, problem.apply(*M, y)), 1e-4 * dot(x, Mx));
    EXPECT_LE(problem.iterations(*M), 14);
  }
}

TEST(AssembledSmoothers, TwoStageSweepsOfHighDegreeAreGaussSeidel) {
  const Distributed problem(roughBlock(0.2, {12, 11, 1}), onEachRankAlone());
  const Vector b = randomVector(problem.model.size(), 1);
  for (const std::string order : {"natural", "C-F"}) {
    const std::string common =
        "structured: algorithm=none; multigrid algorithm=classical; coarse: max size=9;"
        "smoother: type=RELAXATION; relaxation: order=" +
        order + ';';
    const auto cycle = [&](const std::string& parameters) {
      return problem.apply(*problem.precondition(common + parameters), b);
    };
    const std::string degree = "relaxation: type=Two-stage Gauss-Seidel; relaxation: inner sweeps=";
    EXPECT_LT(distance(cycle(degree + "60"), cycle("")), 1e-10) << order;
    EXPECT_GT(distance(cycle(degree + "1"), cycle("")), 1e-6) << order;
  }
}

TEST(AssembledSmoothers, TrilinosErrorsAreCutToTheirCause) {
  const Distributed problem(roughBlock());
  for (const auto& [parameters, cause] :
       {std::pair("smoother: type=ILUT; fact: ilut level-of-fill=0.5", "must be >= 1.0"),
        std::pair("coarse: type=KLU2; coarse: params/pivots=3", "name=\"pivots\"")}) {
    const std::string message = errorOf([&, own = parameters] { problem.precondition(own); });
    EXPECT_THAT(message, HasSubstr(cause));
    EXPECT_THAT(message, Not(testing::ContainsRegex("\n|Throw|\\.hpp")));
  }
}

}  // namespace
}  // namespace RegionMG::Test
