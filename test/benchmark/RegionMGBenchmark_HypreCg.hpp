#ifndef REGIONMGBENCHMARK_HYPRECG_HPP
#define REGIONMGBENCHMARK_HYPRECG_HPP

#include <cstdio>
// hypre 3.1 uses FILE without including its header.
#include <HYPRE_krylov.h>

#include "RegionMGBenchmark_Stopwatch.hpp"

namespace RegionMG::Benchmark {

/// A preconditioner in any of hypre's interfaces.
template <class Solver, class HypreMatrix, class HypreVector>
struct HypreCycle {
  using Step = HYPRE_Int (*)(Solver, HypreMatrix, HypreVector, HypreVector);

  Solver solver;
  Step apply;
  Step setUp;

  /// Times a CG of the same interface with this preconditioner. The trial's x is left to fill.
  Trial runUnder(Solver typedCg, const Task& task, HypreMatrix A, HypreVector b,
                 HypreVector x) const {
    Trial trial;
    Stopwatch watch(task, trial);
    Watched watched{*this, watch};
    const auto cg = reinterpret_cast<HYPRE_Solver>(typedCg);
    HYPRE_PCGSetTwoNorm(cg, 1);
    HYPRE_PCGSetTol(cg, task.limits.tolerance);
    HYPRE_PCGSetMaxIter(cg, task.limits.maxIterations);
    HYPRE_PCGSetPrecond(cg, &Watched::apply, &Watched::setUp,
                        reinterpret_cast<HYPRE_Solver>(&watched));

    const auto matrix = reinterpret_cast<HYPRE_Matrix>(A);
    const auto rhs = reinterpret_cast<HYPRE_Vector>(b);
    const auto solution = reinterpret_cast<HYPRE_Vector>(x);
    watch.setUp([&] { HYPRE_PCGSetup(cg, matrix, rhs, solution); });
    watch.solve([&] {
      HYPRE_PCGSolve(cg, matrix, rhs, solution);
      HYPRE_Int iterations = 0;
      HYPRE_PCGGetNumIterations(cg, &iterations);
      trial.iterations = iterations;
    });
    HYPRE_ClearAllErrors();
    return trial;
  }

 private:
  struct Watched {
    const HypreCycle& cycle;
    Stopwatch& watch;

    HYPRE_Int call(Step step, HYPRE_Matrix A, HYPRE_Vector b, HYPRE_Vector x) const {
      return step(cycle.solver, reinterpret_cast<HypreMatrix>(A), reinterpret_cast<HypreVector>(b),
                  reinterpret_cast<HypreVector>(x));
    }

    static HYPRE_Int setUp(HYPRE_Solver data, HYPRE_Matrix A, HYPRE_Vector b, HYPRE_Vector x) {
      const auto& self = *reinterpret_cast<Watched*>(data);
      return self.call(self.cycle.setUp, A, b, x);
    }

    /// hypre's CG zeroes x first, and ends when a cycle leaves it so.
    static HYPRE_Int apply(HYPRE_Solver data, HYPRE_Matrix A, HYPRE_Vector b, HYPRE_Vector x) {
      const auto& self = *reinterpret_cast<Watched*>(data);
      return self.watch.isTimeUp() ? 0 : self.call(self.cycle.apply, A, b, x);
    }
  };
};

}  // namespace RegionMG::Benchmark

#endif
