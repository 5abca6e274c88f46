#ifndef REGIONMGBENCHMARK_SSTRUCTSYSTEM_HPP
#define REGIONMGBENCHMARK_SSTRUCTSYSTEM_HPP

#include <cstdio>
// hypre 3.1 uses FILE without including its header.
#include <HYPRE_sstruct_ls.h>

#include <functional>
#include <vector>

#include "RegionMGBenchmark_Contender.hpp"
#include "RegionMGBenchmark_HypreHandle.hpp"

namespace RegionMG::Benchmark {

/// A task in hypre's semi-structured storage, with a cell variable for each unknown of a node and
/// the same rows on each rank. It makes the grid and the vectors; its user fills the graph and A.
class SStructSystem {
 public:
  using Visit =
      std::function<void(int part, HYPRE_Int* lower, HYPRE_Int* upper, std::size_t firstNode)>;

  SStructSystem(const Task& task, PartRows rows);

  /// This rank's boxes, in the order of its rows.
  void forEachBox(const Visit& visit) const;

  /// Times hypre's CG with this preconditioner.
  Trial runCg(HYPRE_SStructSolver cycle, HYPRE_PtrToSStructSolverFcn apply,
              HYPRE_PtrToSStructSolverFcn setUp) const;

  HypreHandle<HYPRE_SStructGrid> grid{HYPRE_SStructGridDestroy};
  HypreHandle<HYPRE_SStructGraph> graph{HYPRE_SStructGraphDestroy};
  HypreHandle<HYPRE_SStructMatrix> A{HYPRE_SStructMatrixDestroy};

 private:
  void fillVector(HypreHandle<HYPRE_SStructVector>& vector,
                  const std::vector<double>& values) const;
  std::vector<double> solution() const;

  const Task& task_;
  PartRows rows_;
  int equations_;
  std::size_t nodes_ = 0;
  HypreHandle<HYPRE_SStructVector> b_{HYPRE_SStructVectorDestroy};
  HypreHandle<HYPRE_SStructVector> x_{HYPRE_SStructVectorDestroy};
};

}  // namespace RegionMG::Benchmark

#endif
