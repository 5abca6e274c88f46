// hypre's BoomerAMG as the preconditioner of its own CG or GMRES, on its own sparse matrix.

#include <HYPRE.h>
#include <HYPRE_IJ_mv.h>
#include <HYPRE_parcsr_ls.h>

#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <cstdlib>
#include <deque>
#include <numeric>

#include "RegionMGBenchmark_HypreHandle.hpp"
#include "RegionMGBenchmark_HypreKrylov.hpp"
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
    const auto ones = solutionFrom(task, std::vector<double>(values.size(), 1));
    isSingular = product(*task.system.A, *ones)->normInf() <= 1e-13 * infinityNorm(*task.system.A);
    x = addVector(values);
    b = addVector(values);
    if (const auto coordinates = coordinatesOf(task.system); !coordinates.is_null()) {
      const auto modes = rigidBodyModes(task.system);
      for (std::size_t mode = coordinates->getNumVectors(); mode < modes->getNumVectors(); ++mode)
        rotations.push_back(addVector(localValuesOf(*modes->getVector(mode))));
    }
  }

  std::vector<double> solution() const {
    std::vector<double> values(ids_.size());
    HYPRE_IJVectorGetValues(vectors_.front(), count(), ids_.data(), values.data());
    return values;
  }

  HYPRE_ParCSRMatrix A;
  HYPRE_ParVector b;
  HYPRE_ParVector x;
  std::vector<HYPRE_ParVector> rotations;
  bool isSingular;  ///< The constants are in its null space.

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

  HYPRE_ParVector addVector(const std::vector<double>& values) {
    auto& vector = vectors_.emplace_back(HYPRE_IJVectorDestroy);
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
  std::deque<HypreHandle<HYPRE_IJVector>> vectors_;  ///< x comes first.
};

/// What BoomerAMG is told, beside its strength threshold and its aggressive levels.
using Variant = void (*)(HYPRE_Solver cycle, const Task& task);

// hypre's codes for its options.
enum Sweep { Down = 1, Up = 2, Coarsest = 3 };
constexpr int hybridGaussSeidel = 3;
constexpr int symmetricGaussSeidel = 8;

/// All rows alike, with hypre's defaults, whose forward and backward sweeps make a symmetric cycle.
void scalar(HYPRE_Solver, const Task&) {}

/// Each unknown of a node is coarsened by itself.
void byUnknown(HYPRE_Solver cycle, const Task& task) {
  HYPRE_BoomerAMGSetNumFunctions(cycle, equationsOf(task.system));
}

/// Nodes are coarsened whole, and interpolation is extended to reproduce the rotations.
void nodal(HYPRE_Solver cycle, const Task& task) {
  constexpr int rowSumNorm = 4;
  constexpr int globalMatrixVariant = 2;
  std::vector<HYPRE_ParVector>& rotations = task.copyAs<SparseSystem>().rotations;
  byUnknown(cycle, task);
  HYPRE_BoomerAMGSetNodal(cycle, rowSumNorm);
  HYPRE_BoomerAMGSetNodalDiag(cycle, 1);
  HYPRE_BoomerAMGSetInterpVecVariant(cycle, globalMatrixVariant);
  HYPRE_BoomerAMGSetInterpVecQMax(cycle, 4);
  HYPRE_BoomerAMGSetInterpVectors(cycle, static_cast<HYPRE_Int>(rotations.size()),
                                  rotations.data());
  // The added unknowns can make the coarsest matrix singular.
  HYPRE_BoomerAMGSetCycleRelaxType(cycle, symmetricGaussSeidel, Coarsest);
}

