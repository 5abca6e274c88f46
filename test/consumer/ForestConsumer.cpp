// Needs every installed header of RegionMG::Forest, and p4est through it.

#include <RegionMG_ForestSystem.hpp>
#include <Tpetra_Core.hpp>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  RegionMG::Forest forest(RegionMG::coarseBrick({1, 1}, {}, {1, 1, 0}), Tpetra::getDefaultComm());
  forest.refineUniformly(2);
  return RegionMG::ForestSystem(forest, {}).rows() == 7LL * 7 ? 0 : 1;
}
