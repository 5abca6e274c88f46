#ifndef REGIONMGBENCHMARK_STOPWATCH_HPP
#define REGIONMGBENCHMARK_STOPWATCH_HPP

#include <functional>

#include "RegionMGBenchmark_Contender.hpp"

namespace RegionMG::Benchmark {

/// Measures one trial, in the same way for every solver. All calls are collective.
class Stopwatch {
 public:
  Stopwatch(const Task& task, Trial& trial) : task_(task), trial_(trial) {}

  /// Records the seconds of the setup, and how much the heap grew.
  void setUp(const std::function<void()>& work);

  /// Records the seconds of the solve. It is left out if the setup used up the task's time.
  void solve(const std::function<void()>& work);

  /// For a solve to ask before each cycle. Once it is true, the trial counts as stopped. The
  /// operating system's time is not held against a solver, since the first to need more memory pays
  /// for the pages that the others reuse.
  bool isTimeUp();

 private:
  double timed(const std::function<void()>& work);

  const Task& task_;
  Trial& trial_;
  double solveStart_ = 0;  ///< On a clock that stands while the operating system works.
};

}  // namespace RegionMG::Benchmark

#endif