/// Approximate ideal restriction, one-point interpolation, and on the way up two sweeps on the
/// fine points and one on the coarse.
template <int Distance>
void air(HYPRE_Solver cycle, const Task&) {
  constexpr int onePoint = 100;
  HYPRE_BoomerAMGSetRestriction(cycle, Distance);
  HYPRE_BoomerAMGSetStrongThresholdR(cycle, 0.05);
  HYPRE_BoomerAMGSetInterpType(cycle, onePoint);
  HYPRE_BoomerAMGSetADropTol(cycle, 1e-3);
  HYPRE_BoomerAMGSetCycleRelaxType(cycle, hybridGaussSeidel, Up);
  HYPRE_BoomerAMGSetCycleNumSweeps(cycle, 0, Down);
  HYPRE_BoomerAMGSetCycleNumSweeps(cycle, 3, Up);
  // hypre frees these.
  auto** points = static_cast<HYPRE_Int**>(std::calloc(4, sizeof(HYPRE_Int*)));
  for (const Sweep sweep : {Down, Up, Coarsest})
    points[sweep] = static_cast<HYPRE_Int*>(std::calloc(3, sizeof(HYPRE_Int)));
  std::copy_n(std::array<HYPRE_Int, 3>{-1, -1, 1}.begin(), 3, points[Up]);
  HYPRE_BoomerAMGSetGridRelaxPoints(cycle, points);
}

auto boomerAmg(Variant variant, double strength, int aggressiveLevels) {
  return [=](const Task& task) {
    const SparseSystem& system = task.copyAs<SparseSystem>();
    HYPRE_ParVectorSetConstantValues(system.x, 0);
    HypreHandle<HYPRE_Solver> cycle(HYPRE_BoomerAMGDestroy);
    HYPRE_BoomerAMGCreate(cycle.out());
    HYPRE_BoomerAMGSetMaxIter(cycle, 1);
    HYPRE_BoomerAMGSetTol(cycle, 0);
    HYPRE_BoomerAMGSetStrongThreshold(cycle, strength);
    HYPRE_BoomerAMGSetAggNumLevels(cycle, aggressiveLevels);
    // hypre's default for the coarsest level, Gaussian elimination, makes CG break down.
    if (system.isSingular) HYPRE_BoomerAMGSetCycleRelaxType(cycle, symmetricGaussSeidel, Coarsest);
    variant(cycle, task);

    const bool cg = isSymmetric(task);
    HypreHandle<HYPRE_Solver> krylov(cg ? HYPRE_ParCSRPCGDestroy : HYPRE_ParCSRGMRESDestroy);
    (cg ? HYPRE_ParCSRPCGCreate : HYPRE_ParCSRGMRESCreate)(rawComm(*task.comm), krylov.out());
    const HypreCycle<HYPRE_Solver, HYPRE_ParCSRMatrix, HYPRE_ParVector> M{
        cycle, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup};
    Trial trial = M.runUnder(krylov, task, system.A, system.b, system.x);
    trial.x = solutionFrom(task, system.solution());
    return trial;
  };
}

bool isElasticity(const Task& task) { return !coordinatesOf(task.system).is_null(); }

/// Quantities that diffuse and are exchanged make one M-matrix, which scalar AMG can take whole.
bool isCoupledDiffusion(const Task& task) {
  return equationsOf(task.system) > 1 && !isElasticity(task);
}

}  // namespace

std::vector<Contender> boomerAmgContenders() {
  return {{"boomeramg-scalar-aggr", true, boomerAmg(scalar, 0.25, 1), isCoupledDiffusion},
          {"boomeramg-scalar-aggr-0.5", true, boomerAmg(scalar, 0.5, 1), isCoupledDiffusion},
          {"boomeramg-scalar", true, boomerAmg(scalar, 0.25, 0), isCoupledDiffusion},
          {"boomeramg-scalar-0.5", true, boomerAmg(scalar, 0.5, 0), isCoupledDiffusion},
          {"boomeramg-aggressive", true, boomerAmg(byUnknown, 0.25, 1)},
          {"boomeramg-aggressive-0.5", true, boomerAmg(byUnknown, 0.5, 1)},
          {"boomeramg-default", true, boomerAmg(byUnknown, 0.25, 0)},
          {"boomeramg-0.5", true, boomerAmg(byUnknown, 0.5, 0)},
          {"boomeramg-nodal-aggr", true, boomerAmg(nodal, 0.25, 1), isElasticity},
          {"boomeramg-nodal", true, boomerAmg(nodal, 0.25, 0), isElasticity},
          {"boomeramg-nodal-0.5", true, boomerAmg(nodal, 0.5, 0), isElasticity},
          {"boomeramg-air", true, boomerAmg(air<1>, 0.25, 0), isNonsymmetric},
          {"boomeramg-air-2", true, boomerAmg(air<2>, 0.25, 0), isNonsymmetric}};
}

}  // namespace RegionMG::Benchmark
