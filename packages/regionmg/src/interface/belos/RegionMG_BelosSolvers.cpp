// "RegionMG CG", and its place in Belos::SolverFactory.

#include <BelosSolverFactory.hpp>
#include <BelosSolverFactory_Tpetra.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Tpetra_Vector.hpp>
#include <mutex>
#include <optional>

#include "RegionMG.hpp"
#include "RegionMG_CgControl.hpp"
#include "RegionMG_CgReporter.hpp"
#include "RegionMG_Instantiations.hpp"
#include "RegionMG_SystemOperator.hpp"
#include "RegionMG_TrilinosVersions.hpp"

namespace RegionMG {
namespace {

using namespace Details;
using Teuchos::ParameterList;
using Teuchos::RCP;

constexpr const char* solverName = "RegionMG CG";

template <class SC, class LO, class GO, class NO, class MV = Tpetra::MultiVector<SC, LO, GO, NO>,
          class OP = Tpetra::Operator<SC, LO, GO, NO>>
class CgManager : public Belos::SolverManager<SC, MV, OP> {
 public:
  using Manager = Belos::SolverManager<SC, MV, OP>;
  using Problem = Belos::LinearProblem<SC, MV, OP>;
  using StatusTest = Belos::StatusTest<SC, MV, OP>;

  RCP<Manager> clone() const override { return Teuchos::rcp(new CgManager); }
  std::string description() const override { return solverName; }

  void setProblem(const RCP<Problem>& problem) override { problem_ = problem; }

  const Problem& getProblem() const override {
    if (problem_.is_null()) throw InputError("RegionMG CG has no problem; call its setProblem()");
    return *problem_;
  }

  void reset(const Belos::ResetType type) override {
    if ((type & Belos::Problem) != 0 && !problem_.is_null()) problem_->setProblem();
  }

  /// Adds to the parameters given before. If it throws, they stay as they were.
  void setParameters(const RCP<ParameterList>& params) override {
    if (params.is_null()) return;
    ParameterList merged = *params_;
    if (params->isParameter("Implicit Residual Scaling")) merged.remove("Residual Scaling", false);
    merged.setParameters(*params);
    options_ = parseCgOptions(merged);
    *params_ = merged;
  }

  RCP<const ParameterList> getCurrentParameters() const override { return params_; }

  RCP<const ParameterList> getValidParameters() const override {
    if (valid_.is_null()) valid_ = belosCg({})->getValidParameters();
    return valid_;
  }

  void setDebugStatusTest(const RCP<StatusTest>& test) override { debugTest_ = test; }

  int getNumIters() const override { return iterations_; }
  SC achievedTol() const override { return achieved_; }
  bool isLOADetected() const override { return stalled_; }

  Belos::ReturnType solve() override {
    if (!getProblem().isProblemSet())
      throw InputError("RegionMG CG: the Belos::LinearProblem is not ready; call its setProblem()");
    iterations_ = 0;
    achieved_ = 0;
    stalled_ = false;
    const System* system = fusedSystem();
    return system != nullptr ? solveFused(*system) : delegate();
  }

 private:
  using System = SystemOperator<SC, LO, GO, NO>;
  using Reporter = CgReporter<SC, MV, OP>;

  static RCP<Manager> belosCg(const ParameterList& params) {
    return Belos::SolverFactory<SC, MV, OP>().create("CG", Teuchos::parameterList(params));
  }

  /// The operator, if the problem's only preconditioner is the one that it came from. For CG it
  /// makes no difference on which side that stands.
  const System* fusedSystem() const {
    const auto* system = dynamic_cast<const System*>(problem_->getOperator().get());
    if (system == nullptr || problem_->isLeftPrec() == problem_->isRightPrec()) return nullptr;
    const auto M = problem_->isLeftPrec() ? problem_->getLeftPrec() : problem_->getRightPrec();
    return system->belongsTo(*M) ? system : nullptr;
  }

  Belos::ReturnType delegate() {
    const RCP<Manager> cg = belosCg(*params_);
    if (!debugTest_.is_null()) cg->setDebugStatusTest(debugTest_);
    cg->setProblem(problem_);
    const Belos::ReturnType outcome = cg->solve();
    iterations_ = cg->getNumIters();
    achieved_ = cg->achievedTol();
    return outcome;
  }

  Belos::ReturnType solveFused(const System& system) {
    Reporter reporter(*problem_, options_, debugTest_);
    Belos::ReturnType outcome = Belos::Converged;
    {
      const Teuchos::TimeMonitor timer(*Teuchos::TimeMonitor::getNewCounter(
          options_.timerLabel + ": " + solverName + " total solve time"));
      for (std::size_t column = 0; column < problem_->getRHS()->getNumVectors(); ++column) {
        const Belos::ReturnType own = solveColumn(system, column, reporter);
        if (outcome == Belos::Converged) outcome = own;
      }
    }
    reporter.printSummary();
    if ((options_.verbosity & Belos::TimingDetails) != 0)
      Teuchos::TimeMonitor::summarize(problem_->getRHS()->getMap()->getComm().ptr(),
                                      reporter.stream(Belos::TimingDetails));
    return outcome;
  }

