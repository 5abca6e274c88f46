#ifndef REGIONMGDRIVER_REPORT_HPP
#define REGIONMGDRIVER_REPORT_HPP

#include <string>

#include "RegionMGDriver_Solve.hpp"
#include "RegionMG_Summary.hpp"

namespace RegionMG::Driver {

struct Report {
  std::string system;
  double tolerance = 0;
  bool stopOnBackwardError = false;
  long long matrixBytes = 0;
  double setupSeconds = 0;
  double solveSeconds = 0;
  Summary summary;
  Solution solution;
};

/// One JSON object. A number that is not finite is written as null.
std::string toJson(const Report& report);

}  // namespace RegionMG::Driver

#endif
