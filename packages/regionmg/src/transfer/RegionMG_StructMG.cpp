#include "RegionMG_StructMG.hpp"

#include <utility>

#include "RegionMG_AxisCoupling.hpp"
#include "RegionMG_StencilWeights.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details {
namespace {

/// A structured level that keeps more of its rows than this is not worth having.
constexpr double stalled = 0.8;

/// Coarsening one axis of every box keeps less than this.
constexpr double slow = 0.6;

WeightRule ruleFor(Interpolation interpolation, int rate) {
  if (interpolation == Interpolation::Constant) return WeightRule::Constant;
  return interpolation == Interpolation::Linear || rate > 2 ? WeightRule::Linear
                                                            : WeightRule::Operator;
}

/// The slots of a collapsed row in an order that all copies share: by their nodes' ids.
struct SharedOrder {
  static constexpr int most = 9;
  int size = 0;
  std::array<std::pair<long long, int>, most> slots;

  SharedOrder(const Skeleton& skeleton, const Box& box, int position, int droppedAxes) {
    for (int slot = 0; slot < slotCount && size < most; ++slot) {
      if (collapse(slot, droppedAxes) != slot) continue;
      const int neighbour = skeleton.copyAt(position + box.shift(slot));
      const std::pair entry(neighbour < 0 ? -1 : skeleton.copies()[neighbour].id, slot);
      int at = size++;
      for (; at > 0 && entry < slots[at - 1]; --at) slots[at] = slots[at - 1];
      slots[at] = entry;
    }
  }
};

/// Collapses each copy's part of the shared fine rows, and sums the parts.
std::vector<SeamRow> assembleSeamRows(const RegionMatrix& A, const Coarsening& coarsening) {
  constexpr std::size_t perEquation = SharedOrder::most + 1;
  const Skeleton& skeleton = A.skeleton();
  const std::vector<Skeleton::Copy>& copies = skeleton.copies();
  const SlotList slots(A.stencil().format().shape);
  const std::size_t n = A.equations();

  std::vector<WeightRule> rules;
  std::vector<int> dropped;
  std::vector<Site> sites;
  for (std::size_t copy = 0; copy < copies.size(); ++copy) {
    rules.push_back(coarsening.rule(copies[copy].site.box));
    if (!copies[copy].shared || coarsening.droppedAxes(copies[copy].site) == 0) continue;
    dropped.push_back(static_cast<int>(copy));
    sites.push_back(copies[copy].site);
  }
  skeleton.spread(rules);

  const std::vector<double> parts = A.stencil().rowsAt(sites);
  std::vector<double> sums(copies.size() * n * perEquation);
  std::vector<SharedOrder> orders;
  orders.reserve(sites.size());
  for (std::size_t s = 0; s < sites.size(); ++s) {
    const int axes = coarsening.droppedAxes(sites[s]);
    const SharedOrder& order = orders.emplace_back(skeleton, A.grid().boxes()[sites[s].box],
                                                   copies[dropped[s]].position, axes);
    for (std::size_t c = 0; c < n; ++c) {
      const double* row = &parts[((s * n + c) * n + c) * slots.size];
      double collapsed[slotCount] = {};
      for (int i = 0; i < slots.size; ++i) collapsed[collapse(slots.slot[i], axes)] += row[i];
      double* sum = &sums[(dropped[s] * n + c) * perEquation];
      for (int e = 0; e < order.size; ++e) sum[e] = collapsed[order.slots[e].second];
      sum[SharedOrder::most] = row[slots.size / 2];
    }
  }
  skeleton.sumOverCopies(sums, n * perEquation);

  std::vector<SeamRow> rows;
  rows.reserve(sites.size() * n);
  for (std::size_t s = 0; s < sites.size(); ++s)
    for (std::size_t c = 0; c < n; ++c) {
      const double* sum = &sums[(dropped[s] * n + c) * perEquation];
      SeamRow& row = rows.emplace_back(SeamRow{sites[s],
                                               static_cast<int>(c),
                                               coarsening.droppedAxes(sites[s]),
                                               rules[dropped[s]],
                                               sum[SharedOrder::most],
                                               {}});
      for (int e = 0; e < orders[s].size; ++e) row.collapsed[orders[s].slots[e].second] = sum[e];
    }
  return rows;
}

std::string describe(const Communicator& comm, const std::vector<BoxCoarsening>& boxes,
                     const std::vector<SeamGraph::Segment>& segments,
                     const std::vector<long long>& wanted, int rate) {
  unsigned used = 0;
  for (const BoxCoarsening& box : boxes) used |= 1U << static_cast<unsigned>(box.rule);
  constexpr unsigned skippedAxes = 8;
  for (std::size_t s = 0; s < segments.size(); ++s)
    if (wanted[s] == 0) used |= skippedAxes;
  used = comm.unite(used);
  std::vector<const char*> names;
  unsigned bit = 1;
  for (const char* name : {"operator", "linear", "constant"}) {
    if ((used & bit) != 0) names.push_back(name);
    bit *= 2;
  }
  return text("StructMG (", joined(names, ", "), rate == 2 ? "" : text(", rate ", rate),
              (used & skippedAxes) != 0 ? ", strong axes only)" : ")");
}

/// One choice of layers for all boxes.
struct Attempt {
  LayerState layers;
  std::optional<Coarsening> coarsening;
  double kept;  ///< The share of all copies.
  std::string description;
};

Attempt tryCoarsening(const RegionMatrix& A, std::vector<BoxInfo> infos, bool again,
                      const CoarseningSettings& settings, const LayerState& layers) {
  const Communicator& comm = A.comm();
  std::vector<BoxChoice> choices;
  std::string fault;
  for (BoxInfo& info : infos) {
    info.askedAgain = again;
    try {
      choices.push_back(settings.structured.in(info.region).factory(info));
    } catch (const std::exception& error) {
      fault = text("a structured factory failed on level ", info.level, ": ", error.what());
    }
  }
  comm.throwIfAny(fault);

  const std::vector<SeamGraph::Segment>& segments = layers.graph().segments();
  std::vector<long long> wanted;
  wanted.reserve(segments.size());
  for (const SeamGraph::Segment& segment : segments)
    wanted.push_back(choices[segment.box].coarsen[segment.axis] ? 1 : 0);
  layers.graph().agreeOnLeast(wanted);

  Attempt attempt{layers, {}, 0, {}};
  std::vector<BoxCoarsening> boxes =
      attempt.layers.coarsen(wanted, settings.rate, A.grid().boxCount());
  for (std::size_t b = 0; b < boxes.size(); ++b)
    boxes[b].rule = ruleFor(choices[b].interpolation, settings.rate);
  attempt.coarsening.emplace(A.grid(), boxes);
  attempt.kept = comm.sum(static_cast<double>(attempt.coarsening->coarse().liveNodes())) /
                 comm.sum(static_cast<double>(A.grid().liveNodes()));
  attempt.description = describe(comm, boxes, segments, wanted, settings.rate);
  return attempt;
}

}  // namespace

