#include "RegionMG_Coarsener.hpp"

#include <utility>

#include "RegionMG_StencilGalerkin.hpp"
#include "RegionMG_StructMG.hpp"
#include "RegionMG_Text.hpp"
#include "RegionMG_Timer.hpp"

namespace RegionMG::Details {
namespace {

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
    } else if (settings.algebraic.factory && A.boxRows() < A.rows()) {
      reason = text('"', settings.algebraic.name, "\" coarsens whole levels");
    } else {
      StructuredTransfer boxes = coarsenBoxes(A, level, settings, layers_);
      if (boxes.P) {
        CoarseLevel result = keepBoxes(A, std::move(*boxes.P), settings);
        result.method.insert(0, boxes.description);
        return result;
      }
      reason = boxes.description;
    }
  }
  CoarseLevel result = algebraic_.coarsenAll(A, settings.algebraic, modes_);
  if (result.matrix && !reason.empty())
    result.notes.insert(result.notes.begin(),
                        text("Levels from ", level + 1, " on are algebraic: ", reason, '.'));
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
  FreeCoarsening free;
  if (A.U()) {
    std::vector<Site> primaries;
    for (const Skeleton::Copy& copy : fine.copies())
      if (copy.primary) primaries.push_back(copy.site);
    weights = P.rowsAt(primaries);
    for (const auto& entry : weights)
      if (entry.weight != 0) touched.push_back(entry.coarsePosition);
    free = algebraic_.coarsenBesideBoxes(A, settings.algebraic, modes_);
  }
  Skeleton coarse(comm, coarsening.coarse(), n, coarseSecondaries(fine, coarsening), touched,
                  free.nodes);
  modes_ = injectModes(modes_, coarsening, n, free.modes);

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
    const SparseMatrix onSkeleton = free.prolongator(
        std::move(boxRows), coarse.unknowns().first + coarse.boxUnknowns(), coarse.unknowns());
    if (coarse.unknowns().total > 0) U = A.U().galerkin(onSkeleton);
    if (A.boxRows() < A.rows())
      unstructuredRows.emplace(onSkeleton, fine.boxUnknowns(), fine.places(), coarse.places(),
                               realBytes(A.precision()), true);
  }
  CoarseLevel result;
  result.matrix =
      std::make_unique<RegionMatrix>(comm, std::move(stencil), std::move(coarse), std::move(U));
  result.transfer = std::make_unique<Transfer>(A, std::move(P), std::move(unstructuredRows));
  if (A.boxRows() < A.rows()) result.method = " and " + free.method;
  result.plan.coarsePoints = std::move(free.coarsePoints);
  return result;
}

}  // namespace RegionMG::Details
