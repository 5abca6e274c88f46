#include "RegionMG_Ssamg.hpp"

namespace RegionMG::Details {

std::optional<std::vector<std::array<double, 3>>> SsamgMetric::step(
    const RegionMatrix& A, const Survey& survey, const CoarseningSettings& settings,
    LevelPlan& plan) {
  for (std::size_t b = parts_.size(); b < survey.boxes.size(); ++b)
    parts_.emplace_back(survey.boxes[b].regionCoupling);

  std::vector<std::array<double, 3>> spacings;
  plan.jacobiWeights.assign(survey.boxes.size(), 0);
  bool all = A.boxRows() == A.rows();
  bool allSkip = all;
  bool stuck = false;
  for (std::size_t b = 0; b < survey.boxes.size(); ++b) {
    const SsamgStep step = parts_[b].step(survey.boxes[b].hasLayers);
    spacings.push_back(step.spacing);
    const int region = A.grid().boxes()[b].region;
    const StructuredSettings& own = settings.structured.in(region);
    const bool skips = own.ssamg && own.skip && step.maySkipRelaxation;
    all = all && own.ssamg;
    allSkip = allSkip && skips;
    stuck = stuck || (own.ssamg && step.stuck);
    if (skips) plan.skippedRegions.insert(region);
    if (own.ssamg) plan.jacobiWeights[b] = step.jacobiWeight;
  }
  if (A.comm().any(stuck)) return std::nullopt;
  plan.allSsamg = A.comm().all(all);
  plan.skipped = A.comm().all(allSkip)                        ? Skipped::All
                 : A.comm().any(!plan.skippedRegions.empty()) ? Skipped::Some
                                                              : Skipped::None;
  return spacings;
}

}  // namespace RegionMG::Details
