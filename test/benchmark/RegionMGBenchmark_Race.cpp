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

/// One run does not tell two peers apart whose times are within this factor.
constexpr double closeCall = 1.15;

/// Stands for a residual that is not a number.
constexpr double diverged = 1e99;

double residualOf(const Trial& trial, const Task& task) {
  const double residual = relativeResidual(*task.system.A, *task.system.b, *trial.x);
  return residual < diverged ? residual : diverged;
}

/// Cuts a solver off after its probation, unless at its rate so far it will converge within the
/// task's limit. Then it starts again, with that limit.
Trial firstRun(const Contender& contender, const Task& task) {
  if (task.limits.maxIterations <= probation) return contender.run(task);
  Task brief = task;
  brief.limits.maxIterations = probation;
  Trial trial = contender.run(brief);
  if (trial.figures.iterations < probation || trial.stopped) return trial;
  const double probations = static_cast<double>(task.limits.maxIterations) / probation;
  const bool promising = std::pow(residualOf(trial, task), probations) <= task.limits.tolerance;
  return promising ? contender.run(task) : trial;
}

struct Runner {
  const Contender& contender;
  const Task& task;
  Result result;
  double leastSeconds = HUGE_VAL;  ///< Of any run, without the operating system's share.

  Times record(const Trial& trial) {
    result.residual = std::max(result.residual, residualOf(trial, task));
    if (result.residual > residualSlack * task.limits.tolerance) result.outcome = Outcome::Failed;
    if (trial.stopped) result.outcome = Outcome::Stopped;
    const double reuse = std::max(result.figures.reuseSeconds, trial.figures.reuseSeconds);
    result.figures = trial.figures;
    result.figures.reuseSeconds = reuse;
    leastSeconds = std::min(leastSeconds, trial.times.total() - trial.systemSeconds);
    return trial.times;
  }
};

double bestPeerSeconds(const std::vector<Runner>& runners) {
  double best = HUGE_VAL;
  for (const Runner& runner : runners)
    if (runner.contender.isPeer && runner.result.converged())
      best = std::min(best, runner.leastSeconds);
  return best;
}

std::vector<Result> resultsOf(const std::vector<Runner>& runners) {
  std::vector<Result> results;
  results.reserve(runners.size());
  for (const Runner& runner : runners) results.push_back(runner.result);
  return results;
}

}  // namespace

std::vector<Result> race(const Task& ours, const Task& peers,
                         const std::vector<Contender>& contenders, const Rules& rules) {
  std::vector<Runner> runners;
  for (const Contender& contender : contenders) {
    const Task& task = contender.isPeer ? peers : ours;
    if (contender.accepts && !contender.accepts(task)) continue;
    Task limited = task;
    if (contender.isPeer) limited.mostSeconds = rules.stopAt * bestPeerSeconds(runners);
    runners.push_back({contender, task, {contender.name, contender.isPeer}});
    runners.back().result.cold = runners.back().record(firstRun(contender, limited));
  }

  const double reach = closeCall * bestPeerSeconds(runners);
  for (int round = 0; round < rules.runs; ++round) {
    Standing soFar;
    soFar.results = resultsOf(runners);
    const Result* best = soFar.bestPeer();
    for (Runner& runner : runners) {
      if (!runner.result.converged()) continue;
      if (runner.contender.isPeer &&
          (round == 0 ? runner.leastSeconds > reach : runner.result.solver != best->solver))
        continue;
      Task task = runner.task;
      task.timesReuse = round == 0;
      runner.result.warm.push_back(runner.record(runner.contender.run(task)));
    }
  }
  return resultsOf(runners);
}

}  // namespace RegionMG::Benchmark
