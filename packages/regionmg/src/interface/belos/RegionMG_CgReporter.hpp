#ifndef REGIONMG_CGREPORTER_HPP
#define REGIONMG_CGREPORTER_HPP

#include <BelosIteration.hpp>
#include <BelosOutputManager.hpp>
#include <BelosStatusTestCombo.hpp>
#include <BelosStatusTestGenResNorm.hpp>
#include <BelosStatusTestMaxIters.hpp>
#include <BelosStatusTestOutputFactory.hpp>
#include <cmath>

#include "RegionMG_CgOptions.hpp"

namespace RegionMG::Details {

/// Shows the fused iteration to Belos's status tests, so that it prints as Belos's CG does. They
/// see the iteration's number and the residual's norm; the vectors stay in region format.
template <class SC, class MV, class OP>
class CgReporter : private Belos::Iteration<SC, MV, OP> {
 public:
  using Problem = Belos::LinearProblem<SC, MV, OP>;
  using StatusTest = Belos::StatusTest<SC, MV, OP>;

  /// The debug test may be null.
  CgReporter(const Problem& problem, const CgOptions& options,
             const Teuchos::RCP<StatusTest>& debugTest)
      : problem_(problem),
        printer_(Teuchos::rcp(new Belos::OutputManager<SC>(options.verbosity, options.stream))),
        debugTest_(debugTest) {
    if (!printer_->isVerbosity(Belos::StatusTestDetails) &&
        !printer_->isVerbosity(Belos::FinalSummary))
      return;
    using Combo = Belos::StatusTestCombo<SC, MV, OP>;
    const auto limit =
        Teuchos::rcp(new Belos::StatusTestMaxIters<SC, MV, OP>(std::max(options.maxIterations, 1)));
    const auto norm = Teuchos::rcp(new Belos::StatusTestGenResNorm<SC, MV, OP>(options.tolerance));
    norm->defineScaleForm(options.scaling, Belos::TwoNorm);
    tests_ = Teuchos::rcp(new Combo(Combo::OR, limit, norm));
    output_ = Belos::StatusTestOutputFactory<SC, MV, OP>(options.outputStyle)
                  .create(printer_, tests_, options.outputFrequency,
                          Belos::Passed + Belos::Failed + Belos::Undefined);
    output_->setSolverDesc(" RegionMG CG ");
  }

  std::ostream& stream(Belos::MsgType type) { return printer_->stream(type); }

  /// What is printed from now on is the residual's norm times this factor.
  void magnify(double factor) { factor_ = factor; }

  /// Reports on the problem's current column. Returns whether the debug test wants to stop.
  bool report(int iteration, double residualNorm) {
    iteration_ = iteration;
    norm_ = static_cast<SC>(factor_ * residualNorm);
    // Belos's tests throw at a NaN, in the middle of the iteration, which stops by itself.
    if (!output_.is_null() && !std::isnan(residualNorm)) {
      if (iteration == 0) output_->resetNumCalls();
      output_->checkStatus(this);
    }
    norm_ = static_cast<SC>(residualNorm);
    return !debugTest_.is_null() && debugTest_->checkStatus(this) == Belos::Passed;
  }

  /// Lets the summary show the true residual with which the current column ended.
  void finishColumn(int iterations, double residualNorm) {
    iteration_ = iterations;
    norm_ = static_cast<SC>(factor_ * residualNorm);
    if (!tests_.is_null() && !std::isnan(residualNorm)) tests_->checkStatus(this);
  }

  void printSummary() {
    if (!tests_.is_null()) tests_->print(stream(Belos::FinalSummary));
  }

 private:
  int getNumIters() const override { return iteration_; }
  const Problem& getProblem() const override { return problem_; }
  int getBlockSize() const override { return 1; }
  bool isInitialized() override { return true; }
  Teuchos::RCP<MV> getCurrentUpdate() const override { return Teuchos::null; }

  Teuchos::RCP<const MV> getNativeResiduals(std::vector<SC>* norms) const override {
    if (norms != nullptr) norms->assign(1, norm_);
    return Teuchos::null;
  }

  void iterate() override { refuseToSteer(); }
  void initialize() override { refuseToSteer(); }
  void resetNumIters(int /*iteration*/) override { refuseToSteer(); }
  void setBlockSize(int /*size*/) override { refuseToSteer(); }

  static void refuseToSteer() {
    throw Belos::StatusTestError("a status test may watch RegionMG CG, but not steer it");
  }

  const Problem& problem_;
  Teuchos::RCP<Belos::OutputManager<SC>> printer_;
  Teuchos::RCP<StatusTest> debugTest_;
  Teuchos::RCP<StatusTest> tests_;  ///< Null if nothing is to be printed.
  Teuchos::RCP<Belos::StatusTestOutput<SC, MV, OP>> output_;
  int iteration_ = 0;
  SC norm_ = 0;
  double factor_ = 1;
};

}  // namespace RegionMG::Details

#endif
