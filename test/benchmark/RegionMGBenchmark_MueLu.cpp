#include <MueLu_CreateTpetraPreconditioner.hpp>

#include "RegionMGBenchmark_Contender.hpp"
#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Benchmark {
namespace {

/// The translations, then the rotation in each plane of two axes.
RCP<MultiVector> rigidBodyModes(const RCP<const Map>& rows, const MultiVector& coordinates) {
  const std::size_t axes = coordinates.getNumVectors();
  auto modes = Teuchos::rcp(new MultiVector(rows, axes * (axes + 1) / 2));
  const auto mode = modes->getLocalViewHost(Tpetra::Access::ReadWrite);
  const auto point = coordinates.getLocalViewHost(Tpetra::Access::ReadOnly);
  for (std::size_t node = 0; node < point.extent(0); ++node) {
    std::size_t rotation = axes;
    for (std::size_t a = 0; a < axes; ++a) {
      mode(node * axes + a, a) = 1;
      for (std::size_t b = a + 1; b < axes; ++b, ++rotation) {
        mode(node * axes + a, rotation) = -point(node, b);
        mode(node * axes + b, rotation) = point(node, a);
      }
    }
  }
  return modes;
}

/// Smoothed aggregation with Chebyshev smoothing, or Gauss-Seidel for the degree 0, and rigid-body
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
  const Teuchos::ParameterList& known = system.parameters;
  params.set("number of equations", equationsOf(system));
  if (known.isSublist("user data")) {
    const auto coordinates = known.sublist("user data").get<RCP<MultiVector>>("Coordinates");
    params.sublist("user data").set("Nullspace", rigidBodyModes(rowMapOf(*system.A), *coordinates));
  }
  return params;
}

auto mueLu(double dropTolerance, int degree) {
  return [=](const Task& task) {
    Teuchos::ParameterList params = parametersFor(task.system, dropTolerance, degree);
    const auto A = Teuchos::rcp_const_cast<Operator>(asOperator(task.system.A));
    return runDropIn(task, [&] { return MueLu::CreateTpetraPreconditioner(A, params); });
  };
}

}  // namespace

std::vector<Contender> mueLuContenders() {
  return {{"muelu-nodrop", true, mueLu(0, 2)},
          {"muelu-drop", true, mueLu(0.02, 2)},
          {"muelu-light", true, mueLu(0, 1)},
          {"muelu-gauss-seidel", true, mueLu(0.02, 0),
           [](const Task& task) { return task.system.matrixFree != nullptr; }}};
}

}  // namespace RegionMG::Benchmark
