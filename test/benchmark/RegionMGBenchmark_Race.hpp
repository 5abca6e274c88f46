#ifndef REGIONMGBENCHMARK_RACE_HPP
#define REGIONMGBENCHMARK_RACE_HPP

#include <vector>

#include "RegionMGBenchmark_Contender.hpp"

namespace RegionMG::Benchmark {

struct Rules {
  int runs = 3;
  double stopAt = HUGE_VAL;  ///< A peer's first run is stopped at this many times the best peer's.
};

/// One solver's runs on one problem.
struct Result {
  Contender contender;
  Trial best;  ///< Its reuse is the fastest of any run.
  int runs = 0;
  double coldSeconds = 0;
  double residual = 0;  ///< The largest of all runs, recomputed with the CrsMatrix.
  bool converged = true;
};

/// The seconds of the fastest peer that has converged; infinite if there is none.
double bestPeerSeconds(const std::vector<Result>& results);

/// Runs every contender that accepts the task. They take turns, so that a slow spell of the machine
/// falls on all of them. One that fails is not run again, nor is a peer whose first run took over
/// twice as long as the best first run of a peer.
std::vector<Result> race(const Task& task, const std::vector<Contender>& contenders,
                         const Rules& rules);

}  // namespace RegionMG::Benchmark

#endif
