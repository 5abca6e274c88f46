#include "RegionMGBenchmark_Race.hpp"

#include <algorithm>
#include <cmath>

#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Benchmark {
namespace {

/// Each solver stops on its own recurrence, which may drift a little from the true residual.
constexpr double residualSlack = 2;

/// A first run is judged after so many iterations.
constexpr int probation = 100;

/// A peer whose first run took over so many times the best first run is not run again.
constexpr double outOfReach = 2;

double residualOf(const Trial& trial, const Task& task) {
  return relativeResidual(*task.system.A, *task.system.b, *trial.x);
}

/// Cuts a solver off after its probation, unless at its rate so far it will converge within the
/// task's limit. Then it starts again, with that limit.
Trial firstRun(const Contender& contender, const Task& task) {
  if (task.limits.maxIterations <= probation) return contender.run(task);
  Task brief = task;
  brief.limits.maxIterations = probation;
  Trial trial = contender.run(brief);
  if (trial.iterations < probation || trial.stopped) return trial;
  const double probations = static_cast<double>(task.limits.maxIterations) / probation;
  const bool promising = std::pow(residualOf(trial, task), probations) <= task.limits.tolerance;
  return promising ? contender.run(task) : trial;
}

void record(Result& result, Trial trial, const Task& task) {
  const double residual = residualOf(trial, task);
  trial.x = Teuchos::null;
  if (!(residual <= result.residual)) result.residual = residual;
  result.converged = residual <= residualSlack * task.limits.tolerance;
  if (result.runs++ == 0) {
    result.coldSeconds = trial.seconds();
    result.best = trial;
  }
  const double reuse = std::min(trial.reuseSeconds, result.best.reuseSeconds);
  if (trial.seconds() < result.best.seconds()) result.best = trial;
  result.best.reuseSeconds = reuse;
}

}  // namespace

double bestPeerSeconds(const std::vector<Result>& results) {
  double best = HUGE_VAL;
  for (const Result& result : results)
    if (result.contender.isPeer && result.converged) best = std::min(best, result.best.seconds());
  return best;
}

std::vector<Result> race(const Task& task, const std::vector<Contender>& contenders,
                         const Rules& rules) {
  std::vector<Result> results;
  for (const Contender& contender : contenders) {
    if (contender.accepts && !contender.accepts(task)) continue;
    Task limited = task;
    if (contender.isPeer) limited.mostSeconds = rules.stopAt * bestPeerSeconds(results);
    results.push_back({contender, {}});
    record(results.back(), firstRun(contender, limited), task);
  }

  const double reach = outOfReach * bestPeerSeconds(results);
  for (int run = 1; run < rules.runs; ++run)
    for (Result& result : results)
      if (result.converged && (!result.contender.isPeer || result.coldSeconds <= reach))
        record(result, result.contender.run(task), task);
  return results;
}

}  // namespace RegionMG::Benchmark
