#include "RegionMG_StructMG.hpp"

#include <utility>

#include "RegionMG_BoxWeights.hpp"
#include "RegionMG_StencilWeights.hpp"
#include "RegionMG_StructuredPolicy.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details {
namespace {

/// Operator and line weights need gaps of at most two.
WeightRule ruleFor(Interpolation interpolation, int rate) {
  switch (interpolation) {
    case Interpolation::Operator:
      return rate > 2 ? WeightRule::Linear : WeightRule::Operator;
    case Interpolation::Line:
      return rate > 2 ? WeightRule::Linear : WeightRule::Line;
    case Interpolation::Linear:
      return WeightRule::Linear;
    case Interpolation::Star:
      return WeightRule::Star;
    default:
      return WeightRule::Constant;
  }
}

constexpr unsigned bitOf(WeightRule rule) { return 1U << static_cast<unsigned>(rule); }

/// One choice of layers for all boxes.
struct Attempt {
  LayerState layers;
  std::optional<Coarsening> coarsening;
  double kept = 0;     ///< The share of all copies.
  unsigned rules = 0;  ///< One bit for each that some box uses.
  bool cells = false;
  bool skipsAxes = false;
  unsigned methods = 0;  ///< 1 for StructMG, 2 for SSAMG, or both.
};

std::string describe(const Attempt& attempt, int rate) {
  std::vector<const char*> names;
  unsigned bit = 1;
  for (const char* name :
       {"operator", "linear", attempt.cells ? "cell-linear" : "constant", "star", "line"}) {
    if ((attempt.rules & bit) != 0) names.push_back(name);
    bit *= 2;
  }
  if (attempt.methods == 2) return text("SSAMG (", joined(names, ", "), ')');
  return text(attempt.methods == 1 ? "StructMG (" : "StructMG and SSAMG (", joined(names, ", "),
              rate == 2 ? "" : text(", rate ", rate),
              !attempt.skipsAxes                               ? ")"
              : (attempt.rules & bitOf(WeightRule::Line)) != 0 ? ", across lines only)"
                                                               : ", strong axes only)");
}

/// The reasons of all choices that the policy made for this level and that took effect. Collective.
Reasons reasonsInEffect(const RegionMatrix& A, const LevelFacts& facts,
                        const CoarseningSettings& settings, const std::vector<BoxInfo>& infos,
                        const Attempt& attempt) {
  Reasons reasons = 0;
  for (int b = 0; b < A.grid().boxCount(); ++b) {
    const StructuredSettings& own = settings.structured.in(infos[b].region);
    const RegionChoice& region = facts.survey.boxes[b].choice;
    const bool followed =
        region.smoother == BoxSmoother::Lines ? facts.lineAxes[b] != noAxis : facts.smootherIsAuto;
    if (followed && !own.ssamg) reasons |= region.reason;
    // Cell-linear interpolation in any box overrides the weights that the others chose.
    if (own.algorithmIsAuto)
      reasons |= chooseBoxCoarsening(infos[b]).reasons & (attempt.cells ? weakAxis : ~0U);
    for (int c = 0; c < A.equations() && !isGeometric(attempt.coarsening->rule(b)); ++c)
      if (facts.survey.groups.leader[c] != c) reasons |= exchangingEquations;
  }
  return A.comm().unite(reasons);
}

/// The share of the boxes' rows that lie in disordered regions and are left to "auto". Collective.
double disorderedShare(const RegionMatrix& A, const Survey& survey,
                       const CoarseningSettings& settings) {
  long long nodes = 0;
  for (int b = 0; b < A.grid().boxCount(); ++b) {
    const StructuredSettings& own = settings.structured.in(A.grid().boxes()[b].region);
    if (survey.boxes[b].choice.disordered && own.algorithmIsAuto && own.interpolationIsAuto)
      nodes += A.grid().boxes()[b].nodes();
  }
  return static_cast<double>(A.comm().count(nodes * A.equations())) /
         static_cast<double>(A.boxRows());
}

std::vector<BoxChoice> askFactories(const Communicator& comm, const std::vector<BoxInfo>& infos,
                                    const CoarseningSettings& settings) {
  std::vector<BoxChoice> choices;
  std::string fault;
  for (const BoxInfo& info : infos) {
    try {
      choices.push_back(settings.structured.in(info.region).factory(info));
    } catch (const std::exception& error) {
      fault = text("a structured factory failed on level ", info.level, ": ", error.what());
    }
  }
  comm.throwIfAny(fault);
  return choices;
}

Attempt tryCoarsening(const RegionMatrix& A, const LevelFacts& facts,
                      std::vector<BoxChoice> choices, int rate, const LayerState& layers) {
  const Communicator& comm = A.comm();
  Attempt attempt{layers, {}};
  attempt.cells = comm.any(std::any_of(choices.begin(), choices.end(), [](const BoxChoice& choice) {
    return choice.interpolation == Interpolation::CellLinear;
  }));
  const auto lineAxisOf = [&](std::size_t b) {
    return facts.lineAxes[b] != noAxis ? facts.lineAxes[b] : facts.survey.boxes[b].choice.lineAxis;
  };
  const auto ruleOf = [&](std::size_t b) {
    return attempt.cells ? WeightRule::Constant : ruleFor(choices[b].interpolation, rate);
  };
  for (std::size_t b = 0; b < choices.size(); ++b)
    if (ruleOf(b) == WeightRule::Line) choices[b].coarsen[lineAxisOf(b)] = false;

  std::vector<long long> wanted;
  for (const SeamGraph::Segment& segment : layers.graph().segments()) {
    const BoxChoice& choice = choices[segment.box];
    const bool open = choice.oneSided && segment.endsOpen && rate == 2 && !attempt.cells &&
                      ruleOf(segment.box) != WeightRule::Line;
    wanted.push_back(!choice.coarsen[segment.axis] ? keepAll : open ? dropOpenEnd : keepEnds);
  }
  layers.graph().agreeOnLeast(wanted);

  std::vector<BoxCoarsening> boxes = attempt.layers.coarsen(wanted, rate, A.grid().boxCount());
  for (std::size_t b = 0; b < boxes.size(); ++b) {
    boxes[b].rule = ruleOf(b);
    boxes[b].lineAxis = lineAxisOf(b);
    attempt.rules |= bitOf(boxes[b].rule);
  }
  attempt.coarsening.emplace(A.grid(), boxes);
  attempt.kept = comm.sum(static_cast<double>(attempt.coarsening->coarse().liveNodes())) /
                 comm.sum(static_cast<double>(A.grid().liveNodes()));
  attempt.rules = comm.unite(attempt.rules);
  attempt.skipsAxes = comm.any(std::count(wanted.begin(), wanted.end(), keepAll) > 0);
  return attempt;
}

}  // namespace

