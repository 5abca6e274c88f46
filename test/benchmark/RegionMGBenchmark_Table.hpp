#ifndef REGIONMGBENCHMARK_TABLE_HPP
#define REGIONMGBENCHMARK_TABLE_HPP

#include <iosfwd>
#include <string>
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

void printHeading(std::ostream& out);

/// One line for each solver, with its speed relative to the fastest peer that converged.
void printResults(std::ostream& out, const std::string& problem, const std::vector<Result>& results,
                  long long matrixBytes);

}  // namespace RegionMG::Benchmark

#endif
