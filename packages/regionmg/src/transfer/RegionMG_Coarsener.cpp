#include "RegionMG_Coarsener.hpp"

#include <utility>

#include "RegionMG_Error.hpp"
#include "RegionMG_Prolongator.hpp"
#include "RegionMG_StencilGalerkin.hpp"
#include "RegionMG_StructMG.hpp"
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

/// Box nodes pass their modes on unchanged.
NearNullSpace injectModes(const NearNullSpace& fine, const Coarsening& coarsening, int equations,
                          const NearNullSpace& unstructured) {
  if (fine.count == 0) return {};
  const Grid& coarse = coarsening.coarse();
  std::vector<int> places(coarse.vectorLength(equations));
  coarse.forEachLive([&](const Site& site, int position) {
    const int from = coarsening.fine().positionOf(coarsening.fineSiteOf(site));
    for (int c = 0; c < equations; ++c)
      places[c * coarse.positions() + position] = c * coarsening.fine().positions() + from;
  });
  NearNullSpace modes = fine.at(places);
  modes.values.insert(modes.values.end(), unstructured.values.begin(), unstructured.values.end());
  return modes;
}

}  // namespace

Coarsener::Coarsener(const SeamGraph& seams, NearNullSpace modes)
    : layers_(seams), modes_(std::move(modes)) {}

CoarseLevel Coarsener::coarsen(const RegionMatrix& A, int level,
                               const CoarseningSettings& settings) {
  std::string reason;
  if (A.boxRows() > 0) {
    if (!settings.allowBoxes) {
      reason = "\"structured: max levels\" is reached";
    } else if (settings.algebraicFactory && A.boxRows() < A.rows()) {
      reason = text('"', settings.algebraicName, "\" coarsens whole levels");
    } else {
      StructuredTransfer boxes = coarsenBoxes(A, level, settings, layers_);
      if (boxes.P) {
        CoarseLevel result = keepBoxes(A, std::move(*boxes.P), settings);
        result.method = boxes.description;
        if (A.boxRows() < A.rows()) result.method += text(" and ", nameOf(settings.aggregation));
        return result;
      }
      reason = boxes.description;
    }
  }
  CoarseLevel result =
      settings.algebraicFactory ? askFactory(A, settings) : aggregateAll(A, settings);
  if (result.matrix && !reason.empty())
    result.note = text("Levels from ", level + 1, " on are algebraic: ", reason, '.');
  return result;
}

CoarseLevel Coarsener::keepBoxes(const RegionMatrix& A, StencilInterpolation P,
                                 const CoarseningSettings& settings) {
  const Communicator& comm = A.comm();
  const Skeleton& fine = A.skeleton();
  const Coarsening& coarsening = P.coarsening();
  const int n = A.equations();
  StencilMatrix stencil = [&] {
    const SetupTimer timer("stencil Galerkin product");
    return galerkinProduct(A.stencil(), P);
  }();

  // U coarsens from just the rows of P that it can touch, whose columns join the skeleton.
  std::vector<StencilInterpolation::Entry> weights;
  std::vector<int> touched;
  const NodeMatrix sparse{A.U(), fine.nodes(), fine.boxNodes()};
  Aggregates aggregates;
  Tentative tentative;
  if (A.U()) {
    const SetupTimer timer("aggregation");
    std::vector<Site> primaries;
    for (const Skeleton::Copy& copy : fine.copies())
      if (copy.primary) primaries.push_back(copy.site);
    weights = P.rowsAt(primaries);
    for (const auto& entry : weights)
      if (entry.weight != 0) touched.push_back(entry.coarsePosition);
    aggregates =
        aggregate(sparse, settings.aggregation.dropTolerance, roundingNoise(A.precision()));
    tentative = makeTentative(sparse, aggregates, modes_.at(fine.places()));
  }
  Skeleton coarse(comm, coarsening.coarse(), n, coarseSecondaries(fine, coarsening), touched,
                  tentative.nodes);
  modes_ = injectModes(modes_, coarsening, n, tentative.modes);

  SparseMatrix U;
  std::optional<SparseOperator> unstructuredRows;
  if (A.U()) {
    const SetupTimer timer("sparse Galerkin product");
    Rows boxRows;
    const StencilInterpolation::Entry* entry = weights.data();
    for (int row = 0; row < fine.boxUnknowns(); ++row) {
      for (int corner = 0; corner < StencilInterpolation::corners; ++corner, ++entry)
        if (entry->weight != 0)
          boxRows.add(coarse.copies()[coarse.copyAt(entry->coarsePosition)].id + row % n,
                      entry->weight);
      boxRows.endRow();
    }
    const SparseMatrix onSkeleton = makeProlongator(
        sparse, aggregates, tentative.rows, coarse.unknowns().first + coarse.boxUnknowns(),
        std::move(boxRows), coarse.unknowns(), settings.aggregation);
    if (coarse.unknowns().total > 0) U = A.U().galerkin(onSkeleton);
    if (A.boxRows() < A.rows())
      unstructuredRows.emplace(onSkeleton, fine.boxUnknowns(), fine.places(), coarse.places(),
                               realBytes(A.precision()), true);
  }
  CoarseLevel result;
  result.matrix =
      std::make_unique<RegionMatrix>(comm, std::move(stencil), std::move(coarse), std::move(U));
  result.transfer = std::make_unique<Transfer>(A, std::move(P), std::move(unstructuredRows));
  return result;
}

CoarseLevel Coarsener::aggregateAll(const RegionMatrix& A, const CoarseningSettings& settings) {
  const Communicator& comm = A.comm();
  std::optional<SetupTimer> timer(std::in_place, "aggregation");
  const AssembledMatrix& fine = A.assembled();
  const NodeMatrix sparse{fine.matrix, fine.nodes, 0};
  const Aggregates aggregates =
      aggregate(sparse, settings.aggregation.dropTolerance, roundingNoise(A.precision()));
  Tentative tentative = makeTentative(sparse, aggregates, modes_.at(fine.places));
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
  modes_ = std::move(tentative.modes);
  CoarseLevel result = algebraicLevel(A, P, tentative.nodes);
  result.method = nameOf(settings.aggregation);
  return result;
}

CoarseLevel Coarsener::askFactory(const RegionMatrix& A, const CoarseningSettings& settings) {
  const Communicator& comm = A.comm();
  Teuchos::RCP<const LevelMatrix> made;
  std::string fault;
  try {
    made = settings.algebraicFactory(A.assembled().matrix.tpetra());
    if (made.is_null() || !SparseMatrix::isNumberedByRank(*made, A.localRows()))
      fault =
          "it must return a fill-complete matrix with the level's row map and a contiguous "
          "domain map that starts at zero";
  } catch (const std::exception& error) {
    fault = error.what();
  }
  comm.throwIfAny(
      fault.empty() ? "" : text("the factory \"", settings.algebraicName, "\" failed: ", fault));
  const SparseMatrix P(comm, made);
  const long long rows = comm.count(P.ownedColumns());
  if (rows == 0 || rows >= A.rows()) return {};

  UnstructuredNodes nodes;
  for (int node = 0; node < P.ownedColumns(); ++node) nodes.add(1, -1);
  modes_ = {};
  CoarseLevel result = algebraicLevel(A, P, nodes);
  result.method = settings.algebraicName;
  return result;
}

}  // namespace RegionMG::Details
