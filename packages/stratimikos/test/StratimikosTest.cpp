#include <gmock/gmock.h>

#include <Teuchos_TimeMonitor.hpp>
#include <Thyra_DefaultIdentityLinearOp.hpp>
#include <Thyra_DefaultLinearOpSource.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cmath>
#include <numeric>

#include "RegionMG_Stratimikos.hpp"
#include "RegionMG_TpetraOperator.hpp"

namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;
using Teuchos::RCP;
using Matrix = Tpetra::CrsMatrix<double>;
using Vector = Tpetra::Vector<double>;
using Index = Matrix::global_ordinal_type;
using Operator = Thyra::LinearOpBase<double>;
using Layout = RegionMG::RegionLayout<Index>;

constexpr int n = 80;

/// An application that knows RegionMG by one call, and takes all else from its XML file.
class Application : public testing::Test {
 protected:
  Application() {
    RegionMG::enableRegionMG(builder);
    builder.readParameters(nullptr);
  }

  Teuchos::ParameterList& params() {
    return builder.getNonconstParameterList()->sublist("Preconditioner Types").sublist("RegionMG");
  }

  /// The five-point stencil, with couplings of -1 along x and -across along y.
  RCP<Matrix> diffusion(double across = 1) const {
    auto A = Teuchos::rcp(new Matrix(map, 5));
    for (Index row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
      const auto add = [&](Index to, double value) { A->insertGlobalValues(row, 1, &value, &to); };
      add(row, 2 + 2 * across);
      if (row % n > 0) add(row - 1, -1);
      if (row % n < n - 1) add(row + 1, -1);
      if (row / n > 0) add(row - n, -across);
      if (row / n < n - 1) add(row + n, -across);
    }
    A->fillComplete();
    return A;
  }

  static RCP<const Operator> wrap(const RCP<const Tpetra::Operator<double>>& A) {
    return Thyra::createConstLinearOp(A);
  }

  /// The largest error of a solve whose solution is known. The file allows 30 iterations.
  double errorOf(const Thyra::LinearOpWithSolveBase<double>& solver, const Matrix& A,
                 const Thyra::SolveCriteria<double>* criteria = nullptr) {
    Vector exact(map);
    for (Index row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row)
      exact.replaceGlobalValue(row, 1 + std::sin(static_cast<double>(row * row)));
    const auto b = Teuchos::rcp(new Vector(map));
    const auto x = Teuchos::rcp(new Vector(map));
    A.apply(exact, *b);
    status = solver.solve(Thyra::NOTRANS, *Thyra::createVector(b), Thyra::createVector(x).ptr(),
                          Teuchos::ptr(criteria));
    x->update(-1, exact, 1);
    return x->normInf();
  }

  double error() {
    const auto A = diffusion();
    return errorOf(*Thyra::linearOpWithSolve(*builder.createLinearSolveStrategy(""), wrap(A)), *A);
  }

  RegionMG::Summary summary() {
    const auto M = Thyra::prec(*builder.createPreconditioningStrategy(""), wrap(diffusion()));
    const auto inner = Thyra::TpetraOperatorVectorExtraction<
        double, int, Index, Matrix::node_type>::getConstTpetraOperator(M->getUnspecifiedPrecOp());
    return dynamic_cast<const RegionMG::TpetraOperator<double>&>(*inner).summary();
  }

  Teuchos::ParameterList& chooseOurSolver() {
    Teuchos::ParameterList& all = *builder.getNonconstParameterList();
    all.set("Linear Solver Type", "RegionMG");
    return all.sublist("Linear Solver Types")
        .sublist("RegionMG")
        .set("Convergence Tolerance", 1e-11);
  }

  /// How often the timer of this name starts during f.
  static int startsOf(const std::string& timer, const std::function<void()>& f) {
    const auto counter = Teuchos::TimeMonitor::getNewCounter(timer);
    const int before = counter->numCalls();
    f();
    return counter->numCalls() - before;
  }

  Thyra::SolveStatus<double> status;
  RCP<const Tpetra::Map<>> map =
      Teuchos::rcp(new Tpetra::Map<>(Index{n} * n, 0, Tpetra::getDefaultComm()));
  Stratimikos::DefaultLinearSolverBuilder builder{REGIONMG_STRATIMIKOS_XML};
};

