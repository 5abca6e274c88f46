#include "RegionMG_Coarsener.hpp"

#include <utility>

#include "RegionMG_StencilGalerkin.hpp"
#include "RegionMG_StructuredPolicy.hpp"
#include "RegionMG_Text.hpp"
#include "RegionMG_Timer.hpp"

namespace RegionMG::Details {
namespace {

/// Box nodes pass their modes on unchanged.
NearNullSpace injectModes(const NearNullSpace& fine, const Coarsening& coarsening, int equations,
                          const NearNullSpace& unstructured) {
  if (fine.stride() == 0) return {};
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

/// Whether a scalar level lies in boxes that "auto" coarsens, and U joins whole faces of them.
bool hasCoupledSeams(const RegionMatrix& A, const CoarseningSettings& settings) {
  if (!A.U() || A.equations() > 1 || A.boxRows() < A.rows()) return false;
  const std::vector<Box>& boxes = A.grid().boxes();
  if (!A.comm().all(std::all_of(boxes.begin(), boxes.end(), [&](const Box& box) {
        return settings.structured.in(box.region).algorithmIsAuto;
      })))
    return false;
  const Csr& U = A.U().local();
  long long rows = 0;
  for (int row = 0; row < U.size(); ++row) rows += U.start[row + 1] > U.start[row] ? 1 : 0;
  return areSeamsCoupled(A.rows(), A.comm().count(rows),
                         (A.stencil().format().shape & ~points9) == 0);
}

/// Rows of a box transfer, with the coarse skeleton's ids as columns.
Rows sparseRows(const std::vector<StencilInterpolation::Entry>& entries, const Skeleton& coarse,
                int equations) {
  Rows rows;
  for (auto entry = entries.begin(); entry != entries.end();) {
    for (int corner = 0; corner < StencilInterpolation::corners; ++corner, ++entry)
      if (entry->weight != 0)
        rows.add(coarse.copies()[coarse.copyAt(entry->coarsePosition)].id + rows.size() % equations,
                 entry->weight);
    endSortedRow(rows);
  }
  return rows;
}

/// P with its first rows replaced. Collective.
SparseMatrix withFirstRows(Rows rows, const SparseMatrix& P, const Numbering& columns) {
  const std::vector<long long> ids = P.columnIds();
  for (; rows.size() < P.rows(); rows.endRow())
    P.forEachEntry(rows.size(), [&](int column, double weight) { rows.add(ids[column], weight); });
  return {P.comm(), rows, columns};
}

}  // namespace

Coarsener::Coarsener(const SeamGraph& seams, NearNullSpace modes)
    : layers_(seams), modes_(std::move(modes)) {}

CoarseLevel Coarsener::coarsen(const RegionMatrix& A, LevelFacts facts,
                               const CoarseningSettings& settings) {
  std::string reason;
  LevelPlan plan;
  if (facts.level == 0) {
    coupledSeams_ = hasCoupledSeams(A, settings);
    plain_ = coupledSeams_ && !hasJumps(facts.survey.level);
  }
  if (A.boxRows() > 0) {
    if (!settings.allowBoxes) {
      reason = "\"structured: max levels\" is reached";
    } else if (settings.algebraic.factory && A.boxRows() < A.rows()) {
      reason = text('"', settings.algebraic.name, "\" coarsens whole levels");
    } else if (const Decision abandon = abandonCoupledBoxes(facts.level);
               abandon && coupledSeams_) {
      reason = abandon.reason;
    } else if (auto spacings = metric_.step(A, facts.survey, settings, plan); !spacings) {
      reason = SsamgStep::whyStuck;
    } else {
      facts.spacings = std::move(*spacings);
      StructuredTransfer boxes = coarsenBoxes(A, facts, settings, layers_);
      if (boxes.P) return keepBoxes(A, std::move(boxes), settings, std::move(plan));
      reason = boxes.description;
    }
  }
  CoarseLevel result = algebraic_.coarsenAll(A, settings.algebraic, modes_);
  result.worthRevisiting = result.worthRevisiting && !plain_;
  if (result.matrix && !reason.empty())
    result.notes.insert(result.notes.begin(),
                        text("Levels from ", facts.level + 1, " on are algebraic: ", reason, '.'));
  return result;
}

CoarseLevel Coarsener::keepBoxes(const RegionMatrix& A, StructuredTransfer boxes,
                                 const CoarseningSettings& settings, LevelPlan plan) {
  const Communicator& comm = A.comm();
  const Skeleton& fine = A.skeleton();
  const StencilInterpolation& P = *boxes.P;
  const Coarsening& coarsening = P.coarsening();
  const int n = A.equations();
  StencilMatrix stencil = [&] {
    const SetupTimer timer("stencil Galerkin product");
    return boxes.cells ? boxes.cells->galerkinProduct(A.stencil())
                       : galerkinProduct(A.stencil(), P, boxes.narrow);
  }();

  // U coarsens from just the rows of P that it can touch, whose columns join the skeleton.
  std::vector<StencilInterpolation::Entry> weights;
  std::vector<Site> primaries;
  std::vector<int> touched;
  FreeCoarsening free;
  if (A.U()) {
    for (const Skeleton::Copy& copy : fine.copies())
      if (copy.primary) primaries.push_back(copy.site);
    weights = boxes.cells ? boxes.cells->rowsAt(primaries) : P.rowsAt(primaries);
    for (const auto& entry : weights)
      if (entry.weight != 0) touched.push_back(entry.coarsePosition);
    if (A.boxRows() < A.rows()) free = algebraic_.coarsenBesideBoxes(A, settings.algebraic, modes_);
  }
  Skeleton coarse(comm, coarsening.coarse(), n, coarseSecondaries(fine, coarsening), touched,
                  free.nodes);
  modes_ = injectModes(modes_, coarsening, n, free.modes);

  SparseMatrix U;
  std::optional<SparseTransfer> unstructuredRows;
  if (A.U()) {
    const Rows boxRows = sparseRows(weights, coarse, n);
    const Numbering& columns = coarse.unknowns();
    const SparseMatrix onSkeleton =
        free.weights ? free.prolongator(boxRows, columns.first + coarse.boxUnknowns(), columns)
                     : SparseMatrix(comm, boxRows, columns);
    const SparseMatrix restriction =
        boxes.cells ? withFirstRows(sparseRows(P.rowsAt(primaries), coarse, n), onSkeleton, columns)
                    : SparseMatrix();
    if (columns.total > 0)
      U = coarseSparseMatrix(A.U(), onSkeleton, restriction, coarse, roundingNoise(A.precision()));
    if (free.weights)
      unstructuredRows.emplace(onSkeleton, fine.boxUnknowns(), fine.places(), coarse.places(),
                               A.coefBytesOf(onSkeleton), realBytes(A.precision()));
  }

  CoarseLevel result;
  result.matrix =
      std::make_unique<RegionMatrix>(comm, std::move(stencil), std::move(coarse), std::move(U));
  result.transfer = std::make_unique<Transfer>(A, std::move(boxes.P), std::move(unstructuredRows),
                                               std::move(boxes.cells));
  result.method = boxes.description;
  result.worthRevisiting = !plan.allSsamg && !plain_;
  if (A.boxRows() < A.rows()) result.method += " and " + free.method;
  result.plan = std::move(plan);
  result.plan.coarsePoints = std::move(free.coarsePoints);
  result.notes = std::move(boxes.notes);
  result.notes.insert(result.notes.end(), free.notes.begin(), free.notes.end());
  return result;
}

}  // namespace RegionMG::Details
