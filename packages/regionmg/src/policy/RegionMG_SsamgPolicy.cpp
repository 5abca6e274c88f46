#include "RegionMG_SsamgPolicy.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace RegionMG::Details {
namespace {

constexpr double infinite = std::numeric_limits<double>::infinity();

/// Spacings within this ratio count as equal, since they come from a sample of the rows.
constexpr double tiedSpacing = 1.02;

/// One coarsening along the finest axis could make up for this ratio of spacings, but no more.
constexpr double stuckSpacing = 2;

/// The first of the axes with the least spacing.
int finestAxis(const std::array<double, 3>& spacing) {
  const double least = *std::min_element(spacing.begin(), spacing.end());
  int axis = 0;
  while (spacing[axis] > tiedSpacing * least) ++axis;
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

SsamgPart::SsamgPart(const std::array<double, 3>& couplings) {
  const double most = *std::max_element(couplings.begin(), couplings.end());
  for (int axis = 0; axis < 3; ++axis)
    spacing_[axis] = couplings[axis] > 0 ? std::sqrt(most / couplings[axis]) : infinite;
}

SsamgStep SsamgPart::step(const std::array<bool, 3>& hasLayers) {
  std::array<double, 3> spacing = spacing_;
  for (int axis = 0; axis < 3; ++axis)
    if (!hasLayers[axis]) spacing[axis] = infinite;
  const int axis = finestAxis(spacing);
  const bool stuck =
      spacing[axis] != infinite && spacing[axis] > stuckSpacing * spacing_[finestAxis(spacing_)];

  // A part is relaxed when an axis has its second turn, which is once per full coarsening.
  const unsigned bit = 1U << static_cast<unsigned>(axis);
  const bool firstTurn = (coarsened_ & bit) == 0;
  const SsamgStep step{spacing, jacobiWeight(spacing_, axis), firstTurn, stuck};
  coarsened_ = firstTurn ? coarsened_ | bit : bit;
  spacing_[axis] *= 2;
  return step;
}

}  // namespace RegionMG::Details
