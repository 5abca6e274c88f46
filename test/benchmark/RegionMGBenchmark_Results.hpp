#ifndef REGIONMGBENCHMARK_RESULTS_HPP
#define REGIONMGBENCHMARK_RESULTS_HPP

#include <string>
#include <vector>

#include "RegionMGBenchmark_Standing.hpp"

// The file in which several runs of the benchmark collect their standings. Each line is a keyword
// and its fields, with tabs between them.

namespace RegionMG::Benchmark {

/// Throws InputError.
void appendStanding(const std::string& path, const Standing& standing);

/// The standings of a file, each merged into those before it. Throws InputError.
std::vector<Standing> readStandings(const std::string& path);

/// Adds a standing. It replaces one of the same problem on as many ranks.
void merge(Standing standing, std::vector<Standing>& standings);

}  // namespace RegionMG::Benchmark

#endif
