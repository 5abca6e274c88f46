#include "RegionMG_StructMG.hpp"

#include <utility>

#include "RegionMG_BoxWeights.hpp"
#include "RegionMG_StencilWeights.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details {
namespace {

/// A structured level that keeps more of its rows than this is not worth having.
constexpr double stalled = 0.8;

/// Coarsening one axis of every box keeps less than this.
constexpr double slow = 0.6;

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

/// Why "auto" did other than coarsen all axes with each equation's own weights.
std::vector<std::string> explain(const RegionMatrix& A, const LevelFacts& facts,
                                 const CoarseningSettings& settings, const Attempt& attempt) {
  static const char* const reasons[] = {
      "Lines are solved along an axis that is far stronger than the others in many rows.",
      "Rough or turning coefficients keep the lines' axis, and get weights from line solves.",
      "An axis that is much weaker than the others is not coarsened until they catch up.",
      "Equations that exchange strongly within a node share their interpolation weights.",
      "ILU smooths where the strong direction runs across the axes.",
      "The coefficients vary slowly, so linear weights serve."};
  unsigned found = 0;
  for (int b = 0; b < A.grid().boxCount(); ++b) {
    const StructuredSettings& own = settings.structured.in(A.grid().boxes()[b].region);
    const WeightRule rule = attempt.coarsening->rule(b);
    if (facts.lineAxes[b] != noAxis && facts.survey.boxes[b].wantsLines && !own.ssamg) found |= 1U;
    if (facts.survey.boxes[b].wantsIlu && facts.smootherIsAuto && !own.ssamg) found |= 16U;
    if (rule == WeightRule::Line && own.interpolationIsAuto) found |= 2U;
    if (rule == WeightRule::Linear && own.interpolationIsAuto && own.algorithmIsAuto &&
        facts.survey.variesSlowly)
      found |= 32U;
    if (rule != WeightRule::Line && attempt.skipsAxes && own.algorithmIsAuto) found |= 4U;
    for (int c = 0; c < A.equations() && !isGeometric(rule); ++c)
      found |= facts.survey.groups.leader[c] != c ? 8U : 0U;
  }
  found = A.comm().unite(found);
  std::vector<std::string> notes;
  for (unsigned r = 0; r < std::size(reasons); ++r)
    if (((found >> r) & 1U) != 0) notes.emplace_back(reasons[r]);
  return notes;
}

/// Whether "auto" should give the finest level's boxes up at once.
bool isDisordered(const RegionMatrix& A, const Survey& survey, const CoarseningSettings& settings) {
  constexpr double fairShare = 0.25;
  long long nodes = 0;
  for (int b = 0; b < A.grid().boxCount(); ++b) {
    const StructuredSettings& own = settings.structured.in(A.grid().boxes()[b].region);
    if (survey.boxes[b].disordered && own.algorithmIsAuto && own.interpolationIsAuto)
      nodes += A.grid().boxes()[b].nodes();
  }
  return static_cast<double>(A.comm().count(nodes * A.equations())) >
         fairShare * static_cast<double>(A.boxRows());
}

std::vector<BoxChoice> askFactories(const Communicator& comm, std::vector<BoxInfo> infos,
                                    bool again, const CoarseningSettings& settings) {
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
    return facts.lineAxes[b] != noAxis ? facts.lineAxes[b] : facts.survey.boxes[b].strongAxis;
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
                     lineAxis == noAxis ? survey.coupling : survey.besideLines[lineAxis],
                     own.interpolation,
                     false,
                     lineAxis,
                     survey.keepLineAxis,
                     own.interpolationIsAuto,
                     facts.spacings[infos.size()],
                     facts.survey.variesSlowly});
  }
  StructuredTransfer result;
  result.description = "\"structured: algorithm\" is none there";
  if (A.comm().any(declined)) return result;

  result.description = "strong couplings wind between holes or jumps that no regular grid follows";
  if (facts.level == 0 && isDisordered(A, facts.survey, settings)) return result;

  const auto ask = [&](bool again) {
    return tryCoarsening(A, facts, askFactories(A.comm(), infos, again, settings), settings.rate,
                         layers);
  };
  Attempt attempt = ask(false);
  if (attempt.kept > slow) attempt = ask(true);
  result.description = "the boxes have too few layers left along their strong axes";
  if (attempt.kept > stalled) return result;

  for (const Box& box : A.grid().boxes())
    attempt.methods |= settings.structured.in(box.region).ssamg ? 2U : 1U;
  attempt.methods = A.comm().unite(attempt.methods);
  layers = std::move(attempt.layers);
  result.notes = explain(A, facts, settings, attempt);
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
