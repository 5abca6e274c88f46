// hypre's SysPFMG as the preconditioner of its own CG, on its own block stencil matrix.

#include <HYPRE_sstruct_ls.h>

#include <array>

#include "RegionMGBenchmark_HypreHandle.hpp"
#include "RegionMGBenchmark_NodeLattice.hpp"
#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Benchmark {
namespace {

using Solver = HypreHandle<HYPRE_SStructSolver>;
using Corner = std::array<HYPRE_Int, 3>;

constexpr HYPRE_Int onlyPart = 0;
const Range neighbourhood{{-1, -1, -1}, {1, 1, 1}};

Corner cornerOf(const Index& at) { return {at[0], at[1], at[2]}; }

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

/// The task as one part with a cell variable for each unknown, and the same rows on each rank.
class BlockSystem {
 public:
  BlockSystem(const Task& task, const NodeLattice& nodes)
      : comm_(rawComm(*task.comm)), nodes_(nodes) {
    HYPRE_SStructGridCreate(comm_, nodes.lattice.dimensions, 1, grid_.out());
    forEachBox([&](HYPRE_Int* lower, HYPRE_Int* upper, std::size_t) {
      HYPRE_SStructGridSetExtents(grid_, onlyPart, lower, upper);
    });
    std::vector<HYPRE_SStructVariable> variables(nodes.equations, HYPRE_SSTRUCT_VARIABLE_CELL);
    HYPRE_SStructGridSetVariables(grid_, onlyPart, nodes.equations, variables.data());
    HYPRE_SStructGridAssemble(grid_);
    fillMatrix(couplingsOf(task, nodes));

    const std::vector<double> values = localValuesOf(*task.system.b);
    rows_ = values.size();
    fillVector(b, values);
    fillVector(x, std::vector<double>(rows_));
  }

  std::vector<double> solution() const {
    HYPRE_SStructVectorGather(x);
    std::vector<double> values(rows_), ofUnknown(rows_ / nodes_.equations);
    for (int unknown = 0; unknown < nodes_.equations; ++unknown) {
      forEachBox([&](HYPRE_Int* lower, HYPRE_Int* upper, std::size_t first) {
        HYPRE_SStructVectorGetBoxValues(x, onlyPart, lower, upper, unknown, &ofUnknown[first]);
      });
      for (std::size_t node = 0; node < ofUnknown.size(); ++node)
        values[node * nodes_.equations + unknown] = ofUnknown[node];
    }
    return values;
  }

  HypreHandle<HYPRE_SStructMatrix> A{HYPRE_SStructMatrixDestroy};
  HypreHandle<HYPRE_SStructVector> b{HYPRE_SStructVectorDestroy};
  HypreHandle<HYPRE_SStructVector> x{HYPRE_SStructVectorDestroy};

 private:
  void forEachBox(const std::function<void(HYPRE_Int* lower, HYPRE_Int* upper, std::size_t first)>&
                      visit) const {
    std::size_t first = 0;
    for (const Range& box : nodes_.owned) {
      visit(cornerOf(box.lower).data(), cornerOf(box.upper).data(), first);
      first += box.size();
    }
  }

  void fillMatrix(std::vector<std::vector<Coupling>> couplings) {
    HYPRE_SStructGraphCreate(comm_, grid_, graph_.out());
    for (int unknown = 0; unknown < nodes_.equations; ++unknown) {
      HypreHandle<HYPRE_SStructStencil> stencil(HYPRE_SStructStencilDestroy);
      HYPRE_SStructStencilCreate(nodes_.lattice.dimensions,
                                 static_cast<HYPRE_Int>(couplings[unknown].size()), stencil.out());
      HYPRE_Int entry = 0;
      for (const Coupling& coupling : couplings[unknown])
        HYPRE_SStructStencilSetEntry(stencil, entry++, cornerOf(coupling.offset).data(),
                                     coupling.to);
      HYPRE_SStructGraphSetStencil(graph_, onlyPart, unknown, stencil);
    }
    HYPRE_SStructGraphAssemble(graph_);

    // In full storage: CG with SysPFMG breaks down on blocks that are declared symmetric.
    HYPRE_SStructMatrixCreate(comm_, graph_, A.out());
    HYPRE_SStructMatrixInitialize(A);
    for (int unknown = 0; unknown < nodes_.equations; ++unknown) {
      HYPRE_Int entry = 0;
      for (Coupling& coupling : couplings[unknown]) {
        forEachBox([&](HYPRE_Int* lower, HYPRE_Int* upper, std::size_t first) {
          HYPRE_SStructMatrixSetBoxValues(A, onlyPart, lower, upper, unknown, 1, &entry,
                                          &coupling.values[first]);
        });
        ++entry;
      }
    }
    HYPRE_SStructMatrixAssemble(A);
  }

