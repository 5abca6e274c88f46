#ifndef REGIONMGBENCHMARK_TABLE_HPP
#define REGIONMGBENCHMARK_TABLE_HPP

#include <string>
#include <vector>

#include "RegionMGBenchmark_Standing.hpp"

namespace RegionMG::Benchmark {

/// What the columns mean, and their titles.
std::string textHeading();

/// A line for each solver, with its speed relative to the fastest peer that converged, and one for
/// each kernel.
std::string textOf(const Standing& standing);

/// A line for each problem, with RegionMG's speed over the best peer's, and how each side was
/// compiled.
std::string summaryOf(const std::vector<Standing>& standings);

/// The same as Markdown: the summary, the solvers and the kernels.
std::string markdownOf(const std::vector<Standing>& standings);

}  // namespace RegionMG::Benchmark

#endif
