#include "RegionMGDriver_Adaptive.hpp"

#include <cmath>
#include <numeric>
#include <ostream>

#include "RegionMGDriver_AdaptiveCase.hpp"
#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Room.hpp"
#include "RegionMGDriver_Text.hpp"

namespace RegionMG::Driver {
namespace {

using Kind = Method::Kind;

/// Splitting this share of the octants doubles them.
constexpr double refinedFraction = 0.142;

/// GMRES is the flexible one, since a 32-bit cycle is not linear to working precision.
SolverChoice solverNamed(const std::string& given) {
  const std::string name = lowerCase(given);
  SolverChoice choice;
  if (name == "gmres") {
    choice.method.kind = Kind::FlexibleGmres;
  } else if (name == "bicgstab") {
    choice.method.kind = Kind::BiCgStab;
  } else if (name == "fixed-point" || name == "fixed point") {
    choice.method.kind = Kind::FixedPoint;
  } else if (name != "auto" && name != "cg" && name != "regionmg cg") {
    choice.method = {Kind::Named, given};
  }
  return choice;
}

class Cycles {
 public:
  Cycles(const Options& options, const Teuchos::ParameterList& params, const RCP<const Comm>& comm)
      : options_(options), params_(params), comm_(comm), case_(adaptiveCase(options, comm)) {}

  /// With `solveLast` false, it ends on the last mesh.
  void run(std::ostream& log, bool solveLast, Report& report) {
    report.system = case_.description;
    report.tolerance = options_.tolerance.value_or(case_.tolerance);
    log << "System: " << printable(case_.description) << std::endl;
    std::ostream discarded(nullptr);
    const MemoryForecast forecast(*comm_);
    for (int cycle = 0; cycle < case_.cycles || solveLast; ++cycle) {
      const bool last = cycle == case_.cycles;
      solveOnce(last ? log : discarded, report);
      const std::vector<double> indicators = system_->estimate(*report.solution.x);
      note(cycle, indicators, log, report);
      if (last || !report.solution.converged) return;
      case_.forest.refineLargest(indicators, refinedFraction);
      const auto cells = static_cast<double>(case_.forest.globalCells());
      const std::string next = formatted("%s stops after cycle %d: the next, on %.0f cells,",
                                         case_.description.c_str(), cycle, cells);
      forecast.requireRoom(cells / report.adaptive.cells.back(), next, *comm_);
      // Where the system does not tell a process's peak, the count of cells must do.
      system_.reset();
      requireRoomFor(case_, cells, next, *comm_);
    }
  }

  const AdaptiveCase& problem() const { return case_; }
  const ForestSystem& system() const { return *system_; }

 private:
  void solveOnce(std::ostream& log, Report& report) {
    system_.reset();
    RCP<ForestPreconditioner> M;
    report.setupSeconds = secondsFor(*comm_, [&] {
      system_.emplace(case_.forest, case_.problem);
      M = Teuchos::rcp(new ForestPreconditioner(*system_, params_));
    });
    report.summary = M->summary();
    log << M->summary();
    const PartitionModel model = options_.modelRanks
                                     ? case_.forest.partitionModel(*options_.modelRanks)
                                     : M->summary().partition;
    if (options_.modelRanks) log << model;
    report.adaptive.modelRanks = model.ranks;
    report.adaptive.partitionEfficiency = model.efficiency;
    report.adaptive.communicationRatio = model.communicationRatio;

    const SolverChoice choice = solverNamed(options_.solver);
    log << "\nSolver: " << choice.method.name() << " to " << report.tolerance << '\n';
    report.solveSeconds = secondsFor(*comm_, [&] {
      report.solution = solve({system_->matrixFree(), M, system_->rhs()}, choice,
                              {report.tolerance, options_.maxIterations}, log);
    });
    // It takes the norm of a matrix.
    report.solution.backwardError = std::nan("");
  }

  void note(int cycle, const std::vector<double>& indicators, std::ostream& log,
            Report& report) const {
    double squared = std::accumulate(indicators.begin(), indicators.end(), 0.0);
    MPI_Allreduce(MPI_IN_PLACE, &squared, 1, MPI_DOUBLE, MPI_SUM, rawComm(*comm_));
    const Forest& forest = case_.forest;
    report.adaptive.cells.push_back(static_cast<double>(forest.globalCells()));
    report.adaptive.rows.push_back(static_cast<double>(system_->rows()));
    report.adaptive.iterations.push_back(report.solution.iterations);
    report.adaptive.estimates.push_back(std::sqrt(squared));
    log << formatted(
               "Cycle %2d: %8lld cells on %2d levels, %9lld rows, %2d iterations, estimate %.3e, "
               "%.3f s",
               cycle, forest.globalCells(), forest.levels(), system_->rows(),
               report.solution.iterations, std::sqrt(squared),
               report.setupSeconds + report.solveSeconds)
        << std::endl;
  }

  Options options_;
  Teuchos::ParameterList params_;
  RCP<const Comm> comm_;
  AdaptiveCase case_;
  std::optional<ForestSystem> system_;
};

System lastSystem(const Lattice& size, const ProblemRequest& request, const RCP<const Comm>& comm) {
  requireOwnRegions(request);
  Options options;
  options.problem = request.name;
  options.size = size;
  const auto cycles = std::make_shared<Cycles>(options, Teuchos::ParameterList(), comm);
  std::ostream discarded(nullptr);
  Report report;
  cycles->run(discarded, false, report);

  const ForestSystem last(cycles->problem().forest, cycles->problem().problem);
  System system;
  system.description = report.system;
  system.A = last.assemble();
  system.b = last.rhs();
  system.parameters = last.algebraicParameters();
  system.matrixFree = [cycles](Teuchos::ParameterList params) {
    params.remove("number of equations", false);
    params.remove("user data", false);
    const ForestSystem anew(cycles->problem().forest, cycles->problem().problem);
    return MatrixFreeSystem{anew.matrixFree(), Teuchos::rcp(new ForestPreconditioner(anew, params)),
                            anew.rhs()};
  };
  return system;
}

}  // namespace

std::vector<GalleryProblem> adaptiveProblems() {
  return {{"annulus", "Q2 Laplace on octrees refined in a shell; --size is the finest level",
           cube(7), 1e-10, lastSystem},
          {"fichera", "Q2 Laplace with a jump, at a re-entrant corner; --size adaptive cycles",
           cube(11), 1e-10, lastSystem},
          {"dg-elasticity", "a clamped cylinder of discontinuous Q2; --size adaptive cycles",
           cube(2), 1e-6, lastSystem}};
}

void solveAdaptively(const Options& options, const Teuchos::ParameterList& params,
                     const RCP<const Comm>& comm, std::ostream& log, System& system,
                     Report& report) {
  const auto cycles = std::make_shared<Cycles>(options, params, comm);
  system.warnings = cycles->problem().warnings;
  cycles->run(log, true, report);
  system.b = cycles->system().rhs();
  if (!options.systemPrefix.empty()) system.A = cycles->system().assemble();
  system.writeSolution = [cycles, comm](const std::string& path, const Vector& x) {
    writeVtu(path, cycles->problem().forest, cycles->system().atNodes(x), *comm);
  };
}

}  // namespace RegionMG::Driver