  void fillVector(HypreHandle<HYPRE_SStructVector>& vector,
                  const std::vector<double>& values) const {
    HYPRE_SStructVectorCreate(comm_, grid_, vector.out());
    HYPRE_SStructVectorInitialize(vector);
    std::vector<double> ofUnknown(rows_ / nodes_.equations);
    for (int unknown = 0; unknown < nodes_.equations; ++unknown) {
      for (std::size_t node = 0; node < ofUnknown.size(); ++node)
        ofUnknown[node] = values[node * nodes_.equations + unknown];
      forEachBox([&](HYPRE_Int* lower, HYPRE_Int* upper, std::size_t first) {
        HYPRE_SStructVectorSetBoxValues(vector, onlyPart, lower, upper, unknown, &ofUnknown[first]);
      });
    }
    HYPRE_SStructVectorAssemble(vector);
  }

  MPI_Comm comm_;
  const NodeLattice& nodes_;
  std::size_t rows_ = 0;
  HypreHandle<HYPRE_SStructGrid> grid_{HYPRE_SStructGridDestroy};
  HypreHandle<HYPRE_SStructGraph> graph_{HYPRE_SStructGraphDestroy};
};

// hypre's codes for its options.
enum Relaxation { WeightedJacobi = 1, SymmetricRedBlack = 2 };

enum Levels { RelaxOnAll = 0, SkipSome = 1 };

auto sysPfmg(Relaxation relaxation, Levels levels) {
  return [=](const Task& task) {
    const NodeLattice nodes = nodeLatticeOf(task).value();
    const BlockSystem system(task, nodes);
    Solver cycle(HYPRE_SStructSysPFMGDestroy);
    HYPRE_SStructSysPFMGCreate(rawComm(*task.comm), cycle.out());
    HYPRE_SStructSysPFMGSetMaxIter(cycle, 1);
    HYPRE_SStructSysPFMGSetTol(cycle, 0);
    HYPRE_SStructSysPFMGSetZeroGuess(cycle);
    HYPRE_SStructSysPFMGSetRelaxType(cycle, relaxation);
    HYPRE_SStructSysPFMGSetSkipRelax(cycle, levels);
    // hypre derives its own weights for scalar diffusion. On elasticity they can make the cycle
    // indefinite, and CG breaks down, as it does with 0.65.
    if (relaxation == WeightedJacobi)
      HYPRE_SStructSysPFMGSetJacobiWeight(cycle, levels == SkipSome ? 0.6 : 0.5);

    Solver cg(HYPRE_SStructPCGDestroy);
    HYPRE_SStructPCGCreate(rawComm(*task.comm), cg.out());
    HYPRE_SStructPCGSetTwoNorm(cg, 1);
    HYPRE_SStructPCGSetTol(cg, task.limits.tolerance);
    HYPRE_SStructPCGSetMaxIter(cg, task.limits.maxIterations);
    HYPRE_SStructPCGSetPrecond(cg, HYPRE_SStructSysPFMGSolve, HYPRE_SStructSysPFMGSetup, cycle);

    Trial trial;
    trial.setupSeconds =
        secondsFor(*task.comm, [&] { HYPRE_SStructPCGSetup(cg, system.A, system.b, system.x); });
    trial.solveSeconds =
        secondsFor(*task.comm, [&] { HYPRE_SStructPCGSolve(cg, system.A, system.b, system.x); });
    HYPRE_ClearAllErrors();
    HYPRE_Int iterations = 0;
    HYPRE_SStructPCGGetNumIterations(cg, &iterations);
    trial.iterations = iterations;
    trial.x = solutionFrom(task, system.solution());
    return trial;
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
