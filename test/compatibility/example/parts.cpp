// A finite-volume grid of two parts that share no cells, each with indices of its own. Part 1 is
// turned by a quarter: its south face lies against part 0's east face. The layout only says which
// rows form which lattice; RegionMG finds the coupling in the matrix. Run it on any number of
// ranks.

#include <BelosSolverFactory.hpp>
#include <BelosSolverFactory_Tpetra.hpp>
#include <BelosTpetraAdapter.hpp>
#include <RegionMG.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <iostream>
#include <vector>

namespace {

using Id = Tpetra::Map<>::global_ordinal_type;
using Operator = Tpetra::Operator<double>;
using Vector = Tpetra::MultiVector<double>;

constexpr int n = 96;  // Each part has n x n cells.
constexpr Id outside = -1;

/// The row of a part's cell (i, j), which may lie one step beyond the part.
Id cell(int part, int i, int j) {
  if (part == 0 && i == n) return cell(1, n - 1 - j, 0);
  if (part == 1 && j < 0) return cell(0, n - 1, n - 1 - i);
  if (i < 0 || i == n || j < 0 || j == n) return outside;
  return (Id{part} * n + j) * n + i;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();

  // This rank takes the same strip of each part, and lists it as a box of that part's region:
  // inclusive corners in the part's own indices, then the rows with i fastest.
  const int first = n * comm->getRank() / comm->getSize();
  const int last = n * (comm->getRank() + 1) / comm->getSize() - 1;
  RegionMG::RegionLayout<Id> layout;
  std::vector<Id> myRows;
  for (int part = 0; part < 2 && first <= last; ++part) {
    std::vector<Id> rows;
    for (int j = first; j <= last; ++j)
      for (int i = 0; i < n; ++i) rows.push_back(cell(part, i, j));
    layout.addBox(part, {0, first, 0}, {n - 1, last, 0}, rows);
    myRows.insert(myRows.end(), rows.begin(), rows.end());
  }

  // Five-point Laplace, assembled as for any other solver. With u = 1 beyond the outer faces, the
  // solution is 1.
  const auto map = Teuchos::rcp(
      new Tpetra::Map<>(2UL * n * n, myRows.data(), static_cast<int>(myRows.size()), 0, comm));
  const auto A = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, 5));
  const auto b = Teuchos::rcp(new Vector(map, 1));
  for (const Id row : myRows) {
    const int part = static_cast<int>(row / n / n), j = static_cast<int>(row / n % n),
              i = static_cast<int>(row % n);
    for (const Id column : {row, cell(part, i - 1, j), cell(part, i + 1, j), cell(part, i, j - 1),
                            cell(part, i, j + 1)}) {
      const double value = column == row ? 4 : -1;
      if (column == outside)
        b->sumIntoGlobalValue(row, 0, 1);
      else
        A->insertGlobalValues(row, 1, &value, &column);
    }
  }
  A->fillComplete();

  const auto M = RegionMG::CreateTpetraPreconditioner(A, layout, Teuchos::ParameterList());

  const auto u = Teuchos::rcp(new Vector(map, 1));
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, Vector, Operator>(A, u, b));
  problem->setRightPrec(M);
  problem->setProblem();
  const auto cg =
      Belos::SolverFactory<double, Vector, Operator>().create("CG", Teuchos::parameterList());
  cg->setProblem(problem);
  cg->solve();

  const double mean = u->getVector(0)->meanValue();
  if (comm->getRank() == 0)
    std::cout << M->summary() << cg->getNumIters() << " iterations, mean of u " << mean << '\n';
  return cg->getNumIters() <= 20 && std::abs(mean - 1) < 1e-6 &&
                 M->summary().structuredFraction == 1
             ? 0
             : 1;
}
