// Solves -Δu = 1 on an L-shaped domain with Belos CG, and refines the mesh where the error is
// largest: at the inner corner. Run it on any number of ranks.

#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <RegionMG_ForestSystem.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_Vector.hpp>
#include <iostream>

int main(int argc, char** argv) {
  using Vectors = Tpetra::MultiVector<double>;
  using Operator = Tpetra::Operator<double>;
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();

  // Three of four squares are the roots of the forest.
  RegionMG::CoarseMesh mesh = RegionMG::coarseBrick({2, 2}, {-1, -1, 0}, {1, 1, 0});
  mesh.cells.pop_back();
  mesh.sideIds.pop_back();
  RegionMG::Forest forest(mesh, comm);

  // By default: Laplace, continuous Q2 elements, and u = 0 on the whole boundary.
  RegionMG::ForestProblem problem;
  problem.load = [](const RegionMG::Point&) { return RegionMG::Point{1, 0, 0}; };

  for (int cycle = 0; cycle < 12; ++cycle) {
    // Neither the operator nor the preconditioner holds a matrix.
    const RegionMG::ForestSystem system(forest, problem);
    const auto M = Teuchos::rcp(new RegionMG::ForestPreconditioner(system));

    const auto x = Teuchos::rcp(new Tpetra::Vector<double>(system.rhs()->getMap()));
    Belos::LinearProblem<double, Vectors, Operator> equation(system.matrixFree(), x, system.rhs());
    equation.setRightPrec(M);
    equation.setProblem();
    const auto options = Teuchos::parameterList();
    options->set("Convergence Tolerance", 1e-10).set("Maximum Iterations", 12);
    Belos::PseudoBlockCGSolMgr<double, Vectors, Operator> cg(Teuchos::rcpFromRef(equation),
                                                             options);
    if (cg.solve() != Belos::Converged) return 1;
    if (comm->getRank() == 0)
      std::cout << system.rows() << " unknowns on " << forest.levels() << " levels, "
                << cg.getNumIters() << " iterations\n";

    // The worst third of the cells is split for the next cycle.
    forest.refineLargest(system.estimate(*x), 0.33);
  }
  return 0;
}
