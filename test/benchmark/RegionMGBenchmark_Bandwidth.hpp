#ifndef REGIONMGBENCHMARK_BANDWIDTH_HPP
#define REGIONMGBENCHMARK_BANDWIDTH_HPP

#include <vector>

#include "RegionMGBenchmark_Contender.hpp"

namespace RegionMG::Benchmark {

/// Sets RegionMG up for the task, and times its kernels in turn with the triad. Collective.
std::vector<KernelRate> measureKernels(const Task& task);

}  // namespace RegionMG::Benchmark

#endif
