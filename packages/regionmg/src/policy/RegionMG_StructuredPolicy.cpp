#include "RegionMG_StructuredPolicy.hpp"

#include <cmath>

namespace RegionMG::Details {
namespace {

/// A point smoother leaves the error rough along an axis that is much weaker than the strongest.
/// Coarsening only the strong axes makes it four times as strong, so that is done below this ratio.
constexpr double weakCoupling = 0.35;

/// Semicoarsening makes a larger level. That cost is accepted only below this ratio on the finest
/// level, and where boxes could not agree on their axes.
constexpr double veryWeakCoupling = 0.08;

/// Regions that share a seam must coarsen the same axes along it. Where most nodes have two strong
/// axes, that would leave too little to coarsen.
constexpr double mostWithTwoStrongAxes = 0.5;

/// Coarsening one axis of every box keeps less than this share of the rows.
constexpr double slowCoarsening = 0.6;

/// A structured level that keeps more than this share of the rows is not worth its cost.
constexpr double stalledCoarsening = 0.8;

/// Disordered regions cost so many iterations that this share of the rows decides for all boxes.
constexpr double mostDisorderedRows = 0.25;

/// Wells and the like touch a few rows. A seam touches at least this share of a cross-section.
constexpr double leastSeamOverFace = 0.5;

/// The end layers at a coupled seam stay one fine cell apart while all other gaps double. After
/// this many coarsenings the iterations begin to grow quickly.
constexpr int mostCoupledCoarsenings = 3;

}  // namespace

ExplainedBoxChoice chooseBoxCoarsening(const BoxInfo& box) {
  BoxChoice choice{{}, box.interpolation};
  const double least = box.level == 0 || box.askedAgain ? veryWeakCoupling : weakCoupling;
  Reasons reasons = 0;
  for (int axis = 0; axis < 3; ++axis) {
    // Lines smooth along their own axis whatever its strength.
    choice.coarsen[axis] = box.coupling[axis] >= (axis == box.lineAxis ? veryWeakCoupling : least);
    if (!choice.coarsen[axis] && box.nodes[axis] > 1 && box.interpolation != Interpolation::Line)
      reasons = weakAxis;
  }
  if (!box.interpolationIsAuto) return {choice, reasons};

  if (box.lineAxis >= 0 && box.keepLineAxis) {
    choice.interpolation = Interpolation::Line;
    return {choice, roughAlongLines};
  }
  if (box.variesSlowly) {
    choice.interpolation = Interpolation::Linear;
    reasons |= slowVariation;
  }
  return {choice, reasons};
}

bool shouldShareSeam(double withTwoStrongAxes) { return withTwoStrongAxes < mostWithTwoStrongAxes; }

bool coarsensTooSlowly(double kept) { return kept > slowCoarsening; }

bool areSeamsCoupled(long long rows, long long rowsInU, bool planar) {
  const double face = std::pow(static_cast<double>(rows), planar ? 0.5 : 2.0 / 3);
  return static_cast<double>(rowsInU) > leastSeamOverFace * face;
}

Decision abandonDisorderedBoxes(double disordered) {
  if (disordered > mostDisorderedRows)
    return {"no regular grid can follow the masked cells or the jumps in the coefficients"};
  return {};
}

Decision abandonStalledBoxes(double kept) {
  if (kept > stalledCoarsening)
    return {"the boxes have too few layers left along their strong axes"};
  return {};
}

Decision abandonCoupledBoxes(int level) {
  if (level >= mostCoupledCoarsenings)
    return {"both sides of a coupled seam keep their end layers, which grow ever thinner"};
  return {};
}

}  // namespace RegionMG::Details
