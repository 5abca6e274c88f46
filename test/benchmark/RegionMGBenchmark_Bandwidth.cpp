#include "RegionMGBenchmark_Bandwidth.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>
#include <cmath>

#include "RegionMG.hpp"
#include "RegionMGBenchmark_Kernels.hpp"
#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMG_SystemOperator.hpp"

namespace RegionMG::Benchmark {
namespace {

constexpr int rounds = 10;

/// 192 MiB on each rank, which is beyond a core's share of any cache.
Kernel triad() {
  constexpr int length = 1 << 23;
  const Kokkos::View<double*> a("a", length);
  const Kokkos::View<double*> b("b", length);
  const Kokkos::View<double*> c("c", length);
  Kokkos::deep_copy(b, 1.0);
  Kokkos::deep_copy(c, 2.0);
  const auto entry = KOKKOS_LAMBDA(int i) { a(i) = b(i) + 3 * c(i); };
  return {"triad", 3.0 * sizeof(double) * length,
          [=] { Kokkos::parallel_for("triad", length, entry); }};
}

double sumOverRanks(const Comm& comm, double local) {
  double sum = 0;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_SUM, 1, &local, &sum);
  return sum;
}

}  // namespace

std::vector<KernelRate> measureKernels(const Task& task) {
  const System& system = task.system;
  const auto M = CreateTpetraPreconditioner(asOperator(system.A), system.layout, system.parameters);
  std::vector<Kernel> kernels = kernelsOf(Details::multigridOf(*M));
  kernels.push_back(triad());

  // Taking turns also clears the caches between two runs of a kernel.
  std::vector<double> seconds(kernels.size(), HUGE_VAL);
  for (int round = 0; round < rounds; ++round)
    for (std::size_t k = 0; k < kernels.size(); ++k)
      seconds[k] = std::min(seconds[k], secondsFor(*task.comm, [&] {
                              kernels[k].run();
                              Kokkos::fence();
                            }));

  const double triadRate = sumOverRanks(*task.comm, kernels.back().bytes) / seconds.back();
  std::vector<KernelRate> rates;
  for (std::size_t k = 0; k + 1 < kernels.size(); ++k) {
    const double bytes = sumOverRanks(*task.comm, kernels[k].bytes);
    rates.push_back({kernels[k].name, bytes / static_cast<double>(M->summary().rows), seconds[k],
                     bytes / seconds[k], triadRate});
  }
  return rates;
}

}  // namespace RegionMG::Benchmark
