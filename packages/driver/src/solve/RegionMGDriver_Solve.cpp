#include "RegionMGDriver_Solve.hpp"

#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <cmath>
#include <ostream>
#include <utility>

#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

/// A restart that leaves more than this of the residual has reached the limit of rounding.
constexpr double stagnation = 0.9;

const std::string usualSuspects =
    "; the matrix may be indefinite, or singular with an incompatible right-hand side";

class Negated : public Operator {
 public:
  explicit Negated(const RCP<const Operator>& op) : op_(op) {}

  RCP<const Map> getDomainMap() const override { return op_->getDomainMap(); }
  RCP<const Map> getRangeMap() const override { return op_->getRangeMap(); }
  bool hasTransposeApply() const override { return op_->hasTransposeApply(); }

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    op_->apply(X, Y, mode, -alpha, beta);
  }

 private:
  RCP<const Operator> op_;
};

Equation negated(const Equation& equation) {
  const auto b = Teuchos::rcp(new Vector(*equation.b, Teuchos::Copy));
  b->scale(-1);
  const auto minus = [](const RCP<const Operator>& op) -> RCP<const Operator> {
    return Teuchos::rcp(op.is_null() ? nullptr : new Negated(op));
  };
  return {minus(equation.A), minus(equation.M), b, minus(equation.stencils)};
}

std::string describeLimit(const Solution& solution) {
  const std::vector<double>& history = solution.history;
  const std::string limit = formatted("the limit of %d iterations", solution.iterations);
  if (solution.relativeResidual > 1) return "the residual had grown by " + limit + usualSuspects;
  const double midway = *std::min_element(history.begin(), history.begin() + history.size() / 2);
  if (history.size() > 10 && solution.relativeResidual > stagnation * midway)
    return "the residual had stopped falling before " + limit + usualSuspects;
  return "it reached " + limit + "; --max-iterations raises it";
}

/// Improves a solution by passes of a Belos method, each on the true residual of the last.
class Refinement {
 public:
  Refinement(Equation equation, double scale, const Limits& limits, const BackwardError& backward,
             std::ostream& log, Solution& solution)
      : equation_(std::move(equation)),
        residual_(equation_.b),
        scale_(scale),
        limits_(limits),
        backward_(backward),
        log_(log),
        solution_(solution) {}

  bool isConverged() const {
    return (backward_.stopOnIt ? solution_.backwardError : solution_.relativeResidual) <=
           limits_.tolerance;
  }

  /// Returns why the method broke down, or nothing.
  std::string pass(const Method& method) {
    const int before = solution_.iterations;
    const Limits remaining{targetFor(method) / solution_.relativeResidual,
                           limits_.maxIterations - before};
    const std::size_t recorded = solution_.history.size();
    const auto next = Teuchos::rcp(new Vector(equation_.A->getDomainMap()));
    const bool watchesX = backward_.stopOnIt && method.isStepwise() && solution_.x.is_null();
    const auto progress = [&](int iteration, double norm) {
      record(before + iteration, norm / scale_);
      return watchesX && norm <= limits_.tolerance * sizeOf(*next);
    };
    const Pass result = runBelos(method, {equation_.A, equation_.M, residual_, equation_.stencils},
                                 next, remaining, progress);
    solution_.iterations += result.iterations;

    if (!solution_.x.is_null()) next->update(1, *solution_.x, 1);
    const auto residual = Teuchos::rcp(new Vector(*equation_.b, Teuchos::Copy));
    equation_.A->apply(*next, *residual, Teuchos::NO_TRANS, -1, 1);
    const double relative = residual->norm2() / scale_;
    if (std::isfinite(relative)) {
      solution_.x = next;
      solution_.relativeResidual = relative;
      solution_.backwardError = relative * (scale_ / sizeOf(*next));
      residual_ = residual;
    }
    if (solution_.history.size() > recorded)
      solution_.history.back() = solution_.relativeResidual;
    else if (result.iterations > 0)
      record(solution_.iterations, solution_.relativeResidual);
    if (result.breakdown.empty() && !std::isfinite(relative)) return "it produced NaN or infinity";
    return result.breakdown;
  }

 private:
  /// The denominator of the backward error.
  double sizeOf(const Vector& x) const { return scale_ + backward_.matrixNorm * x.norm2(); }

