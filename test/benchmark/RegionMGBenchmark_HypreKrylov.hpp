#ifndef REGIONMGBENCHMARK_HYPREKRYLOV_HPP
#define REGIONMGBENCHMARK_HYPREKRYLOV_HPP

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

  /// Times a Krylov solver of the same interface with this preconditioner: CG if the system is
  /// symmetric, otherwise GMRES. The trial's x is left to fill.
  Trial runUnder(Solver typed, const Task& task, HypreMatrix A, HypreVector b,
                 HypreVector x) const {
    Trial trial;
    Stopwatch watch(task, trial);
    Watched watched{*this, watch};
    const auto krylov = reinterpret_cast<HYPRE_Solver>(typed);
    const bool cg = isSymmetric(task);
    if (cg)
      HYPRE_PCGSetTwoNorm(krylov, 1);
    else
      HYPRE_GMRESSetKDim(krylov, gmresRestartOf(task));
    (cg ? HYPRE_PCGSetTol : HYPRE_GMRESSetTol)(krylov, task.limits.tolerance);
    (cg ? HYPRE_PCGSetMaxIter : HYPRE_GMRESSetMaxIter)(krylov, task.limits.maxIterations);
    (cg ? HYPRE_PCGSetPrecond : HYPRE_GMRESSetPrecond)(krylov, &Watched::apply, &Watched::setUp,
                                                       reinterpret_cast<HYPRE_Solver>(&watched));

    const auto matrix = reinterpret_cast<HYPRE_Matrix>(A);
    const auto rhs = reinterpret_cast<HYPRE_Vector>(b);
    const auto solution = reinterpret_cast<HYPRE_Vector>(x);
    watch.setUp([&] { (cg ? HYPRE_PCGSetup : HYPRE_GMRESSetup)(krylov, matrix, rhs, solution); });
    watch.solve([&] {
      (cg ? HYPRE_PCGSolve : HYPRE_GMRESSolve)(krylov, matrix, rhs, solution);
      HYPRE_Int iterations = 0;
      (cg ? HYPRE_PCGGetNumIterations : HYPRE_GMRESGetNumIterations)(krylov, &iterations);
      trial.figures.iterations = iterations;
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

    /// hypre's CG and GMRES zero x first, and end when a cycle leaves it so.
    static HYPRE_Int apply(HYPRE_Solver data, HYPRE_Matrix A, HYPRE_Vector b, HYPRE_Vector x) {
      const auto& self = *reinterpret_cast<Watched*>(data);
      return self.watch.isTimeUp() ? 0 : self.call(self.cycle.apply, A, b, x);
    }
  };
};

}  // namespace RegionMG::Benchmark

#endif
