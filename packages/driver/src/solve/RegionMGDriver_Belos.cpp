#include "RegionMGDriver_Belos.hpp"

#include <BelosBiCGStabIter.hpp>
#include <BelosCGIter.hpp>
#include <BelosFixedPointIter.hpp>
#include <BelosSolverFactory.hpp>
#include <BelosSolverFactory_Tpetra.hpp>
#include <BelosStatusTestGenResNorm.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <cmath>
#include <ostream>

#include "RegionMG.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMG_TrilinosVersions.hpp"

namespace RegionMG::Driver {
namespace {

using Problem = Belos::LinearProblem<double, MultiVector, Operator>;
using Iteration = Belos::Iteration<double, MultiVector, Operator>;
using Factory = Belos::SolverFactory<double, MultiVector, Operator>;

/// Growth past this leaves no digit of b in the residual.
constexpr double hopelessGrowth = 1e20;

constexpr const char* notDefinite =
    "it met a direction of negative or zero curvature, so the matrix or the cycle is indefinite or "
    "singular";

/// Passes each iteration's residual on. Given limits, it also decides when to stop.
class Monitor : public Belos::StatusTest<double, MultiVector, Operator> {
 public:
  Monitor(const Progress& progress, const Limits* limits, double initialNorm)
      : progress_(progress), limits_(limits), initialNorm_(initialNorm) {}

  Belos::StatusType checkStatus(Iteration* iteration) override {
    if (iteration->getNumIters() <= iterations_) return status_;
    iterations_ = iteration->getNumIters();
    std::vector<double> norm(1);
    const auto residual = iteration->getNativeResiduals(&norm);
    if (!residual.is_null()) residual->norm2(Teuchos::arrayViewFromVector(norm));
    const bool enough = progress_ && progress_(iterations_, norm[0]);

    const double relative = norm[0] / initialNorm_;
    if (limits_ != nullptr &&
        (enough || relative <= limits_->tolerance || !(relative < hopelessGrowth) ||
         iterations_ >= limits_->maxIterations))
      status_ = Belos::Passed;
    return status_;
  }

  Belos::StatusType getStatus() const override { return status_; }
  void reset() override { status_ = Belos::Failed; }
  void print(std::ostream&, int) const override {}

  int iterations() const { return iterations_; }

