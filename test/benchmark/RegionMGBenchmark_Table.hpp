#ifndef REGIONMGBENCHMARK_TABLE_HPP
#define REGIONMGBENCHMARK_TABLE_HPP

#include <iosfwd>
#include <string>
#include <vector>

#include "RegionMGBenchmark_Race.hpp"

namespace RegionMG::Benchmark {

void printHeading(std::ostream& out);

/// One line for each solver, with its speed relative to the fastest peer that converged.
void printResults(std::ostream& out, const std::string& problem, const std::vector<Result>& results,
                  long long matrixBytes);

}  // namespace RegionMG::Benchmark

#endif
