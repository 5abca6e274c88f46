#include "RegionMG_CyclePolicy.hpp"

#include <algorithm>

#include "RegionMG_Text.hpp"

namespace RegionMG::Details {
namespace {

/// The two finest levels hold nearly all the work, so they get no more of it.
constexpr int firstCheapLevel = 2;

/// A level is visited twice only if the one above is this many times as large, so that the work
/// still falls from level to level.
constexpr long long leastShrinking = 3;

/// Each second visit doubles the messages of all levels below it.
constexpr int mostRevisited = 3;

/// Under lines the levels shrink slowly and their sweeps are expensive.
constexpr int mostRevisitedUnderLines = 1;

/// Two sweeps on a level this many times smaller than the finest, or four on one of the next size,
/// add little to a cycle.
constexpr long long shrinkingForTwoSweeps = 32;
constexpr long long shrinkingForFourSweeps = 256;

/// One rank factors the coarsest level. Above this many rows, that could take longer than the whole
/// solve, so it is done only if "coarse: max size" asks for it.
constexpr long long largestUnaskedDirect = 20000;

}  // namespace

Effort chooseEffort(const CycleMeasures& level) {
  Effort effort;
  if (level.depth < firstCheapLevel || (!level.jumps && !level.hasSparseEntries)) return effort;

  const bool lines = level.jumps && level.lines;
  if (level.revisitedAbove < (lines ? mostRevisitedUnderLines : mostRevisited) &&
      leastShrinking * level.rows <= level.rowsAbove)
    effort.secondVisit = {level.jumps ? "the coefficients jump" : "helps sparse rows"};

  const long long shrinking = level.finestRows / level.rows;
  if (level.jumps && !lines && level.hasBoxes)
    effort.sweeps = shrinking >= shrinkingForFourSweeps  ? 4
                    : shrinking >= shrinkingForTwoSweeps ? 2
                                                         : 1;
  return effort;
}

std::string describeSecondVisits(const std::vector<int>& depths, const Decision& secondVisit) {
  return text("The cycle visits ", depths.size() > 1 ? "levels " : "level ", joined(depths, ", "),
              " twice: that is cheap, and ", secondVisit.reason, '.');
}

Decision smoothCoarsestLevel(long long rows, long long coarseMaxSize, bool stalled) {
  if (rows <= std::max(coarseMaxSize, largestUnaskedDirect)) return {};
  return {
      text("The coarsest level is smoothed, not solved: it has ", rows, " rows, and ",
           stalled ? "nothing in it can be coarsened." : "\"max levels\" allows no further one.")};
}

}  // namespace RegionMG::Details
