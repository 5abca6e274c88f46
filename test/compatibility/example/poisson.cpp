// Solves -Δu = f on the unit square with Belos CG. Two lines make RegionMG its preconditioner;
// the rest is an ordinary Trilinos program. Run it on any number of ranks.

#include <BelosSolverFactory.hpp>
#include <BelosSolverFactory_Tpetra.hpp>
#include <BelosTpetraAdapter.hpp>
#include <RegionMG.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <iostream>

namespace {

using Matrix = Tpetra::CrsMatrix<double>;
using Vector = Tpetra::MultiVector<double>;
using Operator = Tpetra::Operator<double>;
using Index = Matrix::global_ordinal_type;

constexpr int n = 200;

/// The five-point Laplacian on n x n interior nodes, numbered with i fastest.
Teuchos::RCP<Matrix> laplacian(const Teuchos::RCP<const Tpetra::Map<>>& map) {
  auto A = Teuchos::rcp(new Matrix(map, 5));
  for (Index row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    const auto add = [&](Index column, double value) {
      A->insertGlobalValues(row, 1, &value, &column);
    };
    add(row, 4);
    if (row % n > 0) add(row - 1, -1);
    if (row % n < n - 1) add(row + 1, -1);
    if (row / n > 0) add(row - n, -1);
    if (row / n < n - 1) add(row + n, -1);
  }
  A->fillComplete();
  return A;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const auto map = Teuchos::rcp(new Tpetra::Map<>(Index{n} * n, 0, comm));
  const auto A = laplacian(map);

  Vector exact(map, 1);
  exact.randomize();
  const auto b = Teuchos::rcp(new Vector(map, 1));
  A->apply(exact, *b);
  const auto x = Teuchos::rcp(new Vector(map, 1));
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, Vector, Operator>(A, x, b));

  Teuchos::ParameterList params;
  params.set("grid: dimensions", Teuchos::Array<int>(2, n));

  // The two lines.
  const auto M = RegionMG::CreateTpetraPreconditioner(A, params);
  problem->setLeftPrec(M);

  problem->setProblem();
  const auto options = Teuchos::parameterList();
  options->set("Convergence Tolerance", 1e-10);
  options->set("Maximum Iterations", 30);
  const auto solver = Belos::SolverFactory<double, Vector, Operator>().create("CG", options);
  solver->setProblem(problem);
  const bool converged = solver->solve() == Belos::Converged;

  x->update(-1, exact, 1);
  const double error = x->getVector(0)->normInf();
  if (comm->getRank() == 0)
    std::cout << M->summary() << solver->getNumIters() << " iterations, largest error " << error
              << '\n';
  return converged && error < 1e-6 ? 0 : 1;
}