StructuredTransfer coarsenBoxes(const RegionMatrix& A, int level,
                                const CoarseningSettings& settings, LayerState& layers) {
  const std::vector<std::array<double, 3>> coupling = measureCoupling(A);
  std::vector<BoxInfo> infos;
  bool declined = false;
  for (const Box& box : A.grid().boxes()) {
    const StructuredSettings& own = settings.structured.in(box.region);
    declined = declined || !own.factory;
    infos.push_back({box.region,
                     level,
                     {box.extent[0], box.extent[1], box.extent[2]},
                     coupling[infos.size()],
                     own.interpolation,
                     false});
  }
  if (A.comm().any(declined)) return {std::nullopt, "\"structured: algorithm\" is none there"};

  Attempt attempt = tryCoarsening(A, infos, false, settings, layers);
  if (attempt.kept > slow) attempt = tryCoarsening(A, infos, true, settings, layers);
  if (attempt.kept > stalled)
    return {std::nullopt, "the boxes have too few layers left along their strong axes"};

  layers = std::move(attempt.layers);
  const std::vector<SeamRow> seamRows = assembleSeamRows(A, *attempt.coarsening);
  StencilInterpolation P(std::move(*attempt.coarsening), A.equations(), A.precision());
  computeWeights(A.stencil(), seamRows, P);
  return {std::move(P), attempt.description};
}

std::vector<Secondary> coarseSecondaries(const Skeleton& fine, const Coarsening& coarsening) {
  const auto coarsePosition = [&](int copy) {
    const Site& site = fine.copies()[copy].site;
    return coarsening.droppedAxes(site) == 0
               ? coarsening.coarse().positionOf(coarsening.cellOf(site))
               : -1;
  };
  const std::vector<int> primaries =
      fine.plan().fetch([&](int position) { return coarsePosition(fine.copyAt(position)); });
  std::vector<Secondary> secondaries;
  for (std::size_t s = 0; s < primaries.size(); ++s) {
    const int copy = fine.secondaryCopies()[s];
    if (primaries[s] >= 0)
      secondaries.push_back(
          {coarsePosition(copy), {fine.copies()[copy].unknown.rank, primaries[s]}});
  }
  return secondaries;
}

}  // namespace RegionMG::Details