StructuredTransfer coarsenBoxes(const RegionMatrix& A, const LevelFacts& facts,
                                const CoarseningSettings& settings, LayerState& layers) {
  std::vector<BoxInfo> infos;
  bool declined = false;
  for (const Box& box : A.grid().boxes()) {
    const StructuredSettings& own = settings.structured.in(box.region);
    const BoxSurvey& survey = facts.survey.boxes[infos.size()];
    const int lineAxis = facts.lineAxes[infos.size()];
    declined = declined || !own.factory;
    infos.push_back({box.region,
                     facts.level,
                     {box.extent[0], box.extent[1], box.extent[2]},
                     lineAxis == noAxis ? survey.coupling : survey.couplingAcrossLines[lineAxis],
                     own.interpolation,
                     false,
                     lineAxis,
                     survey.choice.keepLineAxis,
                     own.interpolationIsAuto,
                     facts.spacings[infos.size()],
                     facts.survey.variesSlowly});
  }
  const auto refusal = [](const std::string& reason) {
    StructuredTransfer none;
    none.description = reason;
    return none;
  };
  if (A.comm().any(declined)) return refusal("\"structured: algorithm\" is none there");
  if (facts.level == 0)
    if (const Decision abandon = abandonDisorderedBoxes(disorderedShare(A, facts.survey, settings)))
      return refusal(abandon.reason);

  const auto ask = [&] {
    return tryCoarsening(A, facts, askFactories(A.comm(), infos, settings), settings.rate, layers);
  };
  Attempt attempt = ask();
  if (coarsensTooSlowly(attempt.kept)) {
    for (BoxInfo& info : infos) info.askedAgain = true;
    attempt = ask();
  }
  if (const Decision abandon = abandonStalledBoxes(attempt.kept)) return refusal(abandon.reason);

  for (const Box& box : A.grid().boxes())
    attempt.methods |= settings.structured.in(box.region).ssamg ? 2U : 1U;
  attempt.methods = A.comm().unite(attempt.methods);
  layers = std::move(attempt.layers);
  StructuredTransfer result;
  result.notes = notesFor(reasonsInEffect(A, facts, settings, infos, attempt));
  if (attempt.cells) result.cells.emplace(*attempt.coarsening, A.equations());
  result.P = interpolateBoxes(A, std::move(*attempt.coarsening), facts.survey.groups);
  result.narrow = attempt.rules == bitOf(WeightRule::Constant);
  result.description = describe(attempt, settings.rate);
  return result;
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
