#include "RegionMGBenchmark_Race.hpp"

#include <cmath>

#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Benchmark {
namespace {

/// Each solver stops on its own recurrence, which may drift a little from the true residual.
constexpr double residualSlack = 2;

/// A first run is judged after so many iterations.
constexpr int probation = 100;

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
  if (trial.iterations < probation) return trial;
  const double probations = static_cast<double>(task.limits.maxIterations) / probation;
  const bool promising = std::pow(residualOf(trial, task), probations) <= task.limits.tolerance;
  return promising ? contender.run(task) : trial;
}

}  // namespace

std::vector<Result> race(const Task& task, const std::vector<Contender>& contenders, int runs) {
  std::vector<Result> results;
  for (const Contender& contender : contenders)
    if (!contender.accepts || contender.accepts(task)) results.push_back({&contender, {}});

  for (int run = 0; run < runs; ++run) {
    for (Result& result : results) {
      if (!result.converged) continue;
      Trial trial = run == 0 ? firstRun(*result.contender, task) : result.contender->run(task);
      const double residual = residualOf(trial, task);
      trial.x = Teuchos::null;
      if (!(residual <= result.residual)) result.residual = residual;
      result.converged = residual <= residualSlack * task.limits.tolerance;
      if (run == 0) result.coldSeconds = trial.seconds();
      if (run == 0 || trial.seconds() < result.best.seconds()) result.best = trial;
    }
  }
  return results;
}

}  // namespace RegionMG::Benchmark
