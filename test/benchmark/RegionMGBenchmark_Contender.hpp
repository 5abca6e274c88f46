#ifndef REGIONMGBENCHMARK_CONTENDER_HPP
#define REGIONMGBENCHMARK_CONTENDER_HPP

#include <cmath>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <typeindex>
#include <vector>

#include "RegionMGBenchmark_Standing.hpp"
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
  bool timesReuse = false;

  using Copies = std::map<std::type_index, std::shared_ptr<void>>;
  std::shared_ptr<Copies> copies = std::make_shared<Copies>();

  /// The system in a peer's own storage, which is built once for all its configurations and runs.
  template <class Storage>
  Storage& copyAs() const {
    std::shared_ptr<void>& copy = (*copies)[typeid(Storage)];
    if (!copy) copy = std::make_shared<Storage>(*this);
    return *static_cast<Storage*>(copy.get());
  }

  /// The named CG, or GMRES if the matrix is not symmetric.
  Method belosMethod() const {
    return {system.isSymmetric ? Method::Kind::Named : Method::Kind::Gmres, belosCg};
  }
};

/// One setup and solve. The times start from the solver's own assembled matrix.
struct Trial {
  Times times;
  double systemSeconds = 0;  ///< The operating system's share of them: mostly fresh pages.
  Figures figures;
  bool stopped = false;  ///< It ran out of time.
  RCP<const Vector> x;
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

/// Times a preconditioner's setup, then Belos with it on the CrsMatrix.
Trial runDropIn(const Task& task, const std::function<RCP<const Operator>()>& setUp);

/// The vector, on the map of the task's rows, with these entries on this rank.
RCP<const Vector> solutionFrom(const Task& task, const std::vector<double>& values);

inline bool isSymmetric(const Task& task) { return task.system.isSymmetric; }
inline bool isNonsymmetric(const Task& task) { return !task.system.isSymmetric; }

/// The iterations after which runBelos restarts GMRES, for hypre to do the same.
int gmresRestartOf(const Task& task);

/// The nodes' coordinates, if the system comes with them for its rigid-body modes.
RCP<const MultiVector> coordinatesOf(const System& system);

/// A column for each translation, then for the rotation in each plane of two axes.
RCP<MultiVector> rigidBodyModes(const System& system);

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
