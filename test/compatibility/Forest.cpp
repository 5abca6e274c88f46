// Uses every installed header of RegionMG::Forest, and p4est through it.

#include <RegionMG_CoarseMesh.hpp>
#include <RegionMG_Forest.hpp>
#include <RegionMG_ForestProblem.hpp>
#include <RegionMG_ForestSummary.hpp>
#include <RegionMG_ForestSystem.hpp>
#include <Tpetra_Core.hpp>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const RegionMG::CoarseMesh square = RegionMG::coarseBrick({1, 1}, {}, {1, 1, 0});
  RegionMG::Forest forest(square, Tpetra::getDefaultComm());
  forest.refineUniformly(2);
  RegionMG::ForestProblem problem;
  problem.degree = 2;
  const RegionMG::ForestSystem system(forest, problem);
  const RegionMG::ForestSummary summary = RegionMG::ForestPreconditioner(system).summary();
  return system.rows() == 7LL * 7 && summary.cells == 16 && forest.partitionModel(1).work == 21 ? 0
                                                                                                : 1;
}
