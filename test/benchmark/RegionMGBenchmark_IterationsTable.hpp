#ifndef REGIONMGBENCHMARK_ITERATIONSTABLE_HPP
#define REGIONMGBENCHMARK_ITERATIONSTABLE_HPP

#include <iosfwd>

#include "RegionMGBenchmark_Contender.hpp"

// A Markdown table of RegionMG's iterations, with a column for each smoother.

namespace RegionMG::Benchmark {

void printIterationsHeading(std::ostream& out);

/// Solves the task with each smoother, as regionmg --solver=auto does. Collective.
void printIterations(std::ostream& out, const Task& task);

}  // namespace RegionMG::Benchmark

#endif
