// hypre's PFMG and SMG as preconditioners of its own CG, on its own stencil matrix.

#include <HYPRE_struct_ls.h>

#include <algorithm>
#include <array>

#include "RegionMGBenchmark_HypreCg.hpp"
#include "RegionMGBenchmark_HypreHandle.hpp"
#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Benchmark {
namespace {

using Solver = HypreHandle<HYPRE_StructSolver>;

/// The 27 neighbours of a node, itself in the middle.
const Range neighbourhood{{-1, -1, -1}, {1, 1, 1}};
constexpr int centre = 13;

/// The entries of a symmetric matrix up to the diagonal, one array per neighbour. An array that
/// no row on this rank needs stays empty.
std::array<std::vector<double>, centre + 1> lowerHalf(const Lattice& lattice,
                                                      const LocalRows& rows) {
  std::array<std::vector<double>, centre + 1> half;
  for (std::size_t row = 0; row < rows.rows.size(); ++row) {
    const Index from = lattice.indexOf(rows.rows[row]);
    for (std::size_t at = rows.starts[row]; at < rows.starts[row + 1]; ++at) {
      if (rows.columns[at] > rows.rows[row]) continue;
      const Index to = lattice.indexOf(rows.columns[at]);
      auto& values =
          half.at(neighbourhood.offset({to[0] - from[0], to[1] - from[1], to[2] - from[2]}));
      values.resize(rows.rows.size());
      values[row] = rows.values[at];
    }
  }
  return half;
}

/// The task in hypre's symmetric stencil storage, with the same rows on each rank.
class StructSystem {
 public:
  StructSystem(const Task& task, const LatticeRows& layout)
      : comm_(rawComm(*task.comm)), layout_(layout) {
    HYPRE_StructGridCreate(comm_, layout.lattice.dimensions, grid_.out());
    forEachBox([&](HYPRE_Int* lower, HYPRE_Int* upper, std::size_t) {
      HYPRE_StructGridSetExtents(grid_, lower, upper);
    });
    HYPRE_StructGridAssemble(grid_);
    fillMatrix(localRowsOf(*task.system.A));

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

  void fillMatrix(const LocalRows& rows) {
    auto half = lowerHalf(layout_.lattice, rows);
    std::vector<Index> offsets;
    neighbourhood.forEach([&](const Index& offset) {
      const long long point = neighbourhood.offset(offset);
      if (point > centre) return;
      int used = half[point].empty() ? 0 : 1;
      MPI_Allreduce(MPI_IN_PLACE, &used, 1, MPI_INT, MPI_MAX, comm_);
      if (used == 1) offsets.push_back(offset);
    });

    const auto points = static_cast<HYPRE_Int>(offsets.size());
    HYPRE_StructStencilCreate(layout_.lattice.dimensions, points, stencil_.out());
    for (HYPRE_Int point = 0; point < points; ++point)
      HYPRE_StructStencilSetElement(stencil_, point, cornerOf(offsets[point]).data());
    HYPRE_StructMatrixCreate(comm_, grid_, stencil_, A.out());
    HYPRE_StructMatrixSetSymmetric(A, 1);
    HYPRE_StructMatrixInitialize(A);
    for (HYPRE_Int point = 0; point < points; ++point) {
      std::vector<double>& values = half[neighbourhood.offset(offsets[point])];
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

Trial runCg(const Task& task, const StructSystem& system, HYPRE_StructSolver cycle,
            HYPRE_PtrToStructSolverFcn apply, HYPRE_PtrToStructSolverFcn setUp) {
  Solver cg(HYPRE_StructPCGDestroy);
  HYPRE_StructPCGCreate(rawComm(*task.comm), cg.out());
  const HypreCycle<HYPRE_StructSolver, HYPRE_StructMatrix, HYPRE_StructVector> M{cycle, apply,
                                                                                 setUp};
  Trial trial = M.runUnder(cg, task, system.A, system.b, system.x);
  trial.x = solutionFrom(task, system.solution());
  return trial;
}

// hypre's codes for its options.
enum Relaxation { WeightedJacobi = 1, SymmetricRedBlack = 2 };
enum CoarseOperator { Galerkin = 0, NonGalerkin = 1 };

auto pfmg(CoarseOperator coarseOperator, Relaxation relaxation) {
  return [=](const Task& task) {
    const StructSystem system(task, *task.system.latticeRows);
    Solver cycle(HYPRE_StructPFMGDestroy);
    HYPRE_StructPFMGCreate(rawComm(*task.comm), cycle.out());
    HYPRE_StructPFMGSetMaxIter(cycle, 1);
    HYPRE_StructPFMGSetTol(cycle, 0);
    HYPRE_StructPFMGSetZeroGuess(cycle);
    HYPRE_StructPFMGSetRAPType(cycle, coarseOperator);
    HYPRE_StructPFMGSetRelaxType(cycle, relaxation);
    HYPRE_StructPFMGSetSkipRelax(cycle, 1);
    return runCg(task, system, cycle, HYPRE_StructPFMGSolve, HYPRE_StructPFMGSetup);
  };
}

Trial smg(const Task& task) {
  const StructSystem system(task, *task.system.latticeRows);
  Solver cycle(HYPRE_StructSMGDestroy);
  HYPRE_StructSMGCreate(rawComm(*task.comm), cycle.out());
  HYPRE_StructSMGSetMaxIter(cycle, 1);
  HYPRE_StructSMGSetTol(cycle, 0);
  HYPRE_StructSMGSetZeroGuess(cycle);
  return runCg(task, system, cycle, HYPRE_StructSMGSolve, HYPRE_StructSMGSetup);
}

/// hypre's stencil solvers need two or three axes, each with something to coarsen.
bool isOneLattice(const Task& task) {
  if (!task.system.latticeRows || equationsOf(task.system) > 1) return false;
  const Lattice& lattice = task.system.latticeRows->lattice;
  return lattice.dimensions > 1 &&
         *std::min_element(lattice.extents.begin(), lattice.extents.begin() + lattice.dimensions) >
             1;
}

/// hypre's non-Galerkin operators and red-black sweeps are for five and seven points.
bool isOneLatticeOfStars(const Task& task) {
  return isOneLattice(task) && couplesAlongAxesOnly(task);
}

}  // namespace

std::vector<Contender> hypreStructContenders() {
  return {{"pfmg-skip", true, pfmg(Galerkin, WeightedJacobi), isOneLattice},
          {"pfmg-redblack", true, pfmg(NonGalerkin, SymmetricRedBlack), isOneLatticeOfStars},
          {"smg", true, smg, isOneLattice}};
}

}  // namespace RegionMG::Benchmark
