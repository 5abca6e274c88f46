#include "RegionMG_StructMG.hpp"

#include <utility>

#include "RegionMG_AxisCoupling.hpp"
#include "RegionMG_StencilWeights.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details {
namespace {

/// A structured level that keeps more of its rows than this is not worth having.
constexpr double stalled = 0.8;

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

}  // namespace

StructuredTransfer coarsenBoxes(const RegionMatrix& A, int level,
                                const CoarseningSettings& settings, LayerState& layers) {
  const Communicator& comm = A.comm();
  const Grid& grid = A.grid();
  const std::vector<std::array<double, 3>> coupling = measureCoupling(A);
  std::vector<BoxChoice> choices;
  std::string fault;
  try {
    for (int b = 0; b < grid.boxCount(); ++b) {
      const Box& box = grid.boxes()[b];
      const StructuredSettings& own = settings.structured.in(box.region);
      if (!own.factory) break;
      choices.push_back(own.factory({box.region,
                                     level,
                                     {box.extent[0], box.extent[1], box.extent[2]},
                                     coupling[b],
                                     own.interpolation}));
    }
  } catch (const std::exception& error) {
    fault = text("a structured factory failed on level ", level, ": ", error.what());
  }
  comm.throwIfAny(fault);
  if (comm.any(choices.size() < coupling.size()))
    return {std::nullopt, "\"structured: algorithm\" is none there"};

  const std::vector<SeamGraph::Segment>& segments = layers.graph().segments();
  std::vector<long long> wanted;
  wanted.reserve(segments.size());
  for (const SeamGraph::Segment& segment : segments)
    wanted.push_back(choices[segment.box].coarsen[segment.axis] ? 1 : 0);
  layers.graph().agreeOnLeast(wanted);
  std::vector<BoxCoarsening> boxes = layers.coarsen(wanted, settings.rate, grid.boxCount());
  for (std::size_t b = 0; b < boxes.size(); ++b)
    boxes[b].rule = ruleFor(choices[b].interpolation, settings.rate);

  Coarsening coarsening(grid, boxes);
  if (comm.sum(static_cast<double>(coarsening.coarse().liveNodes())) >
      stalled * comm.sum(static_cast<double>(grid.liveNodes())))
    return {std::nullopt, "the boxes have too few layers left along their strong axes"};

  const std::vector<SeamRow> seamRows = assembleSeamRows(A, coarsening);
  StencilInterpolation P(std::move(coarsening), A.equations(), A.precision());
  computeWeights(A.stencil(), seamRows, P);
  return {std::move(P), describe(comm, boxes, segments, wanted, settings.rate)};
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
