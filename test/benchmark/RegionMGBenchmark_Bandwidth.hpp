#ifndef REGIONMGBENCHMARK_BANDWIDTH_HPP
#define REGIONMGBENCHMARK_BANDWIDTH_HPP

#include <string>
#include <vector>

#include "RegionMGBenchmark_Contender.hpp"

namespace RegionMG::Benchmark {

/// A kernel's best run on all ranks at once.
struct KernelRate {
  std::string name;
  double bytesPerUnknown = 0;
  double seconds = 0;
  double bytesPerSecond = 0;
  double triadBytesPerSecond = 0;  ///< STREAM's a = b + s c, at 24 bytes an entry.
};

/// Sets RegionMG up for the task, and times its kernels in turn with the triad. Collective.
std::vector<KernelRate> measureKernels(const Task& task);

}  // namespace RegionMG::Benchmark

#endif
