#include "RegionMGBenchmark_IterationsTable.hpp"

#include <ostream>

#include "RegionMG.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMGDriver_Solve.hpp"

namespace RegionMG::Benchmark {
namespace {

struct Column {
  const char* title;
  const char* smoother;
};

constexpr Column columns[] = {{"Default", "auto"},
                              {"Point Gauss-Seidel", "RELAXATION"},
                              {"Line Gauss-Seidel", "LINE"},
                              {"ILU", "ILU"}};

std::string iterationsWith(const char* smoother, const Task& task) {
  const System& system = task.system;
  Teuchos::ParameterList params = system.parameters;
  params.set("smoother: type", smoother);
  const RCP<const Operator> A = asOperator(system.A);
  const auto M = CreateTpetraPreconditioner(A, system.layout, params);
  std::ostream discarded(nullptr);
  const SolverChoice choice = onFastPath(chooseSolver("auto", system.A, *M, params), false);
  const Solution solution =
      solve({A, M, system.b, M->systemOperator()}, choice, task.limits, discarded);

  const std::string count = std::to_string(solution.iterations);
  if (solution.converged)
    return solution.solver == "RegionMG CG" ? count : count + " (" + solution.solver + ")";
  return solution.iterations >= task.limits.maxIterations ? "over " + count : "fails";
}

}  // namespace

void printIterationsHeading(std::ostream& out) {
  std::string rule = "| --- |";
  out << "| Problem |";
  for (const Column& column : columns) {
    out << ' ' << column.title << " |";
    rule += " ---: |";
  }
  out << '\n' << rule << '\n';
}

void printIterations(std::ostream& out, const Task& task) {
  std::string row = "| " + task.system.description + " |";
  for (const Column& column : columns) row += ' ' + iterationsWith(column.smoother, task) + " |";
  out << row << std::endl;
}

}  // namespace RegionMG::Benchmark
