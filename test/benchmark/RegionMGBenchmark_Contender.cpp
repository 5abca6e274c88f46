#include "RegionMGBenchmark_Contender.hpp"

#include <Tpetra_Import.hpp>
#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <numeric>

#include "RegionMGBenchmark_Stopwatch.hpp"
#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Benchmark {
namespace {

struct TimeIsUp {};

/// A preconditioner that counts its cycles, and ends the solve when the time is up.
class Watched : public Operator {
 public:
  Watched(const RCP<const Operator>& M, Stopwatch& watch, int& cycles)
      : M_(M), watch_(watch), cycles_(cycles) {}

  RCP<const Map> getDomainMap() const override { return M_->getDomainMap(); }
  RCP<const Map> getRangeMap() const override { return M_->getRangeMap(); }

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    if (watch_.isTimeUp()) throw TimeIsUp();
    ++cycles_;
    M_->apply(X, Y, mode, alpha, beta);
  }

 private:
  RCP<const Operator> M_;
  Stopwatch& watch_;
  int& cycles_;
};

}  // namespace

Trial runDropIn(const Task& task, const std::function<RCP<const Operator>()>& setUp) {
  Equation equation{asOperator(task.system.A), Teuchos::null, task.system.b};
  const auto x = Teuchos::rcp(new Vector(task.system.b->getMap()));
  Trial trial;
  Stopwatch watch(task, trial);
  int cycles = 0;
  watch.setUp([&] { equation.M = Teuchos::rcp(new Watched(setUp(), watch, cycles)); });
  watch.solve([&] {
    try {
      trial.figures.iterations =
          runBelos(task.belosMethod(), equation, x, task.limits, nullptr).iterations;
    } catch (const TimeIsUp&) {
      trial.figures.iterations = cycles;
    }
  });
  trial.x = x;
  return trial;
}

RCP<const Vector> solutionFrom(const Task& task, const std::vector<double>& values) {
  return vectorOf(task.system.b->getMap(), values);
}

GlobalOrdinal rowsBefore(const Task& task) {
  const auto mine = static_cast<long long>(task.system.b->getLocalLength());
  long long upToHere = 0;
  MPI_Scan(&mine, &upToHere, 1, MPI_LONG_LONG, MPI_SUM, rawComm(*task.comm));
  return upToHere - mine;
}

int gmresRestartOf(const Task& task) {
  return task.system.b->getGlobalLength() < 200000 ? 100 : 30;
}

RCP<const MultiVector> coordinatesOf(const System& system) {
  if (!system.parameters.isSublist("user data")) return Teuchos::null;
  return system.parameters.sublist("user data").get<RCP<MultiVector>>("Coordinates");
}

RCP<MultiVector> rigidBodyModes(const System& system) {
  const auto coordinates = coordinatesOf(system);
  const std::size_t axes = coordinates->getNumVectors();
  auto modes = Teuchos::rcp(new MultiVector(system.b->getMap(), axes * (axes + 1) / 2));
  const auto mode = modes->getLocalViewHost(Tpetra::Access::ReadWrite);
  const auto point = coordinates->getLocalViewHost(Tpetra::Access::ReadOnly);
  for (std::size_t node = 0; node < point.extent(0); ++node) {
    std::size_t rotation = axes;
    for (std::size_t a = 0; a < axes; ++a) {
      mode(node * axes + a, a) = 1;
      for (std::size_t b = a + 1; b < axes; ++b, ++rotation) {
        mode(node * axes + a, rotation) = -point(node, b);
        mode(node * axes + b, rotation) = point(node, a);
      }
    }
  }
  return modes;
}

bool couplesAlongAxesOnly(const Task& task) {
  if (!task.system.latticeRows) return false;
  const int star = 2 * task.system.latticeRows->lattice.dimensions + equationsOf(task.system);
  return longestRowOf(*task.system.A) <= star;
}

std::function<int(GlobalOrdinal row)> localRowFinder(const Task& task) {
  return [map = task.system.b->getMap()](GlobalOrdinal row) { return map->getLocalElement(row); };
}

std::vector<GlobalOrdinal> renumberedColumns(const Task& task,
                                             const std::vector<GlobalOrdinal>& columns,
                                             const std::vector<GlobalOrdinal>& numbers) {
  const auto rowMap = task.system.b->getMap();
  const auto owned = makeVector(rowMap, [&](GlobalOrdinal row) {
    return static_cast<double>(numbers[rowMap->getLocalElement(row)]);
  });

  std::vector<GlobalOrdinal> remote;
  std::copy_if(columns.begin(), columns.end(), std::back_inserter(remote),
               [&](GlobalOrdinal column) { return !rowMap->isNodeGlobalElement(column); });
  std::sort(remote.begin(), remote.end());
  remote.erase(std::unique(remote.begin(), remote.end()), remote.end());
  const auto remoteMap =
      Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), remote.data(),
                           remote.size(), rowMap->getIndexBase(), task.comm));
  Vector imported(remoteMap);
  imported.doImport(*owned, Tpetra::Import<>(rowMap, remoteMap), Tpetra::INSERT);
  const std::vector<double> remoteNumbers = localValuesOf(imported);

  std::vector<GlobalOrdinal> result;
  result.reserve(columns.size());
  for (const GlobalOrdinal column : columns)
    result.push_back(
        rowMap->isNodeGlobalElement(column)
            ? numbers[rowMap->getLocalElement(column)]
            : static_cast<GlobalOrdinal>(remoteNumbers[remoteMap->getLocalElement(column)]));
  return result;
}

std::vector<GlobalOrdinal> columnsInRankOrder(const Task& task,
                                              const std::vector<GlobalOrdinal>& columns) {
  std::vector<GlobalOrdinal> numbers(task.system.b->getLocalLength());
  std::iota(numbers.begin(), numbers.end(), rowsBefore(task));
  return renumberedColumns(task, columns, numbers);
}

}  // namespace RegionMG::Benchmark
