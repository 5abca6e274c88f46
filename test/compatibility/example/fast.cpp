// The fast path in a time loop: implicit Euler for u_t = Δu on a cube, with a growing step. Run it
// on any number of ranks.

#include <BelosSolverFactory.hpp>
#include <BelosSolverFactory_Tpetra.hpp>
#include <BelosTpetraAdapter.hpp>
#include <RegionMG.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cmath>
#include <iostream>

namespace {

using Matrix = Tpetra::CrsMatrix<double>;
using Vector = Tpetra::MultiVector<double>;
using Operator = Tpetra::Operator<double>;
using Index = Matrix::global_ordinal_type;

constexpr Index n = 32;

/// I - step Δ on n x n x n cells of width 1 with insulated walls, numbered with i fastest.
Teuchos::RCP<Matrix> eulerMatrix(const Teuchos::RCP<const Tpetra::Map<>>& map, double step) {
  auto A = Teuchos::rcp(new Matrix(map, 7));
  for (Index row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    double diagonal = 1;
    const auto couple = [&](Index column) {
      A->insertGlobalValues(row, Teuchos::tuple(column), Teuchos::tuple(-step));
      diagonal += step;
    };
    for (const Index stride : {Index{1}, n, n * n}) {
      if (row / stride % n > 0) couple(row - stride);
      if (row / stride % n < n - 1) couple(row + stride);
    }
    A->insertGlobalValues(row, 1, &diagonal, &row);
  }
  A->fillComplete();
  return A;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const auto map = Teuchos::rcp(new Tpetra::Map<>(n * n * n, 0, comm));
  const auto u = Teuchos::rcp(new Vector(map, 1));
  const auto previous = Teuchos::rcp(new Vector(map, 1));
  u->randomize(0, 1);
  const double mean = u->getVector(0)->meanValue();

  // The problem takes the preconditioner's own form of the matrix, in place of the CrsMatrix.
  const auto M = RegionMG::CreateTpetraPreconditioner(eulerMatrix(map, 1));
  const auto problem = Teuchos::rcp(
      new Belos::LinearProblem<double, Vector, Operator>(M->systemOperator(), u, previous));
  problem->setRightPrec(M);

  // The solver comes from Belos's factory, and takes Belos's parameters.
  RegionMG::registerBelosSolvers();
  const auto options = Teuchos::parameterList();
  options->set("Convergence Tolerance", 1e-9).set("Implicit Residual Scaling", "Norm of RHS");
  const auto cg = Belos::SolverFactory<double, Vector, Operator>().create("RegionMG CG", options);
  cg->setProblem(problem);

  for (const double step : {1, 10, 100, 1000}) {
    // New values reach M and its system operator together.
    if (step > 1) RegionMG::ReuseTpetraPreconditioner(eulerMatrix(map, step), *M);
    previous->assign(*u);
    problem->setProblem();
    if (cg->solve() != Belos::Converged) return 1;
    if (comm->getRank() == 0)
      std::cout << "step " << step << ": " << cg->getNumIters() << " iterations\n";
  }

  // No heat has left, and it has spread evenly.
  const auto end = u->getVector(0);
  return std::abs(end->meanValue() - mean) < 1e-7 && end->normInf() < mean + 1e-3 ? 0 : 1;
}
