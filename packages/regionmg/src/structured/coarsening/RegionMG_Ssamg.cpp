#include "RegionMG_Ssamg.hpp"

#include <cmath>
#include <limits>

namespace RegionMG::Details {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();

/// The first of those that are least, to within the noise of a sample.
int finestAxis(const std::array<double, 3>& spacing) {
  constexpr double tie = 1.02;
  const double least = *std::min_element(spacing.begin(), spacing.end());
  int axis = 0;
  while (spacing[axis] > tie * least) ++axis;
  return axis;
}

/// 2 / (3 - beta / alpha), with alpha the sum of 1 / W^2 and beta that over the axes that are kept.
double jacobiWeight(const std::array<double, 3>& spacing, int coarsened) {
  double alpha = 0;
  for (const double along : spacing) alpha += 1 / (along * along);
  return 2 / (2 + (alpha > 0 ? 1 / (spacing[coarsened] * spacing[coarsened] * alpha) : 1));
}

}  // namespace

BoxChoice coarsenFinestAxis(const BoxInfo& box) {
  BoxChoice choice{{}, box.interpolation, true};
  choice.coarsen[finestAxis(box.spacing)] = true;
  return choice;
}

std::optional<std::vector<std::array<double, 3>>> SsamgMetric::step(
    const RegionMatrix& A, const Survey& survey, const CoarseningSettings& settings,
    LevelPlan& plan) {
  constexpr unsigned allAxes = 7;
  for (std::size_t b = parts_.size(); b < survey.boxes.size(); ++b) {
    const std::array<double, 3>& sums = survey.boxes[b].regionCoupling;
    Part& part = parts_.emplace_back(Part{{}, allAxes});
    const double most = *std::max_element(sums.begin(), sums.end());
    for (int axis = 0; axis < 3; ++axis)
      part.spacing[axis] = sums[axis] > 0 ? std::sqrt(most / sums[axis]) : never;
  }

  std::vector<std::array<double, 3>> spacings;
  plan.jacobiWeights.assign(survey.boxes.size(), 0);
  bool all = A.boxRows() == A.rows();
  bool allSkip = all;
  bool stuck = false;
  for (std::size_t b = 0; b < survey.boxes.size(); ++b) {
    Part& part = parts_[b];
    std::array<double, 3>& spacing = spacings.emplace_back(part.spacing);
    for (int axis = 0; axis < 3; ++axis)
      if (!survey.boxes[b].hasLayers[axis]) spacing[axis] = never;
    const int region = A.grid().boxes()[b].region;
    const StructuredSettings& own = settings.structured.in(region);
    all = all && own.ssamg;

    // A part is relaxed when an axis has its second turn, which is once per full coarsening.
    const int axis = finestAxis(spacing);
    stuck = stuck || (own.ssamg && spacing[axis] != never &&
                      spacing[axis] > 2 * part.spacing[finestAxis(part.spacing)]);
    const unsigned bit = 1U << static_cast<unsigned>(axis);
    const bool skips = own.ssamg && own.skip && (part.coarsened & bit) == 0;
    if (skips) plan.skippedRegions.insert(region);
    allSkip = allSkip && skips;
    if (own.ssamg) plan.jacobiWeights[b] = jacobiWeight(part.spacing, axis);
    part.coarsened = (part.coarsened & bit) == 0 ? part.coarsened | bit : bit;
    part.spacing[axis] *= 2;
  }
  if (A.comm().any(stuck)) return std::nullopt;
  plan.allSsamg = A.comm().all(all);
  plan.skipped = A.comm().all(allSkip)                        ? Skipped::All
                 : A.comm().any(!plan.skippedRegions.empty()) ? Skipped::Some
                                                              : Skipped::None;
  return spacings;
}

}  // namespace RegionMG::Details
