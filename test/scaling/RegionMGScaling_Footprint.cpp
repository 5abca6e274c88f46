#include "RegionMGScaling_Footprint.hpp"

#include <Tpetra_Vector.hpp>
#include <ostream>

#include "RegionMG.hpp"
#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMGDriver_Solve.hpp"
#include "RegionMG_Heap.hpp"

namespace RegionMG::Scaling {
namespace {

using namespace Driver;

PerRank spread(long long count, const Comm& comm) {
  const auto local = static_cast<double>(count);
  PerRank result;
  MPI_Allreduce(&local, &result.most, 1, MPI_DOUBLE, MPI_MAX, rawComm(comm));
  MPI_Allreduce(&local, &result.mean, 1, MPI_DOUBLE, MPI_SUM, rawComm(comm));
  result.mean /= comm.getSize();
  return result;
}

}  // namespace

TrafficPerRank overRanks(const Traffic& traffic, const Comm& comm) {
  return {spread(traffic.messages, comm), spread(traffic.bytes, comm),
          spread(static_cast<long long>(traffic.destinations.size()), comm),
          spread(traffic.collectives, comm), spread(traffic.gathers, comm)};
}

Footprint footprintOf(const System& system, const Comm& comm) {
  const RCP<const Operator> A = asOperator(system.A);
  RCP<PreconditionerFor<Operator>> M;
  const auto setUp = [&] { M = CreateTpetraPreconditioner(A, system.layout, system.parameters); };
  Footprint footprint;
  footprint.setup = overRanks(trafficOf(setUp), comm);

  // The first setup has filled the pools and timers that the process keeps anyway.
  M = Teuchos::null;
  const long long before = Test::heapBytes();
  setUp();
  footprint.heapBytes = spread(Test::heapBytes() - before, comm);
  footprint.summary = M->summary();

  Vector x(M->getRangeMap());
  footprint.cycle = overRanks(trafficOf([&] { M->apply(*system.b, x); }), comm);

  std::ostream discarded(nullptr);
  const SolverChoice choice =
      onFastPath(chooseSolver("auto", system.A, *M, system.parameters), false);
  const Solution solution =
      solve({A, M, system.b, M->systemOperator()}, choice, {system.tolerance, 200}, discarded);
  footprint.iterations = solution.converged ? solution.iterations : -1;
  return footprint;
}

}  // namespace RegionMG::Scaling
