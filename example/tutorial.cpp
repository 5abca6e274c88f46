// Steady groundwater flow to a well in a layered aquifer, from assembly to a tuned solve.
// doc/tutorial.md explains it step by step. Each rank needs a share of the 96 cells along y.

#include <BelosSolverFactory.hpp>
#include <BelosSolverFactory_Tpetra.hpp>
#include <BelosTpetraAdapter.hpp>
#include <RegionMG.hpp>
#include <Teuchos_Time.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <array>
#include <cmath>
#include <cstdio>
#include <vector>

namespace {

using Matrix = Tpetra::CrsMatrix<double>;
using Vector = Tpetra::MultiVector<double>;
using Operator = Tpetra::Operator<double>;
using Index = Matrix::global_ordinal_type;
using Cell = std::array<int, 3>;
using Teuchos::ParameterList;
using Teuchos::RCP;

constexpr Cell cells = {96, 96, 32};
constexpr std::array<double, 3> width = {10, 10, 1};  // m
constexpr Cell well = {64, 48, 4};
constexpr double pumping = 500;  // m³ a day
constexpr double tolerance = 1e-8;

/// In m a day. Every fourth layer is clay, with windows of sand in it.
double conductivity(const Cell& cell) {
  const auto [i, j, k] = cell;
  const bool window = std::sin(0.2 * i + k) * std::sin(0.15 * j + 2 * k) > 0.5;
  return k % 4 == 3 && !window ? 1e-3 : 10;
}

/// Of the half of a cell between its centre and a face across the axis.
double resistance(const Cell& cell, int axis) {
  const double area = width[0] * width[1] * width[2] / width[axis];
  return width[axis] / 2 / (conductivity(cell) * area);
}

Index rowOf(const Cell& cell) { return cell[0] + cells[0] * (cell[1] + Index{cells[1]} * cell[2]); }

/// The cells of one rank. The corners are inclusive.
struct Slab {
  Cell lower;
  Cell upper;

  /// With i fastest, as a layout lists them.
  template <class Visit>
  void forEach(const Visit& visit) const {
    for (int k = lower[2]; k <= upper[2]; ++k)
      for (int j = lower[1]; j <= upper[1]; ++j)
        for (int i = lower[0]; i <= upper[0]; ++i) visit(Cell{i, j, k});
  }
};

Slab slabOf(int rank, int ranks) {
  return {{0, cells[1] * rank / ranks, 0},
          {cells[0] - 1, cells[1] * (rank + 1) / ranks - 1, cells[2] - 1}};
}

RCP<Matrix> assemble(const Slab& slab, const RCP<const Tpetra::Map<>>& map) {
  auto A = Teuchos::rcp(new Matrix(map, 7));
  slab.forEach([&](const Cell& cell) {
    const auto add = [&](const Cell& column, double value) {
      A->insertGlobalValues(rowOf(cell), Teuchos::tuple(rowOf(column)), Teuchos::tuple(value));
    };
    double diagonal = cell[0] == 0 ? 1 / resistance(cell, 0) : 0;  // The river.
    for (int axis = 0; axis < 3; ++axis)
      for (const int step : {-1, 1}) {
        Cell other = cell;
        other[axis] += step;
        if (other[axis] < 0 || other[axis] == cells[axis]) continue;
        const double coupling = 1 / (resistance(cell, axis) + resistance(other, axis));
        add(other, -coupling);
        diagonal += coupling;
      }
    add(cell, diagonal);
  });
  A->fillComplete();
  return A;
}

struct System {
  RCP<const Matrix> A;
  RCP<const Vector> b;
  RegionMG::RegionLayout<Index> layout;
};

System makeSystem(const RCP<const Teuchos::Comm<int>>& comm) {
  const Slab slab = slabOf(comm->getRank(), comm->getSize());
  std::vector<Index> rows;
  slab.forEach([&](const Cell& cell) { rows.push_back(rowOf(cell)); });
  const auto map = Teuchos::rcp(new Tpetra::Map<>(Index{cells[0]} * cells[1] * cells[2],
                                                  Teuchos::arrayViewFromVector(rows), 0, comm));
  const auto b = Teuchos::rcp(new Vector(map, 1));
  if (map->isNodeGlobalElement(rowOf(well))) b->replaceGlobalValue(rowOf(well), 0, pumping);

  System system{assemble(slab, map), b, {}};
  system.layout.addBox(0, slab.lower, slab.upper, rows);
  return system;
}

/// |b - A x| / |b|, with the assembled matrix.
double relativeResidual(const System& system, const Vector& x) {
  Vector r(*system.b, Teuchos::Copy);
  system.A->apply(x, r, Teuchos::NO_TRANS, -1, 1);
  return r.getVector(0)->norm2() / system.b->getVector(0)->norm2();
}

enum class Path { DropIn, Fast };

/// Prints a line of the table, and returns whether the true residual is small.
bool solve(const char* title, const System& system, const ParameterList& params, Path path) {
  const double start = Teuchos::Time::wallTime();
  const auto M = RegionMG::CreateTpetraPreconditioner(system.A, system.layout, params);
  RCP<const Operator> A = system.A;
  if (path == Path::Fast) A = M->systemOperator();
  const double ready = Teuchos::Time::wallTime();

  const auto x = Teuchos::rcp(new Vector(system.b->getMap(), 1));
  const auto problem =
      Teuchos::rcp(new Belos::LinearProblem<double, Vector, Operator>(A, x, system.b));
  problem->setRightPrec(M);
  problem->setProblem();

  const auto options = Teuchos::parameterList();
  options->set("Convergence Tolerance", tolerance).set("Maximum Iterations", 200);
  const auto cg = Belos::SolverFactory<double, Vector, Operator>().create(
      path == Path::Fast ? "RegionMG CG" : "CG", options);
  cg->setProblem(problem);
  const bool converged = cg->solve() == Belos::Converged;
  const double end = Teuchos::Time::wallTime();

  const double residual = relativeResidual(system, *x);
  const double drawdown = x->getVector(0)->normInf();
  if (x->getMap()->getComm()->getRank() == 0)
    std::printf("%-17s %3d iterations, setup %.3f s, solve %.3f s, drawdown %.4f m\n", title,
                cg->getNumIters(), ready - start, end - ready, drawdown);
  return converged && residual < 2 * tolerance;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  RegionMG::registerBelosSolvers();
  const System system = makeSystem(Tpetra::getDefaultComm());

  ParameterList verbose;
  verbose.set("verbosity", "medium");
  bool right = solve("Defaults", system, verbose, Path::DropIn);

  ParameterList algebraic;
  algebraic.set("structured: algorithm", "none");
  right &= solve("Structure ignored", system, algebraic, Path::DropIn);

  ParameterList points;
  points.set("smoother: type", "RELAXATION");
  right &= solve("Point smoother", system, points, Path::DropIn);

  right &= solve("Fast path", system, ParameterList(), Path::Fast);

  ParameterList moreWork;
  moreWork.set("cycle type", "W");
  right &= solve("Fast, W cycle", system, moreWork, Path::Fast);

  ParameterList cheapSetup;
  cheapSetup.set("structured: interpolation", "operator");
  right &= solve("Fast, cheap setup", system, cheapSetup, Path::Fast);

  return right ? 0 : 1;
}
