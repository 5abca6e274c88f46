#include "RegionMG.hpp"
#include "RegionMGBenchmark_Contender.hpp"
#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Benchmark {
namespace {

Trial dropIn(const Task& task) {
  const System& system = task.system;
  RCP<PreconditionerFor<Operator>> M;
  Trial trial = runDropIn(task, [&] {
    M = CreateTpetraPreconditioner(asOperator(system.A), system.layout, system.parameters);
    return M;
  });
  trial.hierarchyBytes = M->summary().hierarchyBytes;
  return trial;
}

}  // namespace

std::vector<Contender> regionMgContenders() { return {{"regionmg", false, dropIn}}; }

}  // namespace RegionMG::Benchmark
