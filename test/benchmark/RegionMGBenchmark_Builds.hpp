#ifndef REGIONMGBENCHMARK_BUILDS_HPP
#define REGIONMGBENCHMARK_BUILDS_HPP

#include <string>
#include <vector>

namespace RegionMG::Benchmark {

/// A sentence each on how RegionMG, MueLu and hypre were compiled.
std::vector<std::string> describeBuilds();

}  // namespace RegionMG::Benchmark

#endif
