#include "RegionMGDriver_Run.hpp"

#include <Tpetra_Vector.hpp>
#include <iostream>

#include "RegionMG.hpp"
#include "RegionMGDriver_Adaptive.hpp"
#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMGDriver_Outputs.hpp"
#include "RegionMGDriver_Report.hpp"
#include "RegionMGDriver_Room.hpp"
#include "RegionMGDriver_Sources.hpp"
#include "RegionMGDriver_Text.hpp"

namespace RegionMG::Driver {
namespace {

/// The stream itself if it is to be heard, otherwise one that discards everything.
std::ostream& onlyIf(bool heard, std::ostream& stream) {
  static std::ostream discarded(nullptr);
  return heard ? stream : discarded;
}

void printHelp(std::ostream& out) {
  out << "Usage: [mpirun -np N] regionmg [OPTION]...\n"
         "Solves a sparse linear system with a Belos method and region multigrid.\n"
         "Exit status: 0 converged, 1 not converged, 2 bad input.\n\nOptions\n";
  printProgramOptions(out);
  out << "\nProblems\n";
  for (const GalleryProblem& problem : gallery())
    out << formatted("  %-24s %s\n", problem.name.c_str(), problem.description.c_str());
  out << "\nParameters\n";
  printParameterReference(out, ReferenceFormat::Text);
}

Teuchos::ParameterList userParameters(const Options& options, const Comm& comm) {
  Teuchos::ParameterList params;
  if (!options.xml.empty()) params = readParameters(options.xml, comm);
  for (const std::string& assignments : options.assignments) setParameters(params, assignments);
  validateParameters(params);
  return params;
}

RCP<PreconditionerFor<Operator>> setUp(const Options& options, const System& system) {
  try {
    return CreateTpetraPreconditioner(asOperator(system.A), system.layout, system.parameters);
  } catch (const InputError& error) {
    const std::string cause = error.what();
    if (options.matrix.empty() || cause.rfind("row ", 0) != 0) throw;
    throw InputError(options.matrix + ": " + cause + " (its first row counts as 0 here)");
  }
}

std::string verbosityOf(const Teuchos::ParameterList& params) {
  const std::string verbosity = wordIn(params, "verbosity");
  return verbosity.empty() ? "low" : verbosity;
}

Report setUpAndSolve(const Options& options, const System& system, const Comm& comm) {
  const Teuchos::ParameterList& params = system.parameters;
  const std::string verbosity = verbosityOf(params);
  std::ostream& log = onlyIf(comm.getRank() == 0 && verbosity != "none", std::cout);

  Report report;
  report.system = system.description;
  report.tolerance = options.tolerance.value_or(system.tolerance);
  report.stopOnBackwardError = options.stopOnBackwardError;
  report.matrixBytes = bytesOf(*system.A);
  log << "System: " << printable(system.description) << std::endl;

  const RCP<const Operator> A = asOperator(system.A);
  RCP<PreconditionerFor<Operator>> M;
  report.setupSeconds = secondsFor(comm, [&] { M = setUp(options, system); });
  report.summary = M->summary();
  // At any higher verbosity the library has printed the summary itself.
  if (verbosity == "low") log << report.summary;

  const SolverChoice choice =
      onFastPath(chooseSolver(options.solver, system.A, *M, params), options.stopOnBackwardError);
  Equation equation{A, M, system.b};
  if (choice.wantsStencils)
    report.setupSeconds += secondsFor(comm, [&] { equation.stencils = M->systemOperator(); });
  log << "\nSolver: " << choice.method.name()
      << (options.stopOnBackwardError ? " to a backward error of " : " to ") << report.tolerance
      << (choice.reason.empty() ? "" : ", because " + choice.reason) << '\n';
  const BackwardError backward{infinityNorm(*system.A), options.stopOnBackwardError};
  report.solveSeconds = secondsFor(comm, [&] {
    report.solution =
        solve(equation, choice, {report.tolerance, options.maxIterations}, log, backward);
  });
  return report;
}

}  // namespace

ExitStatus run(const std::vector<std::string>& arguments, const RCP<const Comm>& comm) {
  std::ostream& out = onlyIf(comm->getRank() == 0, std::cout);
  std::ostream& errors = onlyIf(comm->getRank() == 0, std::cerr);
  const Options options = parseOptions(arguments);
  if (options.help) {
    printHelp(out);
    return Converged;
  }
  requireSolverName(options.solver);
  requireUsableOutputs(options, *comm);

  System system;
  Report report;
  Teuchos::ParameterList params = userParameters(options, *comm);
  if (isAdaptive(options)) {
    // The log has the last cycle's summary; the library is to print no other.
    const bool heard = verbosityOf(params) != "none";
    params.set("verbosity", heard ? "low" : "none");
    solveAdaptively(options, params, comm, onlyIf(heard, out), system, report);
  } else {
    system = loadSystem(options, params, comm);
    if (!options.output.empty() && system.requireWritableSolution)
      system.requireWritableSolution(options.output);
    requireRoomForSetup(system, *comm);
  }
  for (const std::string& warning : system.warnings)
    errors << "regionmg: warning: " << printable(warning) << '\n';
  if (!isAdaptive(options)) report = setUpAndSolve(options, system, *comm);

  const Solution& solution = report.solution;
  if (!isAdaptive(options))
    out << formatted("Norm-wise backward error: %.3e\n", solution.backwardError);
  out << formatted("%s after %d iterations: relative residual %.3e, setup %.3f s, solve %.3f s",
                   solution.converged ? "Converged" : "Not converged", solution.iterations,
                   solution.relativeResidual, report.setupSeconds, report.solveSeconds)
      << std::endl;
  writeOutputs(options, system, report, *comm);
  if (solution.converged) return Converged;
  errors << "regionmg: not converged: " << solution.observation
         << (options.output.empty() ? "" : ". " + options.output + " was not written") << '\n';
  return NotConverged;
}

}  // namespace RegionMG::Driver