 private:
  const Progress& progress_;
  const Limits* limits_;
  double initialNorm_;
  int iterations_ = 0;
  Belos::StatusType status_ = Belos::Failed;
};

/// Belos words an exception over many lines, of which the last says what happened.
std::string lastLineOf(const std::exception& error) {
  std::string text = error.what();
  text.erase(text.find_last_not_of(" \n") + 1);
  return text.substr(text.rfind('\n') + 1);
}

/// The managers of CG, BiCGStab and the fixed point accept no status test, so their iterations
/// are driven directly.
void iterateDirectly(Method::Kind kind, const RCP<Problem>& problem, const RCP<Monitor>& monitor,
                     const Vector& b) {
  problem->setLSIndex({0});
  const auto quiet = Teuchos::rcp(new Belos::OutputManager<double>());
  const auto residual = Teuchos::rcp(new Vector(b, Teuchos::Copy));
  Teuchos::ParameterList params;
  if (kind == Method::Kind::Cg) {
    using NormTest = Belos::StatusTestGenResNorm<double, MultiVector, Operator>;
    Belos::CGIter<double, MultiVector, Operator> cg(problem, quiet, monitor,
                                                    Teuchos::rcp(new NormTest(0)), params);
    Details::startCg(cg, Teuchos::rcp(new Belos::CGIterationState<double, MultiVector>()),
                     residual);
    cg.iterate();
  } else if (kind == Method::Kind::BiCgStab) {
    Belos::BiCGStabIter<double, MultiVector, Operator> bicgstab(problem, quiet, monitor, params);
    Belos::BiCGStabIterationState<double, MultiVector> state;
    state.R = residual;
    bicgstab.initializeBiCGStab(state);
    bicgstab.iterate();
  } else {
    Belos::FixedPointIter<double, MultiVector, Operator> fixed(problem, quiet, monitor, params);
    Belos::FixedPointIterationState<double, MultiVector> state;
    state.R = residual;
    fixed.initializeFixedPoint(state);
    fixed.iterate();
  }
}

/// Belos allocates the whole basis at the start, so a long one is for small systems only.
int restartLength(const Vector& b, const Limits& limits) {
  const auto rows = static_cast<long long>(b.getGlobalLength());
  return static_cast<int>(
      std::min<long long>({rows < 200000 ? 100 : 30, rows, limits.maxIterations}));
}

Pass useManager(const Method& method, const RCP<Problem>& problem, const RCP<Monitor>& monitor,
                const Vector& b, const Limits& limits) {
  const bool fused = method.kind == Method::Kind::FusedCg;
  const bool named = fused || method.kind == Method::Kind::Named;
  static std::ostream discarded(nullptr);
  const auto params = Teuchos::parameterList();
  params->set("Convergence Tolerance", limits.tolerance);
  params->set("Maximum Iterations", limits.maxIterations);
  params->set("Output Stream", Teuchos::rcpFromRef(discarded));
  if (!named) {
    params->set("Flexible Gmres", method.kind == Method::Kind::FlexibleGmres);
    params->set("Num Blocks", restartLength(b, limits));
    params->set("Maximum Restarts", limits.maxIterations);
  }
  registerBelosSolvers();
  const auto solver = Factory().create(named ? method.name() : "Block GMRES", params);
  try {
    solver->setDebugStatusTest(monitor);
  } catch (const std::logic_error&) {
    // This manager has no such hook; it solves without reporting progress.
  }
  solver->setProblem(problem);
  const bool gaveUp =
      solver->solve() != Belos::Converged && solver->getNumIters() < limits.maxIterations;
  return {solver->getNumIters(), fused && gaveUp && !solver->isLOADetected() ? notDefinite : ""};
}

}  // namespace

std::string Method::name() const {
  switch (kind) {
    case Kind::Cg:
      return "CG";
    case Kind::FusedCg:
      return "RegionMG CG";
    case Kind::Gmres:
      return "GMRES";
    case Kind::FlexibleGmres:
      return "flexible GMRES";
    case Kind::BiCgStab:
      return "BiCGStab";
    case Kind::FixedPoint:
      return "fixed point";
    case Kind::Named:
      break;
  }
  return belosName;
}

void requireBelosSolver(const std::string& name) {
  registerBelosSolvers();
  try {
    Factory().create(name, Teuchos::parameterList());
  } catch (const std::invalid_argument&) {
    std::string known;
    for (const std::string& candidate : Factory().supportedSolverNames())
      known += (known.empty() ? "" : ", ") + candidate;
    throw InputError("--solver is " + inQuotes(name) +
                     "; choose auto, cg, gmres, bicgstab, fixed-point or a Belos name: " + known);
  }
}

Pass runBelos(const Method& method, const Equation& equation, const RCP<Vector>& x,
              const Limits& limits, const Progress& progress) {
  const auto& A = equation.stencils.is_null() ? equation.A : equation.stencils;
  const auto problem = Teuchos::rcp(new Problem(A, x, equation.b));
  // On the left, Belos would spend one more cycle on the initial residual.
  problem->setRightPrec(equation.M);
  problem->setProblem();

  const bool direct = method.isStepwise();
  const auto monitor =
      Teuchos::rcp(new Monitor(progress, direct ? &limits : nullptr, equation.b->norm2()));
  try {
    if (!direct) return useManager(method, problem, monitor, *equation.b, limits);
    iterateDirectly(method.kind, problem, monitor, *equation.b);
    return {monitor->iterations(), ""};
  } catch (const Belos::CGIterateFailure&) {
    return {monitor->iterations(), notDefinite};
  } catch (const Belos::BelosError& error) {
    return {monitor->iterations(), lastLineOf(error)};
  } catch (const InputError&) {
    throw;
  } catch (const std::logic_error& error) {
    if (method.kind != Method::Kind::Named) throw;
    throw InputError("--solver " + inQuotes(method.belosName) +
                     " cannot be used here: " + lastLineOf(error));
  }
}

}  // namespace RegionMG::Driver
