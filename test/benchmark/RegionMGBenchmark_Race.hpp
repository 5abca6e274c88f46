#ifndef REGIONMGBENCHMARK_RACE_HPP
#define REGIONMGBENCHMARK_RACE_HPP

#include <vector>

#include "RegionMGBenchmark_Contender.hpp"

namespace RegionMG::Benchmark {

/// One solver's runs on one problem.
struct Result {
  const Contender* contender = nullptr;
  Trial best;
  double coldSeconds = 0;
  double residual = 0;  ///< The largest of all runs, recomputed with the CrsMatrix.
  bool converged = true;
};

/// Runs every contender that accepts the task. They take turns, so that a slow spell of the machine
/// falls on all of them. One that fails is not run again.
std::vector<Result> race(const Task& task, const std::vector<Contender>& contenders, int runs);

}  // namespace RegionMG::Benchmark

#endif
