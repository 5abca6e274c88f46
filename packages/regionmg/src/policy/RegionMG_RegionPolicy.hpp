#ifndef REGIONMG_REGIONPOLICY_HPP
#define REGIONMG_REGIONPOLICY_HPP

#include <array>

#include "RegionMG_Reasons.hpp"

/// What "auto" concludes from the sampled rows of a region or of a whole level.
namespace RegionMG::Details {

/// Shares of a region's rows, and means over them. The axes are the user's.
struct RegionMeasures {
  struct Axis {
    double share = 0;      ///< The mean of its share in a row's strength.
    double dominant = 0;   ///< Rows that it dominates.
    double spread = 0;     ///< The mean logarithm of the ratio between the other two axes.
    double uncoupled = 0;  ///< Rows that have no coupling on either side.
    bool cut = false;      ///< Some box ends in a seam along it.
  };

  std::array<Axis, 3> axes = {};
  double jumping = 0;           ///< Rows with a jump.
  double varyingAlongLine = 0;  ///< Rows whose weights change too fast along their strong axis.
  double oblique = 0;           ///< Rows whose strong direction is oblique to the axes.
  double maskedSides = 0;       ///< Sides of rows that lack the coupling of the opposite side.
  double cutShort = 0;          ///< Rows beside a dead copy along their strongest axis.
  bool symmetric = true;
};

/// What a sweep solves at once inside a box.
enum class BoxSmoother { Points, Lines, Ilu };

struct RegionChoice {
  BoxSmoother smoother = BoxSmoother::Points;
  Reasons reason = 0;         ///< For a smoother other than points.
  int lineAxis = 0;           ///< The best axis for lines, whether or not they are chosen.
  bool keepLineAxis = false;  ///< Along it, smooth error cannot be interpolated from nearby nodes.
  bool disordered = false;    ///< No regular coarse grid can follow the strong couplings.
};

RegionChoice judgeRegion(const RegionMeasures& region);

/// Shares of the rows in all boxes of a level.
struct LevelMeasures {
  double jumping = 0;        ///< Rows with a jump.
  double extreme = 0;        ///< Rows that are extremely anisotropic.
  double onSeams = 0;        ///< Rows in the skeleton.
  bool wideStencil = false;  ///< It has more than 5 or 7 points.
};

/// Whether enough rows have jumps for the cycle to do more work on cheap levels.
bool hasJumps(const LevelMeasures& level);

/// Whether all levels use point smoothing, whatever their regions would choose.
Decision keepToPointSmoothing(const LevelMeasures& finest);

}  // namespace RegionMG::Details

#endif
