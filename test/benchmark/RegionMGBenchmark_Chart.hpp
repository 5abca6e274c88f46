#ifndef REGIONMGBENCHMARK_CHART_HPP
#define REGIONMGBENCHMARK_CHART_HPP

#include "RegionMGBenchmark_Standing.hpp"

namespace RegionMG::Benchmark {

/// An SVG chart of RegionMG's speed over the best peer's. The axis is logarithmic and bars start at
/// 1, so that a loss points the other way and is as long as the same gain.
std::string chartOf(const std::vector<Standing>& standings);

}  // namespace RegionMG::Benchmark

#endif
