#include "RegionMGBenchmark_SStructSystem.hpp"

#include <utility>

#include "RegionMGBenchmark_HypreKrylov.hpp"
#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Benchmark {

SStructSystem::SStructSystem(const Task& task, PartRows rows)
    : task_(task), rows_(std::move(rows)), equations_(equationsOf(task.system)) {
  HYPRE_SStructGridCreate(rawComm(*task.comm), rows_.lattice.dimensions, rows_.parts, grid.out());
  forEachBox([&](int part, HYPRE_Int* lower, HYPRE_Int* upper, std::size_t) {
    HYPRE_SStructGridSetExtents(grid, part, lower, upper);
  });
  std::vector<HYPRE_SStructVariable> variables(equations_, HYPRE_SSTRUCT_VARIABLE_CELL);
  for (int part = 0; part < rows_.parts; ++part)
    HYPRE_SStructGridSetVariables(grid, part, equations_, variables.data());
  HYPRE_SStructGridAssemble(grid);
  HYPRE_SStructGraphCreate(rawComm(*task.comm), grid, graph.out());

  const std::vector<double> values = localValuesOf(*task.system.b);
  nodes_ = values.size() / equations_;
  fillVector(b_, values);
  fillVector(x_, std::vector<double>(values.size()));
}

void SStructSystem::forEachBox(const Visit& visit) const {
  std::size_t first = 0;
  for (const auto& [part, box] : rows_.owned) {
    visit(part, cornerOf(box.lower).data(), cornerOf(box.upper).data(), first);
    first += box.size();
  }
}

void SStructSystem::fillVector(HypreHandle<HYPRE_SStructVector>& vector,
                               const std::vector<double>& values) const {
  HYPRE_SStructVectorCreate(rawComm(*task_.comm), grid, vector.out());
  HYPRE_SStructVectorInitialize(vector);
  std::vector<double> ofUnknown(nodes_);
  for (int unknown = 0; unknown < equations_; ++unknown) {
    for (std::size_t node = 0; node < nodes_; ++node)
      ofUnknown[node] = values[node * equations_ + unknown];
    forEachBox([&](int part, HYPRE_Int* lower, HYPRE_Int* upper, std::size_t first) {
      HYPRE_SStructVectorSetBoxValues(vector, part, lower, upper, unknown, &ofUnknown[first]);
    });
  }
  HYPRE_SStructVectorAssemble(vector);
}

std::vector<double> SStructSystem::solution() const {
  HYPRE_SStructVectorGather(x_);
  std::vector<double> values(nodes_ * equations_), ofUnknown(nodes_);
  for (int unknown = 0; unknown < equations_; ++unknown) {
    forEachBox([&](int part, HYPRE_Int* lower, HYPRE_Int* upper, std::size_t first) {
      HYPRE_SStructVectorGetBoxValues(x_, part, lower, upper, unknown, &ofUnknown[first]);
    });
    for (std::size_t node = 0; node < nodes_; ++node)
      values[node * equations_ + unknown] = ofUnknown[node];
  }
  return values;
}

Trial SStructSystem::runCg(HYPRE_SStructSolver cycle, HYPRE_PtrToSStructSolverFcn apply,
                           HYPRE_PtrToSStructSolverFcn setUp) const {
  HypreHandle<HYPRE_SStructSolver> cg(HYPRE_SStructPCGDestroy);
  HYPRE_SStructPCGCreate(rawComm(*task_.comm), cg.out());
  const HypreCycle<HYPRE_SStructSolver, HYPRE_SStructMatrix, HYPRE_SStructVector> M{cycle, apply,
                                                                                    setUp};
  Trial trial = M.runUnder(cg, task_, A, b_, x_);
  trial.x = solutionFrom(task_, solution());
  return trial;
}

}  // namespace RegionMG::Benchmark
