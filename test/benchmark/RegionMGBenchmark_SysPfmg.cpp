// hypre's SysPFMG as the preconditioner of its own CG, on its own block stencil matrix.

#include "RegionMGBenchmark_NodeLattice.hpp"
#include "RegionMGBenchmark_SStructSystem.hpp"
#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Benchmark {
namespace {

constexpr HYPRE_Int onlyPart = 0;
const Range neighbourhood{{-1, -1, -1}, {1, 1, 1}};

/// How one unknown of each of this rank's nodes couples to one unknown of one neighbour.
struct Coupling {
  Index offset;
  int to;
  std::vector<double> values;
};

/// For each unknown of a node, the couplings that are not zero on every rank.
std::vector<std::vector<Coupling>> couplingsOf(const Task& task, const NodeLattice& nodes) {
  const int equations = nodes.equations;
  std::vector<GlobalOrdinal> latticeRows;
  for (const Range& range : nodes.owned)
    range.forEach([&](const Index& at) {
      for (int unknown = 0; unknown < equations; ++unknown)
        latticeRows.push_back(nodes.lattice.node(at) * equations + unknown);
    });
  LocalRows rows = localRowsOf(*task.system.A);
  rows.columns = renumberedColumns(task, rows.columns, latticeRows);

  std::vector<std::vector<Coupling>> couplings(equations);
  for (auto& stencil : couplings)
    neighbourhood.forEach([&](const Index& offset) {
      for (int to = 0; to < equations; ++to) stencil.push_back({offset, to, {}});
    });

  const std::size_t nodeCount = latticeRows.size() / equations;
  for (std::size_t row = 0; row < latticeRows.size(); ++row) {
    const Index from = nodes.lattice.indexOf(latticeRows[row] / equations);
    for (std::size_t at = rows.starts[row]; at < rows.starts[row + 1]; ++at) {
      if (rows.values[at] == 0) continue;
      const Index to = nodes.lattice.indexOf(rows.columns[at] / equations);
      const auto point = neighbourhood.offset({to[0] - from[0], to[1] - from[1], to[2] - from[2]});
      Coupling& coupling =
          couplings[row % equations].at(point * equations + rows.columns[at] % equations);
      coupling.values.resize(nodeCount);
      coupling.values[row / equations] = rows.values[at];
    }
  }

  for (auto& stencil : couplings) {
    std::vector<Coupling> kept;
    for (Coupling& coupling : stencil) {
      int used = coupling.values.empty() ? 0 : 1;
      MPI_Allreduce(MPI_IN_PLACE, &used, 1, MPI_INT, MPI_MAX, rawComm(*task.comm));
      if (used == 0) continue;
      coupling.values.resize(nodeCount);
      kept.push_back(std::move(coupling));
    }
    stencil = std::move(kept);
  }
  return couplings;
}

void fillMatrix(const Task& task, const NodeLattice& nodes, SStructSystem& system) {
  auto couplings = couplingsOf(task, nodes);
  for (int unknown = 0; unknown < nodes.equations; ++unknown) {
    HypreHandle<HYPRE_SStructStencil> stencil(HYPRE_SStructStencilDestroy);
    HYPRE_SStructStencilCreate(nodes.lattice.dimensions,
                               static_cast<HYPRE_Int>(couplings[unknown].size()), stencil.out());
    HYPRE_Int entry = 0;
    for (const Coupling& coupling : couplings[unknown])
      HYPRE_SStructStencilSetEntry(stencil, entry++, cornerOf(coupling.offset).data(), coupling.to);
    HYPRE_SStructGraphSetStencil(system.graph, onlyPart, unknown, stencil);
  }
  HYPRE_SStructGraphAssemble(system.graph);

  // In full storage: CG with SysPFMG breaks down on blocks that are declared symmetric.
  HYPRE_SStructMatrixCreate(rawComm(*task.comm), system.graph, system.A.out());
  HYPRE_SStructMatrixInitialize(system.A);
  for (int unknown = 0; unknown < nodes.equations; ++unknown) {
    HYPRE_Int entry = 0;
    for (Coupling& coupling : couplings[unknown]) {
      system.forEachBox([&](int part, HYPRE_Int* lower, HYPRE_Int* upper, std::size_t first) {
        HYPRE_SStructMatrixSetBoxValues(system.A, part, lower, upper, unknown, 1, &entry,
                                        &coupling.values[first]);
      });
      ++entry;
    }
  }
  HYPRE_SStructMatrixAssemble(system.A);
}

// hypre's codes for its options.
enum Relaxation { WeightedJacobi = 1, SymmetricRedBlack = 2 };

enum Levels { RelaxOnAll = 0, SkipSome = 1 };

auto sysPfmg(Relaxation relaxation, Levels levels) {
  return [=](const Task& task) {
    const NodeLattice nodes = nodeLatticeOf(task).value();
    PartRows rows{1, nodes.lattice, {}};
    for (const Range& box : nodes.owned) rows.owned.push_back({onlyPart, box});
    SStructSystem system(task, rows);
    fillMatrix(task, nodes, system);

    HypreHandle<HYPRE_SStructSolver> cycle(HYPRE_SStructSysPFMGDestroy);
    HYPRE_SStructSysPFMGCreate(rawComm(*task.comm), cycle.out());
    HYPRE_SStructSysPFMGSetMaxIter(cycle, 1);
    HYPRE_SStructSysPFMGSetTol(cycle, 0);
    HYPRE_SStructSysPFMGSetZeroGuess(cycle);
    HYPRE_SStructSysPFMGSetRelaxType(cycle, relaxation);
    HYPRE_SStructSysPFMGSetSkipRelax(cycle, levels);
    // hypre derives its own weights for diffusion. On elasticity they can make the cycle
    // indefinite, and CG breaks down, as it does with 0.65.
    if (relaxation == WeightedJacobi && !couplesAlongAxesOnly(task))
      HYPRE_SStructSysPFMGSetJacobiWeight(cycle, levels == SkipSome ? 0.6 : 0.5);

    return system.runCg(cycle, HYPRE_SStructSysPFMGSolve, HYPRE_SStructSysPFMGSetup);
  };
}

bool isOneLatticeOfBlocks(const Task& task) {
  if (equationsOf(task.system) == 1) return false;
  const auto nodes = nodeLatticeOf(task);
  return nodes && nodes->lattice.dimensions > 1;
}

}  // namespace

std::vector<Contender> sysPfmgContenders() {
  return {{"syspfmg-skip", true, sysPfmg(WeightedJacobi, SkipSome), isOneLatticeOfBlocks},
          {"syspfmg-noskip", true, sysPfmg(WeightedJacobi, RelaxOnAll), isOneLatticeOfBlocks},
          {"syspfmg-redblack", true, sysPfmg(SymmetricRedBlack, SkipSome), isOneLatticeOfBlocks}};
}

}  // namespace RegionMG::Benchmark
