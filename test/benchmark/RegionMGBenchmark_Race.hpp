#ifndef REGIONMGBENCHMARK_RACE_HPP
#define REGIONMGBENCHMARK_RACE_HPP

#include <vector>

#include "RegionMGBenchmark_Contender.hpp"

namespace RegionMG::Benchmark {

struct Rules {
  int runs = 5;         ///< After the cold one.
  double stopAt = 1.3;  ///< A peer's cold run is stopped at this many times the best peer's.
};

/// Gives every contender that accepts its task a cold run. Then RegionMG and the best peer take
/// turns, so that a slow spell of the machine falls on both. Peers that came close to the best get
/// the first of those rounds to overtake it. Collective.
std::vector<Result> race(const Task& ours, const Task& peers,
                         const std::vector<Contender>& contenders, const Rules& rules);

}  // namespace RegionMG::Benchmark

#endif
