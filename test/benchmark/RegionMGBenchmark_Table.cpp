#include "RegionMGBenchmark_Table.hpp"

#include <ostream>

#include "RegionMGDriver_Text.hpp"

namespace RegionMG::Benchmark {

void printHeading(std::ostream& out) {
  out << "Times are seconds. \"speed\" is the best peer's total over this solver's; \"cold\" is "
         "the\n"
         "first run's total; \"memory\" is the hierarchy's bytes over the CrsMatrix's.\n\n"
      << formatted("%-26s %-21s %5s %7s %7s %7s %6s %7s %9s %7s\n", "problem", "solver", "iter",
                   "setup", "solve", "total", "speed", "cold", "residual", "memory");
}

void printResults(std::ostream& out, const std::string& problem, const std::vector<Result>& results,
                  long long matrixBytes) {
  const Trial* bestPeer = nullptr;
  for (const Result& result : results)
    if (result.contender->isPeer && result.converged &&
        (bestPeer == nullptr || result.best.seconds() < bestPeer->seconds()))
      bestPeer = &result.best;

  for (const Result& result : results) {
    const Trial& best = result.best;
    std::string speed = result.converged ? "-" : "fails";
    if (result.converged && bestPeer != nullptr)
      speed = formatted("%.2f", bestPeer->seconds() / best.seconds());
    const double memory =
        static_cast<double>(best.hierarchyBytes) / static_cast<double>(matrixBytes);
    out << formatted("%-26s %-21s %5d %7.3f %7.3f %7.3f %6s %7.3f %9.1e %7s\n", problem.c_str(),
                     result.contender->name.c_str(), best.iterations, best.setupSeconds,
                     best.solveSeconds, best.seconds(), speed.c_str(), result.coldSeconds,
                     result.residual, memory > 0 ? formatted("%.2f", memory).c_str() : "-");
  }
  out << std::flush;
}

}  // namespace RegionMG::Benchmark
