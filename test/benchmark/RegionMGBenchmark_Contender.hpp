#ifndef REGIONMGBENCHMARK_CONTENDER_HPP
#define REGIONMGBENCHMARK_CONTENDER_HPP

#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "RegionMGDriver_Belos.hpp"
#include "RegionMGDriver_System.hpp"

namespace RegionMG::Benchmark {

using namespace Driver;

struct Task {
  const System& system;
  RCP<const Comm> comm;
  Limits limits;
  std::string belosCg;            ///< The Belos solver manager for RegionMG and MueLu alike.
  double mostSeconds = HUGE_VAL;  ///< For setup and solve; then the solver is stopped.
};

/// One setup and solve. The times start from the solver's own assembled matrix.
struct Trial {
  double setupSeconds = 0;
  double solveSeconds = 0;
  int iterations = 0;
  double reuseSeconds = 0;  ///< A setup for new values; 0 where it is not measured.
  long long bytes = 0;      ///< What the setup added to the heap, on all ranks.
  bool stopped = false;     ///< It ran out of time.
  RCP<const Vector> x;

  double seconds() const { return setupSeconds + solveSeconds; }
};

/// A solver in one configuration.
struct Contender {
  std::string name;
  bool isPeer;
  std::function<Trial(const Task&)> run;
  /// Collective. Without one, the solver takes any system.
  std::function<bool(const Task&)> accepts = nullptr;
};

std::vector<Contender> regionMgContenders();
std::vector<Contender> hypreStructContenders();
std::vector<Contender> sysPfmgContenders();
std::vector<Contender> ssamgContenders();
std::vector<Contender> boomerAmgContenders();
std::vector<Contender> mueLuContenders();

/// Times a preconditioner's setup, then Belos CG with it on the CrsMatrix.
Trial runDropIn(const Task& task, const std::function<RCP<const Operator>()>& setUp);

/// The vector, on the map of the task's rows, with these entries on this rank.
RCP<const Vector> solutionFrom(const Task& task, const std::vector<double>& values);

/// Whether the system is a gallery lattice whose nodes couple along the axes only. Collective.
bool couplesAlongAxesOnly(const Task& task);

/// Gives a row's place among this rank's rows, or -1 if another rank has it.
std::function<int(GlobalOrdinal row)> localRowFinder(const Task& task);

/// Collective. For each column index: the new number that its owner gives that row. `numbers` has
/// one for each of this rank's rows, in their local order.
std::vector<GlobalOrdinal> renumberedColumns(const Task& task,
                                             const std::vector<GlobalOrdinal>& columns,
                                             const std::vector<GlobalOrdinal>& numbers);

/// For each column index of the task's LocalRows: that row's number if rows were numbered
/// through the ranks in their local order.
std::vector<GlobalOrdinal> columnsInRankOrder(const Task& task,
                                              const std::vector<GlobalOrdinal>& columns);

/// The number of rows on lower ranks.
GlobalOrdinal rowsBefore(const Task& task);

}  // namespace RegionMG::Benchmark

#endif
