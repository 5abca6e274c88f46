#include "RegionMGBenchmark_Stopwatch.hpp"

#include <sys/resource.h>

#include <cmath>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMG_Heap.hpp"

namespace RegionMG::Benchmark {
namespace {

double systemClock() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_stime.tv_sec) +
         1e-6 * static_cast<double>(usage.ru_stime.tv_usec);
}

}  // namespace

double Stopwatch::timed(const std::function<void()>& work) {
  double system = 0;
  const double seconds = secondsFor(*task_.comm, [&] {
    const double start = systemClock();
    work();
    system = systemClock() - start;
  });
  MPI_Allreduce(MPI_IN_PLACE, &system, 1, MPI_DOUBLE, MPI_MAX, rawComm(*task_.comm));
  // The clock counts in ticks and adds up threads, so it can overstate a short run.
  trial_.systemSeconds += std::fmin(system, seconds / 2);
  return seconds;
}

void Stopwatch::setUp(const std::function<void()>& work) {
  const long long before = Test::heapBytes();
  trial_.times.setup = timed(work);
  long long& bytes = trial_.figures.heapBytes;
  bytes = Test::heapBytes() - before;
  MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_LONG_LONG, MPI_SUM, rawComm(*task_.comm));
}

void Stopwatch::solve(const std::function<void()>& work) {
  solveStart_ = MPI_Wtime() - systemClock();
  if (!isTimeUp()) trial_.times.solve = timed(work);
}

bool Stopwatch::isTimeUp() {
  if (trial_.stopped || std::isinf(task_.mostSeconds)) return trial_.stopped;
  const double solving = MPI_Wtime() - systemClock() - solveStart_;
  int late = trial_.times.setup - trial_.systemSeconds + solving > task_.mostSeconds ? 1 : 0;
  MPI_Allreduce(MPI_IN_PLACE, &late, 1, MPI_INT, MPI_MIN, rawComm(*task_.comm));
  trial_.stopped = late == 1;
  return trial_.stopped;
}

}  // namespace RegionMG::Benchmark
