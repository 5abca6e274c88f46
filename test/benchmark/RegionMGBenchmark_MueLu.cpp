#include <MueLu_CreateTpetraPreconditioner.hpp>

#include "RegionMGBenchmark_Contender.hpp"
#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Benchmark {
namespace {

/// Aggregation with Chebyshev smoothing, or Gauss-Seidel for the degree 0, and rigid-body
/// modes for elasticity.
Teuchos::ParameterList parametersFor(const System& system, double dropTolerance, int degree) {
  Teuchos::ParameterList params;
  params.set("verbosity", "none");
  params.set("smoother: type", "CHEBYSHEV");
  params.sublist("smoother: params").set("chebyshev: degree", degree);
  params.sublist("smoother: params").set("chebyshev: ratio eigenvalue", degree == 1 ? 4.0 : 7.0);
  // The largest eigenvalues of a forest belong to a few cells, and the power method misses them.
  if (system.matrixFree) params.sublist("smoother: params").set("chebyshev: boost factor", 1.3);
  if (degree == 0) {
    params.set("smoother: type", "RELAXATION").remove("smoother: params");
    params.sublist("smoother: params").set("relaxation: type", "Symmetric Gauss-Seidel");
  }
  params.set("aggregation: drop tol", dropTolerance);
  // MueLu's default, KLU2, gives wrong solutions on several ranks in Debian's Trilinos 13.2, and
  // CG then stalls. Sweeps on a tiny level take no more iterations and next to no time.
  params.set("coarse: max size", 200);
  params.set("coarse: type", "RELAXATION");
  params.sublist("coarse: params").set("relaxation: type", "Symmetric Gauss-Seidel");
  params.sublist("coarse: params").set("relaxation: sweeps", 20);
  params.set("number of equations", equationsOf(system));
  params.set("problem: symmetric", system.isSymmetric);
  if (!coordinatesOf(system).is_null())
    params.sublist("user data").set("Nullspace", rigidBodyModes(system));
  return params;
}

auto mueLu(double dropTolerance, int degree, const char* algorithm = "sa") {
  return [=](const Task& task) {
    Teuchos::ParameterList params = parametersFor(task.system, dropTolerance, degree);
    params.set("multigrid algorithm", algorithm);
    const auto A = Teuchos::rcp_const_cast<Operator>(asOperator(task.system.A));
    return runDropIn(task, [&] { return MueLu::CreateTpetraPreconditioner(A, params); });
  };
}

bool hasForest(const Task& task) { return task.system.matrixFree != nullptr; }

}  // namespace

std::vector<Contender> mueLuContenders() {
  return {{"muelu-nodrop", true, mueLu(0, 2), isSymmetric},
          {"muelu-drop", true, mueLu(0.02, 2), isSymmetric},
          {"muelu-light", true, mueLu(0, 1), isSymmetric},
          {"muelu-gauss-seidel", true, mueLu(0.02, 0), hasForest},
          {"muelu-unsmoothed", true, mueLu(0, 0, "unsmoothed"), isNonsymmetric},
          {"muelu-unsmoothed-drop", true, mueLu(0.02, 0, "unsmoothed"), isNonsymmetric},
          {"muelu-petrov", true, mueLu(0, 0, "pg"), isNonsymmetric}};
}

}  // namespace RegionMG::Benchmark
