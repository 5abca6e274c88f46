#include "RegionMGBenchmark_Stopwatch.hpp"

#include <cmath>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMG_Heap.hpp"

namespace RegionMG::Benchmark {

void Stopwatch::setUp(const std::function<void()>& work) {
  const long long before = Test::heapBytes();
  trial_.setupSeconds = secondsFor(*task_.comm, work);
  trial_.bytes = Test::heapBytes() - before;
  MPI_Allreduce(MPI_IN_PLACE, &trial_.bytes, 1, MPI_LONG_LONG, MPI_SUM, rawComm(*task_.comm));
}

void Stopwatch::solve(const std::function<void()>& work) {
  solveStart_ = MPI_Wtime();
  if (!isTimeUp()) trial_.solveSeconds = secondsFor(*task_.comm, work);
}

bool Stopwatch::isTimeUp() {
  if (std::isinf(task_.mostSeconds)) return false;
  int late = trial_.setupSeconds + (MPI_Wtime() - solveStart_) > task_.mostSeconds ? 1 : 0;
  MPI_Allreduce(MPI_IN_PLACE, &late, 1, MPI_INT, MPI_MAX, rawComm(*task_.comm));
  trial_.stopped = late == 1;
  return trial_.stopped;
}

}  // namespace RegionMG::Benchmark