TEST_F(Application, SolvesWithRegionMGChosenInItsFileAndFailsWithout) {
  EXPECT_LT(error(), 1e-7);
  builder.getNonconstParameterList()->set("Preconditioner Type", "None");
  EXPECT_GT(error(), 1e-2);
}

TEST_F(Application, SetsUpAnewForANewMatrix) {
  const auto factory = builder.createLinearSolveStrategy("");
  const auto solver = Thyra::linearOpWithSolve(*factory, wrap(diffusion()));
  const auto A = diffusion(1e4);
  Thyra::initializeOp(*factory, wrap(A), solver.ptr());
  EXPECT_LT(errorOf(*solver, *A), 1e-6);
}

TEST_F(Application, KeepsTheStructureWhileOnlyValuesChange) {
  const auto factory = builder.createLinearSolveStrategy("");
  const auto solver = Thyra::linearOpWithSolve(*factory, wrap(diffusion()));
  const auto A = diffusion(1e4);
  const auto fullSetups = [&] {
    return startsOf("RegionMG: setup: total",
                    [&] { Thyra::initializeOp(*factory, wrap(A), solver.ptr()); });
  };
  EXPECT_EQ(fullSetups(), 0);
  const double reused = errorOf(*solver, *A);
  params().set("reuse: type", "none");
  EXPECT_EQ(fullSetups(), 1);
  EXPECT_EQ(fullSetups(), 1);
  EXPECT_EQ(errorOf(*solver, *A), reused);

  params().remove("reuse: type");
  params().set("Coordinates", Teuchos::rcp(new Tpetra::MultiVector<double>(map, 2)));
  EXPECT_EQ(fullSetups() + fullSetups(), 2);
  params().set("reuse: type", "tP");
  EXPECT_EQ(fullSetups() + fullSetups(), 1);
  params().set("max levels", 3);
  EXPECT_EQ(fullSetups(), 1);
}

TEST_F(Application, TakesTheFastPathUnlessThePreconditionerIsOfAnotherMatrix) {
  chooseOurSolver();
  const auto factory = builder.createLinearSolveStrategy("");
  const auto solver = factory->createOp();
  const auto fusedSolves = [&](const Matrix& A) {
    return startsOf("Belos: RegionMG CG total solve time",
                    [&] { EXPECT_LT(errorOf(*solver, A), 1e-6); });
  };
  for (const double across : {1.0, 1e2}) {
    const auto A = diffusion(across);
    Thyra::initializeOp(*factory, wrap(A), solver.ptr());
    EXPECT_EQ(fusedSolves(*A), 1);
    EXPECT_EQ(status.solveStatus, Thyra::SOLVE_STATUS_CONVERGED);
    EXPECT_LE(status.extraParameters->get<int>("Iteration Count"), 20);
  }
  const auto A = diffusion(2e2);
  Thyra::initializeAndReuseOp(*factory, wrap(A), solver.ptr());
  EXPECT_EQ(fusedSolves(*A), 0);
  Thyra::initializeApproxPreconditionedOp(*factory, wrap(A), wrap(diffusion(1e2)), solver.ptr());
  EXPECT_EQ(fusedSolves(*A), 0);
  Thyra::initializePreconditionedOp<double>(
      *factory, wrap(A), Thyra::prec(*factory->getPreconditionerFactory(), wrap(diffusion(1e2))),
      solver.ptr());
  EXPECT_EQ(fusedSolves(*A), 0);
}

TEST_F(Application, ChoosesABelosSolverAndCriteriaOnTheFastPath) {
  const auto A = diffusion();
  for (const char* type : {"RegionMG CG", "GMRES", "BiCGStab"}) {
    SCOPED_TRACE(type);
    chooseOurSolver().set("Solver Type", type);
    const auto solver = Thyra::linearOpWithSolve(*builder.createLinearSolveStrategy(""), wrap(A));
    EXPECT_LT(errorOf(*solver, *A), 1e-7);
    Thyra::SolveCriteria<double> loose(
        {Thyra::SOLVE_MEASURE_NORM_RESIDUAL, Thyra::SOLVE_MEASURE_NORM_RHS}, 1e-3);
    EXPECT_GT(errorOf(*solver, *A, &loose), 1e-7);
    EXPECT_LE(status.achievedTol, 1e-3);
    loose.requestedTol = 1e-12;
    loose.extraParameters = Teuchos::parameterList();
    loose.extraParameters->set("Maximum Iterations", 1);
    errorOf(*solver, *A, &loose);
    EXPECT_EQ(status.solveStatus, Thyra::SOLVE_STATUS_UNCONVERGED);
  }
  chooseOurSolver().set("Solver Type", "magic");
  EXPECT_THAT([&] { error(); }, ThrowsMessage<RegionMG::InputError>(HasSubstr("magic")));
}