  /// The relative residual at which a pass may stop. For the backward error that depends on x: a
  /// stepwise method shows it as it goes, and the others stop halfway to learn it.
  double targetFor(const Method& method) const {
    if (!backward_.stopOnIt) return limits_.tolerance;
    if (!solution_.x.is_null()) return limits_.tolerance * sizeOf(*solution_.x) / scale_;
    return method.isStepwise() ? limits_.tolerance : std::sqrt(limits_.tolerance);
  }

  void record(int iteration, double relative) {
    solution_.history.push_back(relative);
    log_ << formatted("%9d  %.6e\n", iteration, relative) << std::flush;
  }

  Equation equation_;
  RCP<const Vector> residual_;
  double scale_;
  Limits limits_;
  BackwardError backward_;
  std::ostream& log_;
  Solution& solution_;
};

Solution solveFromZero(const Equation& equation, const SolverChoice& choice, const Limits& limits,
                       std::ostream& log, const BackwardError& backward) {
  const double scale = equation.b->norm2();
  if (!std::isfinite(scale))
    throw InputError("the norm of the right-hand side overflows; rescale the system");
  Solution solution;
  if (scale == 0) solution.relativeResidual = solution.backwardError = 0;
  Method method = choice.method;
  // The fused CG takes either sign, and the GMRES that may follow it does not care.
  const bool negate = choice.negate && method.kind != Method::Kind::FusedCg;
  Refinement refinement(negate ? negated(equation) : equation, scale, limits, backward, log,
                        solution);
  std::optional<Method> fallback = choice.fallback;
  std::string earlier;

  log << "iteration  relative residual\n" << formatted("%9d  %.6e\n", 0, 1.0);
  while (!refinement.isConverged() && solution.observation.empty()) {
    const double before = solution.relativeResidual;
    const std::string breakdown = refinement.pass(method);
    if (refinement.isConverged()) break;

    if (solution.iterations >= limits.maxIterations) {
      solution.observation = describeLimit(solution);
    } else if (!breakdown.empty() && fallback) {
      log << method.name() << " broke down: " << breakdown << ". Going on with " << fallback->name()
          << ".\n";
      earlier = ". Before that, " + method.name() + " broke down: " + breakdown;
      method = *std::exchange(fallback, std::nullopt);
    } else if (!breakdown.empty()) {
      solution.observation = method.name() + " broke down: " + breakdown;
    } else if (solution.relativeResidual > 1) {
      solution.observation = "the iteration diverged" + usualSuspects;
    } else if (solution.relativeResidual > stagnation * before) {
      solution.observation =
          "the true residual stopped falling; the tolerance may be below what rounding allows, or "
          "the matrix singular with an incompatible right-hand side";
    } else {
      log << formatted("The true residual is %.6e; restarting from it.\n",
                       solution.relativeResidual);
    }
  }

  if (solution.x.is_null()) solution.x = Teuchos::rcp(new Vector(equation.A->getDomainMap()));
  solution.converged = refinement.isConverged();
  if (!solution.converged) solution.observation += earlier;
  solution.solver = method.name();
  return solution;
}

}  // namespace

Solution solve(const Equation& equation, const SolverChoice& choice, const Limits& limits,
               std::ostream& log, const BackwardError& backward) {
  const std::optional<Reduction> reduced = takeOut(choice.penalties, *equation.A, *equation.b);
  if (!reduced) return solveFromZero(equation, choice, limits, log, backward);
  log << "Penalty rows swamp b. The solve starts from the values that they fix; the tolerance and "
         "this table refer to the residual that is left then.\n";
  Solution solution =
      solveFromZero({equation.A, equation.M, reduced->b, equation.stencils}, choice, limits, log,
                    {choice.penalties.normOfOthers, backward.stopOnIt});
  solution.x->update(1, *reduced->fixed, 1);

  // The report is of the user's system all the same.
  const double scale = equation.b->norm2();
  Vector residual(*equation.b, Teuchos::Copy);
  equation.A->apply(*solution.x, residual, Teuchos::NO_TRANS, -1, 1);
  solution.relativeResidual = residual.norm2() / scale;
  solution.backwardError =
      solution.relativeResidual * (scale / (scale + backward.matrixNorm * solution.x->norm2()));
  const double share = reduced->b->norm2() / scale;
  std::vector<double>& history = solution.history;
  for (std::size_t n = 1; n < history.size(); ++n) history[n] *= share;
  if (history.size() > 1) history.back() = solution.relativeResidual;
  return solution;
}

}  // namespace RegionMG::Driver
