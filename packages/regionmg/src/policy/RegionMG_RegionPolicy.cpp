#include "RegionMG_RegionPolicy.hpp"

#include <algorithm>

namespace RegionMG::Details {
namespace {

// These thresholds come from diffusion with layered, graded, random and masked coefficients.
// Unless it says otherwise, each is a share of the rows.

/// A feature of this many rows slows down the whole region.
constexpr double someRows = 0.1;

/// An axis that dominates fewer rows than this gives no sign of layered rock.
constexpr double fewDominantRows = 0.03;

/// Lines along one axis do not help rows that another axis dominates, so the first must dominate
/// this many times as many rows as the others.
constexpr double clearMajority = 3;

/// A plane needs lines and semicoarsening if its weaker axis dominates `leastContestedRows`, or any
/// rows at all once the stronger one dominates `manyDominantRows`.
constexpr double leastContestedRows = someRows / 2;
constexpr double manyDominantRows = 3 * someRows;

/// In layered rock the two axes within the layers keep their ratio. Their spread is smaller than
/// that of either other pair by this much, which is a factor of e in the ratio.
constexpr double layeringGap = 1;

/// ILU costs more than Gauss-Seidel, so a large part of the region must need it.
constexpr double manyObliqueRows = 0.25;

/// A masked cell cuts a line, so that error may differ widely on its two sides. Even this share of
/// masked sides cuts many lines.
constexpr double someMaskedSides = 0.01;

/// With this share of masked sides, strong paths wind around the masked cells, and algebraic
/// coarsening is faster.
constexpr double manyMaskedSides = 0.215;

/// In layered rock with jumps far fewer do: the masked cells cut the lines into pieces that a
/// regular coarse grid cannot tell apart. On layers of SPE10 with the tightest cells inactive,
/// shares of 0.007, 0.02 and 0.045 take 27, 62 and over 80 iterations.
constexpr double maskedSidesInRock = 0.015;

/// Where lines end at removed cells, as on a sea bed, one that is longer than the kept lines around
/// it has nothing to interpolate from, and its strong couplings make that error costly.
constexpr double someShortLines = 0.005;

/// A row between two masked cells has nothing to interpolate from if those are the kept nodes.
constexpr double manyUncoupledRows = 0.3;

/// An axis without couplings in this many rows is absent, as in a plane, and not masked.
constexpr double absentAxisRows = 0.5;

/// Coefficients count as random if this many rows have jumps, and the ratio of every pair of axes
/// has at least `wideSpread` as its mean logarithm, which is a factor of 3.5.
constexpr double mostRows = 0.5;
constexpr double wideSpread = 1.25;

/// Even this few rows with jumps are enough to cost a V cycle iterations on every coarse level.
constexpr double fewJumpingRows = 0.01;

/// Lines and ILU are slow on seams, and with a wide stencil this many seam rows outweigh their
/// gain, unless the coefficients are beyond point smoothing by one of the next two measures.
constexpr double manySeamRows = 0.1;
constexpr double someExtremeRows = 0.1;
constexpr double manyJumpingRows = 0.2;

using Axis = RegionMeasures::Axis;

const Axis& after(const RegionMeasures& region, int axis, int steps) {
  return region.axes[(axis + steps) % 3];
}

bool isThreeDimensional(const RegionMeasures& region) {
  return std::all_of(region.axes.begin(), region.axes.end(),
                     [](const Axis& axis) { return axis.share > 0; });
}

/// Dominated rows count twice as much as mean strength. The last axis wins a tie.
int mostDominantAxis(const RegionMeasures& region) {
  const auto score = [&](int axis) {
    return 2 * region.axes[axis].dominant + region.axes[axis].share;
  };
  int best = 0;
  for (int axis = 1; axis < 3; ++axis)
    if (score(axis) >= score(best)) best = axis;
  return best;
}

/// The axis that is strong in some rows and weak in others while the other two keep their ratio, as
/// across layers of rock; or -1.
int layeringAxis(const RegionMeasures& region) {
  for (int axis = 0; axis < 3 && isThreeDimensional(region); ++axis) {
    const Axis& own = region.axes[axis];
    if ((own.dominant >= fewDominantRows || region.jumping > someRows) &&
        own.spread + layeringGap <=
            std::min(after(region, axis, 1).spread, after(region, axis, 2).spread))
      return axis;
  }
  return -1;
}

bool isHeavilyMasked(const RegionMeasures& region) {
  double uncoupled = 0;
  for (const Axis& axis : region.axes)
    if (axis.uncoupled < absentAxisRows) uncoupled += axis.uncoupled;
  return region.maskedSides > manyMaskedSides || uncoupled > manyUncoupledRows;
}

bool looksRandom(const RegionMeasures& region) {
  const auto& [x, y, z] = region.axes;
  // A plane has only one pair of axes, and the spread of the others is zero.
  const double leastSpread = isThreeDimensional(region) ? std::min({x.spread, y.spread, z.spread})
                                                        : x.spread + y.spread + z.spread;
  return region.jumping > mostRows && leastSpread > wideSpread;
}

}  // namespace

RegionChoice judgeRegion(const RegionMeasures& region) {
  const int best = mostDominantAxis(region);
  const double dominant = region.axes[best].dominant;
  const double contested = after(region, best, 1).dominant + after(region, best, 2).dominant;
  const bool oneStrongAxis = dominant > std::max(someRows, clearMajority * contested);
  // In a plane, lines along one axis and coarsening along the other serve any anisotropy.
  const bool strongAxisChanges = !isThreeDimensional(region) &&
                                 contested > (dominant > manyDominantRows ? 0 : leastContestedRows);
  const int layering = layeringAxis(region);
  const bool layered = layering >= 0;

  RegionChoice choice;
  choice.lineAxis = layered ? layering : best;
  choice.keepLineAxis = region.jumping > someRows || strongAxisChanges ||
                        region.varyingAlongLine > someRows || region.maskedSides > someMaskedSides;
  const bool isRock = (layered || oneStrongAxis) && region.jumping > someRows;
  choice.disordered = isHeavilyMasked(region) ||
                      (isRock && region.maskedSides > maskedSidesInRock) ||
                      (oneStrongAxis && region.cutShort > someShortLines) ||
                      (looksRandom(region) && !layered && (strongAxisChanges || !oneStrongAxis));

  // Without symmetry, a seam across the lines gets only Jacobi, and coarsening their axis is
  // better.
  const bool linesWork =
      region.symmetric || choice.keepLineAxis || !region.axes[choice.lineAxis].cut;
  if (region.oblique > manyObliqueRows) {
    choice.smoother = BoxSmoother::Ilu;
    choice.reason = obliqueAnisotropy;
  } else if ((oneStrongAxis || strongAxisChanges || layered) && linesWork) {
    choice.smoother = BoxSmoother::Lines;
    choice.reason = dominantAxis;
  }
  return choice;
}

bool hasJumps(const LevelMeasures& level) { return level.jumping > fewJumpingRows; }

Decision keepToPointSmoothing(const LevelMeasures& finest) {
  if (finest.wideStencil && finest.onSeams > manySeamRows && finest.extreme < someExtremeRows &&
      finest.jumping < manyJumpingRows)
    return {"Lines and ILU would not pay: many nodes lie on seams, and the anisotropy is mild."};
  return {};
}

}  // namespace RegionMG::Details
