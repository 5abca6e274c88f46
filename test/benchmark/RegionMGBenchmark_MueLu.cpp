#include <MueLu_CreateTpetraPreconditioner.hpp>

#include "RegionMGBenchmark_Contender.hpp"
#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Benchmark {
namespace {

/// Smoothed aggregation with Chebyshev smoothing. MueLu hears all that the problem knows of
/// itself: its equations, coordinates and near-null space.
Teuchos::ParameterList parametersFor(const System& system, double dropTolerance) {
  Teuchos::ParameterList params;
  params.set("verbosity", "none");
  params.set("smoother: type", "CHEBYSHEV");
  params.sublist("smoother: params").set("chebyshev: degree", 2);
  params.sublist("smoother: params").set("chebyshev: ratio eigenvalue", 7.0);
  params.set("aggregation: drop tol", dropTolerance);
  for (const char* name : {"number of equations", "user data"})
    if (system.parameters.isParameter(name))
      params.setEntry(name, system.parameters.getEntry(name));
  return params;
}

auto withDropTolerance(double dropTolerance) {
  return [dropTolerance](const Task& task) {
    Teuchos::ParameterList params = parametersFor(task.system, dropTolerance);
    const auto A = Teuchos::rcp_const_cast<Operator>(asOperator(task.system.A));
    return runDropIn(task, [&] { return MueLu::CreateTpetraPreconditioner(A, params); });
  };
}

}  // namespace

std::vector<Contender> mueLuContenders() {
  return {{"muelu-nodrop", true, withDropTolerance(0)},
          {"muelu-drop", true, withDropTolerance(0.02)}};
}

}  // namespace RegionMG::Benchmark
