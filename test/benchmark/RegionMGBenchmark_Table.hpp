#ifndef REGIONMGBENCHMARK_TABLE_HPP
#define REGIONMGBENCHMARK_TABLE_HPP

#include <string>
#include <vector>

#include "RegionMGBenchmark_Bandwidth.hpp"
#include "RegionMGBenchmark_Race.hpp"

namespace RegionMG::Benchmark {

/// All that was measured on one problem.
struct Standing {
  std::string problem;
  long long matrixBytes = 0;
  std::vector<Result> results;
  std::vector<KernelRate> kernels;
};

/// What the columns mean, and their titles.
std::string textHeading();

/// A line for each solver, with its speed relative to the fastest peer that converged, and one for
/// each kernel.
std::string textOf(const Standing& standing);

/// The same figures as two Markdown tables: the solvers, and the kernels.
std::string markdownOf(const std::vector<Standing>& standings);

}  // namespace RegionMG::Benchmark

#endif
