// hypre's BoomerAMG as the preconditioner of its own CG, on its own sparse matrix.

#include <HYPRE.h>
#include <HYPRE_IJ_mv.h>
#include <HYPRE_parcsr_ls.h>

#include <numeric>

#include "RegionMGBenchmark_HypreCg.hpp"
#include "RegionMGBenchmark_HypreHandle.hpp"
#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Benchmark {
namespace {

/// The task in hypre's sparse storage, which wants each rank's rows numbered consecutively.
class SparseSystem {
 public:
  explicit SparseSystem(const Task& task)
      : comm_(rawComm(*task.comm)), first_(static_cast<HYPRE_BigInt>(rowsBefore(task))) {
    const std::vector<double> values = localValuesOf(*task.system.b);
    ids_.resize(values.size());
    std::iota(ids_.begin(), ids_.end(), first_);
    A = fillMatrix(task);
    b = fillVector(b_, values);
    x = fillVector(x_, std::vector<double>(values.size()));
  }

  std::vector<double> solution() const {
    std::vector<double> values(ids_.size());
    HYPRE_IJVectorGetValues(x_, count(), ids_.data(), values.data());
    return values;
  }

  HYPRE_ParCSRMatrix A;
  HYPRE_ParVector b;
  HYPRE_ParVector x;

 private:
  HYPRE_Int count() const { return static_cast<HYPRE_Int>(ids_.size()); }
  HYPRE_BigInt last() const { return first_ + count() - 1; }

  HYPRE_ParCSRMatrix fillMatrix(const Task& task) {
    const LocalRows rows = localRowsOf(*task.system.A);
    const std::vector<GlobalOrdinal> renumbered = columnsInRankOrder(task, rows.columns);
    const std::vector<HYPRE_BigInt> columns(renumbered.begin(), renumbered.end());
    std::vector<HYPRE_Int> lengths(ids_.size());
    for (std::size_t row = 0; row < lengths.size(); ++row)
      lengths[row] = static_cast<HYPRE_Int>(rows.starts[row + 1] - rows.starts[row]);

    HYPRE_IJMatrixCreate(comm_, first_, last(), first_, last(), A_.out());
    HYPRE_IJMatrixSetObjectType(A_, HYPRE_PARCSR);
    HYPRE_IJMatrixSetRowSizes(A_, lengths.data());
    HYPRE_IJMatrixInitialize(A_);
    HYPRE_IJMatrixSetValues(A_, count(), lengths.data(), ids_.data(), columns.data(),
                            rows.values.data());
    HYPRE_IJMatrixAssemble(A_);
    void* object = nullptr;
    HYPRE_IJMatrixGetObject(A_, &object);
    return static_cast<HYPRE_ParCSRMatrix>(object);
  }

  HYPRE_ParVector fillVector(HypreHandle<HYPRE_IJVector>& vector,
                             const std::vector<double>& values) const {
    HYPRE_IJVectorCreate(comm_, first_, last(), vector.out());
    HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(vector);
    HYPRE_IJVectorSetValues(vector, count(), ids_.data(), values.data());
    HYPRE_IJVectorAssemble(vector);
    void* object = nullptr;
    HYPRE_IJVectorGetObject(vector, &object);
    return static_cast<HYPRE_ParVector>(object);
  }

  MPI_Comm comm_;
  HYPRE_BigInt first_;
  std::vector<HYPRE_BigInt> ids_;
  HypreHandle<HYPRE_IJMatrix> A_{HYPRE_IJMatrixDestroy};
  HypreHandle<HYPRE_IJVector> b_{HYPRE_IJVectorDestroy};
  HypreHandle<HYPRE_IJVector> x_{HYPRE_IJVectorDestroy};
};

/// Whether each unknown of a node is coarsened by itself, or all rows alike.
enum class Unknowns { Separate, Alike };

/// Otherwise hypre's defaults, whose forward and backward sweeps make a symmetric cycle.
auto withAggressiveLevels(int aggressiveLevels, Unknowns unknowns = Unknowns::Separate) {
  return [=](const Task& task) {
    const SparseSystem system(task);
    HypreHandle<HYPRE_Solver> cycle(HYPRE_BoomerAMGDestroy);
    HYPRE_BoomerAMGCreate(cycle.out());
    HYPRE_BoomerAMGSetMaxIter(cycle, 1);
    HYPRE_BoomerAMGSetTol(cycle, 0);
    HYPRE_BoomerAMGSetAggNumLevels(cycle, aggressiveLevels);
    if (unknowns == Unknowns::Separate)
      HYPRE_BoomerAMGSetNumFunctions(cycle, equationsOf(task.system));

    HypreHandle<HYPRE_Solver> cg(HYPRE_ParCSRPCGDestroy);
    HYPRE_ParCSRPCGCreate(rawComm(*task.comm), cg.out());
    const HypreCycle<HYPRE_Solver, HYPRE_ParCSRMatrix, HYPRE_ParVector> M{
        cycle, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup};
    Trial trial = M.runUnder(cg, task, system.A, system.b, system.x);
    trial.x = solutionFrom(task, system.solution());
    return trial;
  };
}

/// Quantities that diffuse and are exchanged make one M-matrix, which scalar AMG can take whole.
bool isCoupledDiffusion(const Task& task) {
  return equationsOf(task.system) > 1 && couplesAlongAxesOnly(task);
}

}  // namespace

std::vector<Contender> boomerAmgContenders() {
  return {
      {"boomeramg-scalar-aggr", true, withAggressiveLevels(1, Unknowns::Alike), isCoupledDiffusion},
      {"boomeramg-scalar", true, withAggressiveLevels(0, Unknowns::Alike), isCoupledDiffusion},
      {"boomeramg-aggressive", true, withAggressiveLevels(1)},
      {"boomeramg-default", true, withAggressiveLevels(0)}};
}

}  // namespace RegionMG::Benchmark
