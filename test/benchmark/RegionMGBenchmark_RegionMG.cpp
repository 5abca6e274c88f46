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

double secondsToReuse(const Task& task, const Preconditioner& M) {
  return secondsFor(*task.comm, [&] { ReuseTpetraPreconditioner(asOperator(task.system.A), *M); });
}

Trial dropIn(const Task& task) {
  Preconditioner M;
  Trial trial = runDropIn(task, [&] { return M = create(task.system); });
  trial.reuseSeconds = secondsToReuse(task, M);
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
  watch.solve([&] {
    trial.iterations =
        runBelos({Method::Kind::FusedCg, ""}, equation, x, task.limits, nullptr).iterations;
  });
  trial.x = x;
  trial.reuseSeconds = secondsToReuse(task, M);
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
    trial.iterations = runBelos({Method::Kind::Named, task.belosCg}, {system.A, system.M, system.b},
                                x, task.limits, nullptr)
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
