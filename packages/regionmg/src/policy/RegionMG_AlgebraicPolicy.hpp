#ifndef REGIONMG_ALGEBRAICPOLICY_HPP
#define REGIONMG_ALGEBRAICPOLICY_HPP

#include <cstddef>
#include <optional>
#include <string>

namespace RegionMG::Details {

/// What is known of the unstructured rows of a level, over all ranks.
struct AlgebraicMeasures {
  long long rows = 0;
  double entriesPerRow = 0;
  int equations = 1;
  bool hasModes = false;     ///< A near-null space is given.
  bool leavesBoxes = false;  ///< The level has boxes, and the next one has none.
  bool besideBoxes = false;  ///< The next level keeps its boxes.
  double jumpShare = 0;      ///< Rows with a neighbour whose couplings are `couplingJump` as large.
  double skewShare = 0;      ///< Rows that differ from their column by `noticeableSkew`.
  int levelsAbove = 0;       ///< Those on which rows were coarsened algebraically.
  bool aggressiveIsSet = false;      ///< By "aggressive levels".
  std::optional<bool> wasClassical;  ///< What "auto" chose for the level above.
};

/// A neighbour whose couplings are this many times as large lies across a jump in the coefficients.
constexpr double couplingJump = 10;

/// Opposite couplings that differ by this share of their row's largest stand for convection that
/// outweighs diffusion within a cell.
constexpr double noticeableSkew = 0.5;

struct AlgebraicChoice {
  bool classical = false;
  bool aggressive = false;
  std::string reason;  ///< For the summary; empty if the method is that of the level above.
};

/// What "multigrid algorithm" = auto does on a level.
AlgebraicChoice chooseAlgebraicMethod(const AlgebraicMeasures& level);

/// Without a drop tolerance, aggregation follows the couplings that have this share of their row's
/// largest. Trilinear elements couple the corners of a cube half as strongly as its edges, and the
/// weak directions of a flat cell a quarter as strongly as the strong one. This lies between.
constexpr double aggregationStrength = 0.3;

/// The tolerance of the distance Laplacian, if none is given. Among 26 neighbours in a cube it
/// drops none, and in cells ten times as wide as they are thick it keeps only those across the
/// cell.
constexpr double usualDistanceTolerance = 0.02;

/// A row whose other entries add up to less than this share of its diagonal is solved by smoothing.
constexpr double solvedBySmoothing = 0.1;

/// A row of the smoothed prolongator keeps this many weights. More save hardly any iterations, and
/// the bound keeps every coarse level within sixteen times the entries of the one above.
constexpr int smoothedWeights = 4;

/// The c in the estimate 1 + c w of the spectral radius of D^-1 A from one row, where w is the root
/// of the sum of the squares of its scaled couplings. A tree of such rows has c = 2, and a 7-point
/// stencil 2.45. A truncated prolongator does best with the stronger damping of a lower estimate.
constexpr double radiusPerCoupling = 1.6;

/// The length above which a row is a hub, such as a well or a constraint. A hub is kept as it is,
/// because whatever interpolated through it would fill the coarse level.
std::size_t longestOrdinaryRow(double entriesPerRow);

/// A sparse matrix with at most this many numbers on a rank stays in a fast cache, so rounding it
/// would save nothing. Such levels are also the ones whose products cancel most.
constexpr std::size_t mostUnroundedNumbers = 8192;

/// A level, and the next one before any rows move.
struct RankMeasures {
  long long rows = 0;
  long long coarseRows = 0;
  int ranks = 1;
  long long group = 1;  ///< One rank in this many holds rows of this level.
  int leastRowsPerRank = 0;
  bool classical = false;
};

/// One rank in so many holds rows of the next level. Nothing if that level is not worth making.
std::optional<long long> chooseRankGroup(const RankMeasures& level);

}  // namespace RegionMG::Details

#endif
