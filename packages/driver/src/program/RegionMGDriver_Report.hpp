#ifndef REGIONMGDRIVER_REPORT_HPP
#define REGIONMGDRIVER_REPORT_HPP

#include <string>

#include "RegionMGDriver_Solve.hpp"
#include "RegionMG_Summary.hpp"

namespace RegionMG::Driver {

/// What a forest adds. The lists have an entry for each adaptive cycle.
struct AdaptiveReport {
  int modelRanks = 0;  ///< For which the next two hold.
  double partitionEfficiency = 0;
  double communicationRatio = 0;
  std::vector<double> cells;
  std::vector<double> rows;
  std::vector<double> iterations;
  std::vector<double> estimates;
};

struct Report {
  std::string system;
  double tolerance = 0;
  bool stopOnBackwardError = false;
  long long matrixBytes = 0;
  double setupSeconds = 0;
  double solveSeconds = 0;
  Summary summary;
  Solution solution;
  AdaptiveReport adaptive;
};

/// One JSON object. A number that is not finite is written as null.
std::string toJson(const Report& report);

}  // namespace RegionMG::Driver

#endif
