#include "RegionMG_RowPolicy.hpp"

#include <algorithm>

namespace RegionMG::Details {
namespace {

/// With this ratio of opposite couplings, the weights are 0.2 and 0.8. Smooth grading stays below.
constexpr double jumpRatio = 4;

/// Point smoothing with full coarsening slows down markedly from this anisotropy on.
constexpr double dominantRatio = 6;

/// From this anisotropy on, point smoothing needs several levels of semicoarsening.
constexpr double extremeRatio = 50;

/// From this correlation on, a direction between the axes is about ten times as strong as another.
constexpr double obliqueCorrelation = 0.8;

/// The energy along a line that a change in the weights may add, as a share of the energy across
/// it. Each level adds its own, so the share is small.
constexpr double toleratedLineEnergy = 0.05;

/// An axis below this share of the other two is not coarsened even on the finest level.
constexpr double thirdAxisRatio = 0.08;

/// An exchange of this share of the diffusion seems small, but it gains a factor of four on each
/// level, and so dominates after three or four.
constexpr double noticeableExchange = 0.01;

/// Equations share weights on the whole level, so a few rows must not decide that.
constexpr double leastExchangingRows = 0.1;

/// On a graded grid an axis can be strong on average, yet far too weak in a corner. An axis that
/// has less than `negligibleStrength` of the total in `someNegligibleRows` of the rows counts as
/// that weak everywhere.
constexpr double negligibleStrength = 0.03;
constexpr double someNegligibleRows = 0.05;

double strongerOther(const Strengths& strength, int axis) {
  return std::max(strength[(axis + 1) % 3], strength[(axis + 2) % 3]);
}

}  // namespace

int strongestAxis(const Strengths& strength) {
  return static_cast<int>(std::max_element(strength.begin(), strength.end()) - strength.begin());
}

bool hasJump(const Sides& sides) {
  return std::any_of(sides.begin(), sides.end(), [](const std::array<double, 2>& axis) {
    const auto [weak, strong] = std::minmax(axis[0], axis[1]);
    return weak > 0 && strong > jumpRatio * weak;
  });
}

bool dominates(const Strengths& strength, int axis) {
  return strength[axis] > dominantRatio * strongerOther(strength, axis);
}

bool isExtremelyAnisotropic(const Strengths& strength) {
  const int axis = strongestAxis(strength);
  return strength[axis] > extremeRatio * strongerOther(strength, axis);
}

bool isOblique(double correlation) { return correlation > obliqueCorrelation; }

bool variesAlongLine(const Strengths& strength, const Sides& own, const Sides& next) {
  const int along = strongestAxis(strength);
  for (int axis = 0; axis < 3; ++axis) {
    const double nextSum = next[axis][0] + next[axis][1];
    if (strength[along] < dominantRatio * strength[axis] || strength[axis] == 0 || nextSum <= 0)
      continue;
    const double change = own[axis][0] / (own[axis][0] + own[axis][1]) - next[axis][0] / nextSum;
    if (strength[along] * change * change > toleratedLineEnergy * strength[axis]) return true;
  }
  return false;
}

bool hasTwoStrongAxes(const std::array<double, 7>& magnitudes) {
  return magnitudes[6] > 0 && magnitudes[5] < thirdAxisRatio * magnitudes[4];
}

bool isStrongExchange(const EquationCoupling& block) {
  return block.rate > block.magnitudes / 2 && block.rate > noticeableExchange * block.diffusion;
}

bool sharesWeights(double exchangingRows) { return exchangingRows > leastExchangingRows; }

void MeanCoupling::add(Strengths strength, bool jumps, int skipped) {
  if (skipped >= 0) strength[skipped] = 0;
  const double total = strength[0] + strength[1] + strength[2];
  for (int axis = 0; axis < 3 && total > 0; ++axis) {
    shares_[axis] += strength[axis] / total;
    if (strength[axis] > 0 && strength[axis] < negligibleStrength * total && !jumps)
      ++negligibleRows_[axis];
  }
  ++rows_;
}

Strengths MeanCoupling::result() const {
  const double most = *std::max_element(shares_.begin(), shares_.end());
  Strengths coupling = {};
  for (int axis = 0; axis < 3; ++axis) {
    coupling[axis] = most > 0 ? shares_[axis] / most : 1;
    if (negligibleRows_[axis] > someNegligibleRows * rows_)
      coupling[axis] = std::min(coupling[axis], negligibleStrength);
  }
  return coupling;
}

}  // namespace RegionMG::Details
