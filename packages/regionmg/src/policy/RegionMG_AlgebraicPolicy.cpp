#include "RegionMG_AlgebraicPolicy.hpp"

#include <algorithm>
#include <cmath>

#include "RegionMG_Text.hpp"

namespace RegionMG::Details {

namespace {

/// Classical levels cost more than aggregated ones. They win that back where jumps are all over the
/// mesh, but not for one interface, nor for anisotropy, which aggregates follow too.
constexpr double roughShare = 0.12;

/// Convection in this share of the rows is enough to hold aggregation up.
constexpr double convectiveShare = 0.1;

/// Below boxes, the cost of a level up to this size does not matter.
constexpr long long largestSmallLevel = 100000;

/// Only the first algebraic level is coarsened aggressively, since it makes most of the cost, and
/// only from this size on. On a smaller one the iterations that it adds are the larger cost.
constexpr long long smallestAggressiveLevel = 20000;

/// Rows with at most this many entries, as of 5 and 7-point stencils, make aggregates so small that
/// the next level is nearly as costly as this one. Tetrahedra have about fifteen.
constexpr double shortRows = 8;

/// A hub is this many times as long as the mean row, and longer than the rows of any usual element.
constexpr double hubFactor = 16;
constexpr double shortestHub = 100;

/// An algebraic level that keeps more of its rows than this ends the hierarchy.
constexpr double stalled = 0.9;

/// Even aggregates along one line keep less than this. If more is kept, couplings between ranks are
/// holding the coarsening up, and joining ranks helps the next level.
constexpr double slow = 0.4;

/// For that reason ranks are joined up to this many times "repartition: min rows per proc".
constexpr long long mostRowsToJoin = 100;

}  // namespace

AlgebraicChoice chooseAlgebraicMethod(const AlgebraicMeasures& level) {
  if (level.wasClassical && (*level.wasClassical || !level.leavesBoxes))
    return {*level.wasClassical, false, {}};
  const bool large =
      level.levelsAbove == 0 && !level.besideBoxes && level.rows >= smallestAggressiveLevel;
  const auto decide = [&](bool classical, bool aggressive, const std::string& reason) {
    AlgebraicChoice choice{classical, aggressive && large && !level.aggressiveIsSet, {}};
    if (level.wasClassical != classical)
      choice.reason = text(
          "Algebraic coarsening is ", classical ? "classical" : "by aggregation", ": ", reason, '.',
          choice.aggressive
              ? " Its first level is aggressive, which saves more work than it adds iterations."
              : "");
    return choice;
  };
  // Modes give each aggregate more unknowns than a node has, so aggregates must be large.
  if (level.hasModes)
    return decide(false, level.equations > 1, "it keeps the given near-null space");
  if (level.equations > 1) return decide(false, false, "there are several equations");
  if (level.leavesBoxes && level.rows <= largestSmallLevel)
    return decide(true, false, "it converges faster, and the level below the boxes is small");
  // A smoothed aggregate reaches downstream only, so its transpose is a poor restriction.
  if (level.skewShare > convectiveShare)
    return decide(true, false,
                  text(std::lround(100 * level.skewShare), "% of the rows are far from symmetric"));
  const bool rough = level.jumpShare > roughShare;
  return decide(rough, rough || level.entriesPerRow <= shortRows,
                text("the coefficients jump in ", std::lround(100 * level.jumpShare),
                     "% of the rows", rough ? "" : ", and it is the cheaper"));
}

std::size_t longestOrdinaryRow(double entriesPerRow) {
  return static_cast<std::size_t>(std::max(shortestHub, hubFactor * entriesPerRow));
}

std::optional<long long> chooseRankGroup(const RankMeasures& level) {
  if (level.coarseRows == 0) return {};
  const double kept = static_cast<double>(level.coarseRows) / static_cast<double>(level.rows);
  long long group = level.group;
  const auto isBelow = [&](long long rowsPerRank) {
    return group < level.ranks && level.coarseRows * group < rowsPerRank * level.ranks;
  };
  while (isBelow(level.leastRowsPerRank)) group *= 2;
  if (!level.classical && kept > slow && group == level.group &&
      isBelow(mostRowsToJoin * level.leastRowsPerRank))
    group *= 2;
  if (kept > stalled && group == level.group) return {};
  return group;
}

}  // namespace RegionMG::Details