TEST_F(Application, TakesTheCoordinatesThatPanzerLeavesForMueLu) {
  RegionMG::enableRegionMG(builder, "MueLu");
  params().set("structured: algorithm", "none");
  const auto coarseRowsWith = [&](Index nodes) {
    const auto onNodes = Teuchos::rcp(new Tpetra::Map<>(nodes, 0, map->getComm()));
    const auto coordinates = Teuchos::rcp(new Tpetra::MultiVector<double>(onNodes, 2));
    for (Index node = onNodes->getMinGlobalIndex(); node <= onNodes->getMaxGlobalIndex(); ++node)
      for (const int axis : {0, 1})
        coordinates->replaceGlobalValue(node, axis,
                                        static_cast<int>(axis == 0 ? node % 40 : node / 40));
    Teuchos::ParameterList& types =
        builder.getNonconstParameterList()->sublist("Preconditioner Types");
    types.sublist("MueLu").set("Coordinates", coordinates);
    const long long borrowed = summary().levels[1].rows;
    types.remove("MueLu");
    return std::pair(borrowed, coordinates);
  };
  const long long without = summary().levels[1].rows;
  EXPECT_EQ(coarseRowsWith(77).first, without) << "they do not fit this matrix";
  const auto [borrowed, coordinates] = coarseRowsWith(n * n / 2);
  EXPECT_NE(borrowed, without);
  params().set("Coordinates", coordinates);
  EXPECT_EQ(borrowed, summary().levels[1].rows);
}

TEST_F(Application, HandsOnItsParameters) {
  EXPECT_GT(summary().levels.size(), 2U);
  params().set("max levels", 2);
  EXPECT_EQ(summary().levels.size(), 2U);
  params().set("max levles", 2);
  EXPECT_THAT([&] { summary(); }, ThrowsMessage<RegionMG::InputError>(HasSubstr("max levels")));
}

TEST_F(Application, HandsOnALayout) {
  EXPECT_GT(summary().structuredFraction, 0.9);
  std::vector<Index> nodes(map->getMaxGlobalIndex() + 1 - map->getMinGlobalIndex());
  std::iota(nodes.begin(), nodes.end(), map->getMinGlobalIndex());
  const auto layout = Teuchos::rcp(new Layout);
  layout->addUnstructured(0, nodes);
  params().sublist("user data").set("Layout", layout);
  EXPECT_EQ(summary().structuredFraction, 0);

  params().sublist("user data").set("Layout", 3);
  EXPECT_THAT([&] { summary(); }, ThrowsMessage<RegionMG::InputError>(HasSubstr("RegionLayout")));
}

TEST_F(Application, IsToldOfAnOperatorWithoutEntries) {
  const auto factory = builder.createPreconditioningStrategy("");
  const RCP<const Operator> A = wrap(diffusion());
  const RCP<const Operator> identity = Thyra::identity(A->range());
  EXPECT_TRUE(factory->isCompatible(*Thyra::defaultLinearOpSource(A)));
  EXPECT_FALSE(factory->isCompatible(*Thyra::defaultLinearOpSource(identity)));
  EXPECT_THAT([&] { Thyra::prec(*factory, identity); },
              ThrowsMessage<RegionMG::InputError>(HasSubstr("Tpetra::CrsMatrix")));
}

TEST_F(Application, CannotTakeANameTwice) {
  EXPECT_THROW(RegionMG::enableRegionMG(builder), RegionMG::InputError);
  RegionMG::enableRegionMG(builder, "Second");
  EXPECT_EQ(builder.createPreconditioningStrategy("Second")->description(), "RegionMG");
}

}  // namespace
