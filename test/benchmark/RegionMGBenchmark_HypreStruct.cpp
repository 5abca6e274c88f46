// hypre's PFMG and SMG as preconditioners of its own CG or GMRES, on its own stencil matrix.

#include <HYPRE_struct_ls.h>

#include <algorithm>
#include <array>

#include "RegionMGBenchmark_HypreHandle.hpp"
#include "RegionMGBenchmark_HypreKrylov.hpp"
#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Benchmark {
namespace {

using Solver = HypreHandle<HYPRE_StructSolver>;

/// The 27 neighbours of a node, itself in the middle.
const Range neighbourhood{{-1, -1, -1}, {1, 1, 1}};

/// The entries of a matrix, one array per neighbour; of a symmetric one, up to the diagonal. An
/// array that no row on this rank needs stays empty.
std::array<std::vector<double>, 27> byNeighbour(const Lattice& lattice, const LocalRows& rows,
                                                bool symmetric) {
  std::array<std::vector<double>, 27> arrays;
  for (std::size_t row = 0; row < rows.rows.size(); ++row) {
    const Index from = lattice.indexOf(rows.rows[row]);
    for (std::size_t at = rows.starts[row]; at < rows.starts[row + 1]; ++at) {
      if (symmetric && rows.columns[at] > rows.rows[row]) continue;
      const Index to = lattice.indexOf(rows.columns[at]);
      auto& values =
          arrays.at(neighbourhood.offset({to[0] - from[0], to[1] - from[1], to[2] - from[2]}));
      values.resize(rows.rows.size());
      values[row] = rows.values[at];
    }
  }
  return arrays;
}

/// The task in hypre's stencil storage, with the same rows on each rank.
class StructSystem {
 public:
  explicit StructSystem(const Task& task)
      : comm_(rawComm(*task.comm)), layout_(task.system.latticeRows.value()) {
    HYPRE_StructGridCreate(comm_, layout_.lattice.dimensions, grid_.out());
    forEachBox([&](HYPRE_Int* lower, HYPRE_Int* upper, std::size_t) {
      HYPRE_StructGridSetExtents(grid_, lower, upper);
    });
    HYPRE_StructGridAssemble(grid_);
    fillMatrix(localRowsOf(*task.system.A), isSymmetric(task));

    std::vector<double> values = localValuesOf(*task.system.b);
    rows_ = values.size();
    fillVector(b, values);
    std::fill(values.begin(), values.end(), 0);
    fillVector(x, values);
  }

  std::vector<double> solution() const {
    std::vector<double> values(rows_);
    forEachBox([&](HYPRE_Int* lower, HYPRE_Int* upper, std::size_t first) {
      HYPRE_StructVectorGetBoxValues(x, lower, upper, &values[first]);
    });
    return values;
  }

  HypreHandle<HYPRE_StructMatrix> A{HYPRE_StructMatrixDestroy};
  HypreHandle<HYPRE_StructVector> b{HYPRE_StructVectorDestroy};
  HypreHandle<HYPRE_StructVector> x{HYPRE_StructVectorDestroy};

 private:
  void forEachBox(const std::function<void(HYPRE_Int* lower, HYPRE_Int* upper, std::size_t first)>&
                      visit) const {
    std::size_t first = 0;
    for (const Range& box : layout_.owned) {
      visit(cornerOf(box.lower).data(), cornerOf(box.upper).data(), first);
      first += box.size();
    }
  }

  void fillMatrix(const LocalRows& rows, bool symmetric) {
    auto arrays = byNeighbour(layout_.lattice, rows, symmetric);
    std::vector<Index> offsets;
    neighbourhood.forEach([&](const Index& offset) {
      const long long point = neighbourhood.offset(offset);
      int used = arrays[point].empty() ? 0 : 1;
      MPI_Allreduce(MPI_IN_PLACE, &used, 1, MPI_INT, MPI_MAX, comm_);
      if (used == 1) offsets.push_back(offset);
    });

    const auto points = static_cast<HYPRE_Int>(offsets.size());
    HYPRE_StructStencilCreate(layout_.lattice.dimensions, points, stencil_.out());
    for (HYPRE_Int point = 0; point < points; ++point)
      HYPRE_StructStencilSetElement(stencil_, point, cornerOf(offsets[point]).data());
    HYPRE_StructMatrixCreate(comm_, grid_, stencil_, A.out());
    HYPRE_StructMatrixSetSymmetric(A, symmetric ? 1 : 0);
    HYPRE_StructMatrixInitialize(A);
    for (HYPRE_Int point = 0; point < points; ++point) {
      std::vector<double>& values = arrays[neighbourhood.offset(offsets[point])];
      values.resize(rows.rows.size());
      forEachBox([&](HYPRE_Int* lower, HYPRE_Int* upper, std::size_t first) {
        HYPRE_StructMatrixSetBoxValues(A, lower, upper, 1, &point, &values[first]);
      });
    }
    HYPRE_StructMatrixAssemble(A);
  }