  /// What a column's residual is divided by. As in Belos, 1 stands in for a norm of zero.
  double scaleOf(std::size_t column, double initialNorm) const {
    double scale = initialNorm;
    switch (options_.scaling) {
      case Belos::NormOfRHS:
        scale = problem_->getRHS()->getVector(column)->norm2();
        break;
      case Belos::NormOfPrecInitRes:
      case Belos::NormOfFullPrecInitRes:
      case Belos::NormOfFullScaledPrecInitRes:
        scale = problem_->getInitPrecResVec()->getVector(column)->norm2();
        break;
      case Belos::None:
      case Belos::UserProvided:
        return 1;
      default:
        break;
    }
    return scale == 0 ? 1 : scale;
  }

  /// The same where penalty rows were taken out, and left a right-hand side of the given norm.
  /// Belos's own norms are swamped, so the reporter learns by how much.
  double reducedScaleOf(std::size_t column, double initialNorm, double reducedNorm,
                        Reporter& reporter) const {
    if (options_.scaling == Belos::None || options_.scaling == Belos::UserProvided) return 1;
    double scale = options_.scaling == Belos::NormOfRHS ? reducedNorm : initialNorm;
    if (scale == 0) scale = 1;
    reporter.magnify(scaleOf(column, problem_->getInitResVec()->getVector(column)->norm2()) /
                     scale);
    return scale;
  }

  Belos::ReturnType solveColumn(const System& system, std::size_t column, Reporter& reporter) {
    std::optional<double> scale;
    std::optional<double> reduced;
    reporter.magnify(1);
    const auto relative = [&](double norm) {
      if (!scale)
        scale = reduced ? reducedScaleOf(column, norm, *reduced, reporter) : scaleOf(column, norm);
      return norm / *scale;
    };
    bool stopped = false;
    CgControl control;
    control.maxIterations = options_.maxIterations;
    control.isSmallEnough = [&](int, double norm) {
      return relative(norm) <= options_.tolerance || stopped;
    };
    control.observe = [&](int iteration, double norm) {
      relative(norm);
      stopped = reporter.report(iteration, norm) || stopped;
    };
    control.observeReduced = [&](double norm) { reduced = norm; };

    problem_->setLSIndex({static_cast<int>(column)});
    const CgResult result = system.solve(*problem_->getRHS(), *problem_->getLHS(), column, control);
    reporter.finishColumn(result.iterations, result.residualNorm);
    problem_->setCurrLS();

    if (result.outcome == CgResult::Outcome::Breakdown)
      reporter.stream(Belos::Warnings)
          << solverName << " broke down after " << result.iterations
          << " iterations: the matrix or the cycle is indefinite or singular, or a value is not "
             "finite.\n";
    const bool stalled = result.outcome == CgResult::Outcome::OutOfIterations &&
                         result.iterations < options_.maxIterations;
    if (stalled) {
      stalled_ = true;
      reporter.stream(Belos::Warnings) << solverName << " stopped after " << result.iterations
                                       << " iterations: the true residual has stopped falling.\n";
    }
    const double achieved = relative(result.residualNorm);
    iterations_ = std::max(iterations_, result.iterations);
    if (!(achieved <= achieved_) && !std::isnan(achieved_)) achieved_ = static_cast<SC>(achieved);
    using Failure = BelosFailure<Belos::ReturnType>;
    if (achieved <= options_.tolerance) return Belos::Converged;
    if (!std::isfinite(achieved)) return Failure::notFinite;
    if (result.outcome == CgResult::Outcome::Breakdown) return Failure::breakdown;
    if (stalled) return Failure::stalled;
    return result.iterations >= options_.maxIterations ? Failure::outOfIterations
                                                       : Belos::Unconverged;
  }

  RCP<Problem> problem_;
  RCP<ParameterList> params_ = Teuchos::parameterList(solverName);
  mutable RCP<const ParameterList> valid_;
  CgOptions options_;
  RCP<StatusTest> debugTest_;
  int iterations_ = 0;  ///< The most of any column.
  SC achieved_ = 0;     ///< The worst of any column.
  bool stalled_ = false;
};

template <class SC, class LO, class GO, class NO, class MV = Tpetra::MultiVector<SC, LO, GO, NO>,
          class OP = Tpetra::Operator<SC, LO, GO, NO>>
class CgFactory : public Belos::CustomSolverFactory<SC, MV, OP> {
 public:
  static void enrol() {
    Belos::SolverFactory<SC, MV, OP>().addFactory(Teuchos::rcp(new CgFactory));
  }

  RCP<Belos::SolverManager<SC, MV, OP>> getSolver(const std::string& name,
                                                  const RCP<ParameterList>& params) override {
    if (!isSupported(name)) return Teuchos::null;
    auto solver = Teuchos::rcp(new CgManager<SC, LO, GO, NO>);
    solver->setParameters(params);
    return solver;
  }

  int numSupportedSolvers() const override { return 1; }
  std::vector<std::string> supportedSolverNames() const override { return {solverName}; }

  bool isSupported(const std::string& name) const override {
    return Belos::Impl::upperCase(name) == Belos::Impl::upperCase(solverName);
  }
};

TPETRA_ETI_MANGLING_TYPEDEFS()

#define REGIONMG_WITH_TYPES(SC, LO, GO, NO) CgFactory<SC, LO, GO, NO>::enrol();
void enrolAll() { REGIONMG_FOR_ALL_TYPES }

}  // namespace

void registerBelosSolvers() {
  static std::once_flag once;
  std::call_once(once, enrolAll);
}

}  // namespace RegionMG
