#include "RegionMGBenchmark_Standing.hpp"

#include <algorithm>

namespace RegionMG::Benchmark {
namespace {

Spread spreadOf(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  const double median = (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
  return {median, values.front(), values.back()};
}

const Result* named(const std::vector<Result>& results, const char* solver) {
  const auto found = std::find_if(results.begin(), results.end(),
                                  [&](const Result& result) { return result.solver == solver; });
  return found == results.end() ? nullptr : &*found;
}

}  // namespace

Times Result::typical() const {
  if (warm.empty()) return cold;
  std::vector<double> setups;
  std::vector<double> solves;
  for (const Times& times : warm) {
    setups.push_back(times.setup);
    solves.push_back(times.solve);
  }
  return {spreadOf(setups).median, spreadOf(solves).median};
}

Spread speedOver(const Result& peer, const Result& solver) {
  std::vector<double> ratios(std::min(peer.warm.size(), solver.warm.size()));
  for (std::size_t round = 0; round < ratios.size(); ++round)
    ratios[round] = peer.warm[round].total() / solver.warm[round].total();
  if (ratios.empty()) ratios.push_back(peer.cold.total() / solver.cold.total());
  return spreadOf(ratios);
}

const Result* Standing::bestPeer() const {
  const Result* best = nullptr;
  for (const Result& result : results) {
    if (!result.isPeer || !result.converged()) continue;
    if (best == nullptr || result.warm.size() > best->warm.size() ||
        (result.warm.size() == best->warm.size() &&
         result.typical().total() < best->typical().total()))
      best = &result;
  }
  return best;
}

const Result* Standing::dropIn() const {
  const Result* matrixFree = named(results, "regionmg-forest");
  return matrixFree != nullptr ? matrixFree : named(results, "regionmg");
}

const Result* Standing::fastPath() const { return named(results, "regionmg-fast"); }

}  // namespace RegionMG::Benchmark