  void fillVector(HypreHandle<HYPRE_StructVector>& vector, std::vector<double>& values) const {
    HYPRE_StructVectorCreate(comm_, grid_, vector.out());
    HYPRE_StructVectorInitialize(vector);
    forEachBox([&](HYPRE_Int* lower, HYPRE_Int* upper, std::size_t first) {
      HYPRE_StructVectorSetBoxValues(vector, lower, upper, &values[first]);
    });
    HYPRE_StructVectorAssemble(vector);
  }

  MPI_Comm comm_;
  const LatticeRows& layout_;
  std::size_t rows_ = 0;
  HypreHandle<HYPRE_StructGrid> grid_{HYPRE_StructGridDestroy};
  HypreHandle<HYPRE_StructStencil> stencil_{HYPRE_StructStencilDestroy};
};

Trial runKrylov(const Task& task, HYPRE_StructSolver cycle, HYPRE_PtrToStructSolverFcn apply,
                HYPRE_PtrToStructSolverFcn setUp) {
  const StructSystem& system = task.copyAs<StructSystem>();
  HYPRE_StructVectorSetConstantValues(system.x, 0);
  const bool cg = isSymmetric(task);
  Solver krylov(cg ? HYPRE_StructPCGDestroy : HYPRE_StructGMRESDestroy);
  (cg ? HYPRE_StructPCGCreate : HYPRE_StructGMRESCreate)(rawComm(*task.comm), krylov.out());
  const HypreCycle<HYPRE_StructSolver, HYPRE_StructMatrix, HYPRE_StructVector> M{cycle, apply,
                                                                                 setUp};
  Trial trial = M.runUnder(krylov, task, system.A, system.b, system.x);
  trial.x = solutionFrom(task, system.solution());
  return trial;
}

// hypre's codes for its options.
enum Relaxation { WeightedJacobi = 1, SymmetricRedBlack = 2 };
enum CoarseOperator { Galerkin = 0, NonGalerkin = 1 };
enum Levels { RelaxOnAll = 0, SkipSome = 1 };

auto pfmg(CoarseOperator coarseOperator, Relaxation relaxation, Levels levels) {
  return [=](const Task& task) {
    Solver cycle(HYPRE_StructPFMGDestroy);
    HYPRE_StructPFMGCreate(rawComm(*task.comm), cycle.out());
    HYPRE_StructPFMGSetMaxIter(cycle, 1);
    HYPRE_StructPFMGSetTol(cycle, 0);
    HYPRE_StructPFMGSetZeroGuess(cycle);
    HYPRE_StructPFMGSetRAPType(cycle, coarseOperator);
    HYPRE_StructPFMGSetRelaxType(cycle, relaxation);
    HYPRE_StructPFMGSetSkipRelax(cycle, levels);
    return runKrylov(task, cycle, HYPRE_StructPFMGSolve, HYPRE_StructPFMGSetup);
  };
}

Trial smg(const Task& task) {
  Solver cycle(HYPRE_StructSMGDestroy);
  HYPRE_StructSMGCreate(rawComm(*task.comm), cycle.out());
  HYPRE_StructSMGSetMaxIter(cycle, 1);
  HYPRE_StructSMGSetTol(cycle, 0);
  HYPRE_StructSMGSetZeroGuess(cycle);
  return runKrylov(task, cycle, HYPRE_StructSMGSolve, HYPRE_StructSMGSetup);
}

/// hypre's stencil solvers need two or three axes, each with something to coarsen.
bool isOneLattice(const Task& task) {
  if (!task.system.latticeRows || equationsOf(task.system) > 1) return false;
  const Lattice& lattice = task.system.latticeRows->lattice;
  return lattice.dimensions > 1 &&
         *std::min_element(lattice.extents.begin(), lattice.extents.begin() + lattice.dimensions) >
             1;
}

/// hypre's non-Galerkin operators and red-black sweeps are for five and seven points. Red-black
/// sweeps always come with non-Galerkin operators.
bool isOneLatticeOfStars(const Task& task) {
  return isOneLattice(task) && couplesAlongAxesOnly(task);
}

}  // namespace

std::vector<Contender> hypreStructContenders() {
  const auto stars = isOneLatticeOfStars;
  return {{"pfmg-skip", true, pfmg(Galerkin, WeightedJacobi, SkipSome), isOneLattice},
          {"pfmg-redblack", true, pfmg(NonGalerkin, SymmetricRedBlack, SkipSome), stars},
          {"pfmg-nongalerkin", true, pfmg(NonGalerkin, WeightedJacobi, SkipSome), stars},
          {"pfmg-noskip", true, pfmg(Galerkin, WeightedJacobi, RelaxOnAll), isOneLattice},
          {"pfmg-redblack-noskip", true, pfmg(NonGalerkin, SymmetricRedBlack, RelaxOnAll), stars},
          {"pfmg-nongalerkin-noskip", true, pfmg(NonGalerkin, WeightedJacobi, RelaxOnAll), stars},
          {"smg", true, smg, isOneLattice}};
}

}  // namespace RegionMG::Benchmark
