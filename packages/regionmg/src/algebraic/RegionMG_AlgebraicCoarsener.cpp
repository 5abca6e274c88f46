#include "RegionMG_AlgebraicCoarsener.hpp"

#include <utility>

#include "RegionMG_Classical.hpp"
#include "RegionMG_Error.hpp"
#include "RegionMG_Prolongator.hpp"
#include "RegionMG_Text.hpp"
#include "RegionMG_Timer.hpp"
#include "RegionMG_TrilinosErrors.hpp"

namespace RegionMG::Details {
namespace {

/// An algebraic level that keeps more of its rows than this ends the hierarchy.
constexpr double stalled = 0.9;

/// Even aggregates along one line keep less than this.
constexpr double slow = 0.4;

const char* nameOf(const AggregationSettings& settings) {
  return settings.smoothed ? "smoothed aggregation" : "plain aggregation";
}

/// Completes P from the rows of the fixed nodes, which `rows` holds, and the aggregates.
SparseMatrix makeProlongator(const NodeMatrix& A, const Aggregates& aggregates,
                             const Rows& tentative, long long firstId, Rows rows,
                             const Numbering& columns, const AggregationSettings& settings) {
  const SetupTimer timer("aggregation");
  for (int row = 0; row < tentative.size(); ++row) {
    for (std::size_t e = tentative.start[row]; e < tentative.start[row + 1]; ++e)
      rows.add(firstId + tentative.column[e], tentative.value[e]);
    rows.endRow();
  }
  const Communicator& comm = A.matrix.comm();
  SparseMatrix T(comm, rows, columns);
  if (!settings.smoothed || settings.damping == 0 || !comm.any(tentative.size() > 0)) return T;
  return smoothProlongator(A, aggregates, T, settings.damping);
}

/// Marks on the assembled rows, at the skeleton's unknowns.
std::vector<char> atSkeleton(const RegionMatrix& A, const std::vector<char>& marks) {
  if (marks.empty() || A.boxRows() == 0) return marks;
  std::vector<char> atPlace(A.vectorLength());
  for (std::size_t row = 0; row < marks.size(); ++row)
    atPlace[A.assembled().places[row]] = marks[row];
  std::vector<char> result;
  for (const int place : A.skeleton().places()) result.push_back(atPlace[place]);
  return result;
}

/// A level without boxes, and the transfer to it from all rows of A.
CoarseLevel algebraicLevel(const RegionMatrix& A, const SparseMatrix& P,
                           const UnstructuredNodes& nodes) {
  const SetupTimer timer("sparse Galerkin product");
  const AssembledMatrix& fine = A.assembled();
  Skeleton skeleton(A.comm(), Grid(), A.equations(), {}, {}, nodes);
  CoarseLevel result;
  result.transfer = std::make_unique<Transfer>(
      A, std::nullopt,
      SparseOperator(P, 0, fine.places, skeleton.places(), realBytes(A.precision()), true));
  result.matrix =
      std::make_unique<RegionMatrix>(A.comm(), StencilMatrix(Grid(), A.stencil().format()),
                                     std::move(skeleton), fine.matrix.galerkin(P));
  return result;
}

}  // namespace

CoarseLevel AlgebraicCoarsener::coarsenAll(const RegionMatrix& A, const AlgebraicSettings& settings,
                                           NearNullSpace& modes) {
  if (settings.factory) return askFactory(A, settings, modes);
  const Communicator& comm = A.comm();
  const AssembledMatrix& fine = A.assembled();
  FreeCoarsening coarse =
      coarsenFree(A, withEquations(fine.matrix, fine.nodes, 0), settings, modes.at(fine.places));
  const Numbering made(comm, coarse.nodes.start.back());
  if (!chooseRanks(A, made.total, settings.leastRowsPerRank)) return {};
  moveToFewerRanks(comm, coarse);
  const SparseMatrix P = std::exchange(coarse.prolongator, nullptr)(
      {}, made.first, Numbering(comm, coarse.nodes.start.back()));
  modes = std::move(coarse.modes);
  CoarseLevel result = algebraicLevel(A, P, coarse.nodes);
  result.method = std::move(coarse.method);
  result.notes = std::move(coarse.notes);
  result.plan.coarsePoints = atSkeleton(A, coarse.coarsePoints);
  // Classical levels stay nearly as costly as the first, unless boxes came before them.
  belowBoxes_ = belowBoxes_ || A.boxRows() > 0;
  result.worthRevisiting = !classical_ || belowBoxes_;
  return result;
}

FreeCoarsening AlgebraicCoarsener::coarsenBesideBoxes(const RegionMatrix& A,
                                                      const AlgebraicSettings& settings,
                                                      const NearNullSpace& modes) {
  const Skeleton& fine = A.skeleton();
  if (A.boxRows() == A.rows()) {
    FreeCoarsening none;
    none.prolongator = [comm = A.comm()](const Rows& rows, long long, const Numbering& columns) {
      return SparseMatrix(comm, rows, columns);
    };
    return none;
  }
  return coarsenFree(A, withEquations(A.U(), fine.nodes(), fine.boxNodes()), settings,
                     modes.at(fine.places()));
}

NodeMatrix AlgebraicCoarsener::withEquations(const SparseMatrix& matrix,
                                             const UnstructuredNodes& nodes, int fixedNodes) const {
  std::vector<int> equations(nodes.start.back());
  for (int node = 0; node < nodes.size(); ++node)
    std::iota(equations.begin() + nodes.start[node], equations.begin() + nodes.start[node + 1], 0);
  std::copy_backward(equations_.begin(), equations_.end(), equations.end());
  return {matrix, nodes, fixedNodes, std::move(equations)};
}

FreeCoarsening AlgebraicCoarsener::coarsenFree(const RegionMatrix& A, NodeMatrix rows,
                                               const AlgebraicSettings& settings,
                                               const NearNullSpace& modes) {
  FreeCoarsening result;
  const auto adopt = [&](CoarseUnknowns& coarse) {
    result.nodes = std::move(coarse.nodes);
    result.modes = std::move(coarse.modes);
    equations_ = std::move(coarse.equations);
  };
  const double noise = roundingNoise(A.precision());
  classical_ = settings.method == AlgebraicMethod::Auto
                   ? choice_.prefersClassical(A, rows, modes.count > 0, result.notes)
                   : settings.method == AlgebraicMethod::Classical;
  if (classical_) {
    const SetupTimer timer("classical coarsening");
    const auto classical = std::make_shared<ClassicalCoarsening>(rows, settings.classical, noise);
    CoarseUnknowns coarse = classical->coarseUnknowns(rows, modes);
    adopt(coarse);
    result.method = "classical";
    result.coarsePoints = classical->coarsePoints();
    result.prolongator = [classical](Rows boxRows, long long firstId, const Numbering& columns) {
      return classical->prolongator(std::move(boxRows), firstId, columns);
    };
    return result;
  }
  const SetupTimer timer("aggregation");
  Aggregates aggregates = aggregate(rows, settings.aggregation.dropTolerance, noise);
  Tentative tentative = makeTentative(rows, aggregates, modes);
  adopt(tentative);
  result.method = nameOf(settings.aggregation);
  result.prolongator = [rows = std::move(rows), how = settings.aggregation,
                        aggregates = std::move(aggregates), T = std::move(tentative.rows)](
                           Rows boxRows, long long firstId, const Numbering& columns) {
    return makeProlongator(rows, aggregates, T, firstId, std::move(boxRows), columns, how);
  };
  return result;
}

// Aggregates end at a rank's edge, so couplings across it can hold coarsening up. Joining ranks
// helps the next level then.
bool AlgebraicCoarsener::chooseRanks(const RegionMatrix& A, long long coarseRows,
                                     int leastRowsPerRank) {
  if (coarseRows == 0) return false;
  const int ranks = A.comm().size();
  const double kept = static_cast<double>(coarseRows) / static_cast<double>(A.rows());
  const long long before = group_;
  const auto isBelow = [&](long long rowsPerRank) {
    return group_ < ranks && coarseRows * group_ < rowsPerRank * ranks;
  };
  while (isBelow(leastRowsPerRank)) group_ *= 2;
  if (!classical_ && kept > slow && group_ == before && isBelow(100LL * leastRowsPerRank))
    group_ *= 2;
  return kept <= stalled || group_ > before;
}

// Each group of neighbouring ranks hands its new nodes to the first of them, which keeps all ids.
void AlgebraicCoarsener::moveToFewerRanks(const Communicator& comm, FreeCoarsening& coarse) {
  if (group_ == 1) return;
  const int leader = static_cast<int>(comm.rank() / group_ * group_);
  std::vector<std::array<int, 2>> nodes;
  nodes.reserve(coarse.nodes.size());
  for (int node = 0; node < coarse.nodes.size(); ++node)
    nodes.push_back(
        {coarse.nodes.start[node + 1] - coarse.nodes.start[node], coarse.nodes.region[node]});
  coarse.nodes = {};
  for (const auto& [unknowns, region] : comm.collect(Mail<std::array<int, 2>>{{leader, nodes}}))
    coarse.nodes.add(unknowns, region);
  coarse.modes.values = comm.collect(Mail<double>{{leader, coarse.modes.values}});
  equations_ = comm.collect(Mail<int>{{leader, equations_}});
}

CoarseLevel AlgebraicCoarsener::askFactory(const RegionMatrix& A, const AlgebraicSettings& settings,
                                           NearNullSpace& modes) {
  const Communicator& comm = A.comm();
  Teuchos::RCP<const LevelMatrix> made;
  std::string fault;
  try {
    made = settings.factory(A.assembled().matrix.tpetra());
    if (made.is_null() || !SparseMatrix::isNumberedByRank(*made, A.localRows()))
      fault =
          "it must return a fill-complete matrix with the level's row map and a contiguous "
          "domain map that starts at zero";
  } catch (const std::exception& error) {
    fault = causeOf(error);
  }
  comm.throwIfAny(fault.empty() ? "" : text("the factory \"", settings.name, "\" failed: ", fault));
  const SparseMatrix P(comm, made);
  const long long rows = comm.count(P.ownedColumns());
  if (rows == 0 || rows >= A.rows()) return {};

  UnstructuredNodes nodes;
  for (int node = 0; node < P.ownedColumns(); ++node) nodes.add(1, -1);
  modes = {};
  equations_.clear();
  CoarseLevel result = algebraicLevel(A, P, nodes);
  result.method = settings.name;
  return result;
}

}  // namespace RegionMG::Details
