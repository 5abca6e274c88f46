#include "RegionMG_AlgebraicCoarsener.hpp"

#include <utility>

#include "RegionMG_Error.hpp"
#include "RegionMG_Prolongator.hpp"
#include "RegionMG_Text.hpp"
#include "RegionMG_Timer.hpp"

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

/// Each `group` neighbouring ranks hand their new nodes to the first of them, which keeps all ids.
void moveToFewerRanks(const Communicator& comm, long long group, Tentative& coarse) {
  if (group == 1) return;
  const int leader = static_cast<int>(comm.rank() / group * group);
  std::vector<std::array<int, 2>> nodes;
  nodes.reserve(coarse.nodes.size());
  for (int node = 0; node < coarse.nodes.size(); ++node)
    nodes.push_back(
        {coarse.nodes.start[node + 1] - coarse.nodes.start[node], coarse.nodes.region[node]});
  coarse.nodes = {};
  for (const auto& [unknowns, region] : comm.collect(Mail<std::array<int, 2>>{{leader, nodes}}))
    coarse.nodes.add(unknowns, region);
  coarse.modes.values = comm.collect(Mail<double>{{leader, coarse.modes.values}});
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
  return settings.factory ? askFactory(A, settings, modes) : aggregateAll(A, settings, modes);
}

FreeCoarsening AlgebraicCoarsener::coarsenBesideBoxes(const RegionMatrix& A,
                                                      const AlgebraicSettings& settings,
                                                      const NearNullSpace& modes) {
  const SetupTimer timer("aggregation");
  const Skeleton& fine = A.skeleton();
  const NodeMatrix sparse{A.U(), fine.nodes(), fine.boxNodes()};
  Aggregates aggregates =
      aggregate(sparse, settings.aggregation.dropTolerance, roundingNoise(A.precision()));
  Tentative tentative = makeTentative(sparse, aggregates, modes.at(fine.places()));
  return {std::move(tentative.nodes),
          std::move(tentative.modes),
          nameOf(settings.aggregation),
          {},
          [sparse, how = settings.aggregation, aggregates = std::move(aggregates),
           rows = std::move(tentative.rows)](Rows boxRows, long long firstId,
                                             const Numbering& columns) {
            return makeProlongator(sparse, aggregates, rows, firstId, std::move(boxRows), columns,
                                   how);
          }};
}

CoarseLevel AlgebraicCoarsener::aggregateAll(const RegionMatrix& A,
                                             const AlgebraicSettings& settings,
                                             NearNullSpace& modes) {
  const Communicator& comm = A.comm();
  std::optional<SetupTimer> timer(std::in_place, "aggregation");
  const AssembledMatrix& fine = A.assembled();
  const NodeMatrix sparse{fine.matrix, fine.nodes, 0};
  const Aggregates aggregates =
      aggregate(sparse, settings.aggregation.dropTolerance, roundingNoise(A.precision()));
  Tentative tentative = makeTentative(sparse, aggregates, modes.at(fine.places));
  const Numbering made(comm, tentative.nodes.start.back());
  if (made.total == 0) return {};

  // Aggregates end at a rank's edge, so couplings across it can hold coarsening up. Joining ranks
  // helps the next level then.
  const double kept = static_cast<double>(made.total) / static_cast<double>(A.rows());
  const long long before = group_;
  const auto isBelow = [&](long long rowsPerRank) {
    return group_ < comm.size() && made.total * group_ < rowsPerRank * comm.size();
  };
  while (isBelow(settings.leastRowsPerRank)) group_ *= 2;
  if (kept > slow && group_ == before && isBelow(100LL * settings.leastRowsPerRank)) group_ *= 2;
  if (kept > stalled && group_ == before) return {};
  moveToFewerRanks(comm, group_, tentative);
  const SparseMatrix P =
      makeProlongator(sparse, aggregates, tentative.rows, made.first, {},
                      Numbering(comm, tentative.nodes.start.back()), settings.aggregation);
  timer.reset();
  modes = std::move(tentative.modes);
  CoarseLevel result = algebraicLevel(A, P, tentative.nodes);
  result.method = nameOf(settings.aggregation);
  return result;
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
    fault = error.what();
  }
  comm.throwIfAny(fault.empty() ? "" : text("the factory \"", settings.name, "\" failed: ", fault));
  const SparseMatrix P(comm, made);
  const long long rows = comm.count(P.ownedColumns());
  if (rows == 0 || rows >= A.rows()) return {};

  UnstructuredNodes nodes;
  for (int node = 0; node < P.ownedColumns(); ++node) nodes.add(1, -1);
  modes = {};
  CoarseLevel result = algebraicLevel(A, P, nodes);
  result.method = settings.name;
  return result;
}

}  // namespace RegionMG::Details
