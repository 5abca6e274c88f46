#include <Tpetra_Vector.hpp>

#include "RegionMG.hpp"
#include "RegionMGBenchmark_Stopwatch.hpp"
#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Benchmark {
namespace {

using Preconditioner = RCP<PreconditionerFor<Operator>>;

Preconditioner create(const System& system) {
  return CreateTpetraPreconditioner(asOperator(system.A), system.layout, system.parameters);
}

void noteSummary(const Preconditioner& M, Figures& figures) {
  figures.hierarchyBytes = M->summary().hierarchyBytes;
  figures.inBoxes = M->summary().structuredFraction;
}

Trial dropIn(const Task& task) {
  Preconditioner M;
  Trial trial = runDropIn(task, [&] { return M = create(task.system); });
  noteSummary(M, trial.figures);
  if (task.timesReuse)
    trial.figures.reuseSeconds =
        secondsFor(*task.comm, [&] { ReuseTpetraPreconditioner(asOperator(task.system.A), *M); });
  return trial;
}

Trial fastPath(const Task& task) {
  Equation equation{asOperator(task.system.A), Teuchos::null, task.system.b};
  const auto x = Teuchos::rcp(new Vector(task.system.b->getMap()));
  Preconditioner M;
  Trial trial;
  Stopwatch watch(task, trial);
  watch.setUp([&] {
    equation.M = M = create(task.system);
    equation.stencils = M->systemOperator();
  });
  const Method method = isSymmetric(task) ? Method{Method::Kind::FusedCg, ""} : task.belosMethod();
  watch.solve([&] {
    trial.figures.iterations = runBelos(method, equation, x, task.limits, nullptr).iterations;
  });
  trial.x = x;
  noteSummary(M, trial.figures);
  return trial;
}

/// The setup starts from the forest's leaves: it numbers the nodes, and builds the operator and the
/// right-hand side as well as the levels.
Trial matrixFree(const Task& task) {
  const auto x = Teuchos::rcp(new Vector(task.system.b->getMap()));
  MatrixFreeSystem system;
  Trial trial;
  Stopwatch watch(task, trial);
  watch.setUp([&] { system = task.system.matrixFree(task.system.parameters); });
  watch.solve([&] {
    trial.figures.iterations = runBelos({Method::Kind::Named, task.belosCg},
                                        {system.A, system.M, system.b}, x, task.limits, nullptr)
                                   .iterations;
  });
  trial.x = x;
  return trial;
}

bool hasForest(const Task& task) { return task.system.matrixFree != nullptr; }

}  // namespace

std::vector<Contender> regionMgContenders() {
  return {{"regionmg", false, dropIn},
          {"regionmg-fast", false, fastPath},
          {"regionmg-forest", false, matrixFree, hasForest}};
}

}  // namespace RegionMG::Benchmark
