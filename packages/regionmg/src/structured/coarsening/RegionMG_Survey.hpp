#ifndef REGIONMG_SURVEY_HPP
#define REGIONMG_SURVEY_HPP

#include "RegionMG_RegionMatrix.hpp"
#include "RegionMG_RegionPolicy.hpp"
#include "RegionMG_RowPolicy.hpp"
#include "RegionMG_StencilWeights.hpp"

namespace RegionMG::Details {

/// One box's measurements along its own axes, and what the policy makes of its region.
struct BoxSurvey {
  /// The mean strength along each axis, relative to the strongest.
  Strengths coupling;
  /// The same if lines along axis a are solved: the other two are then relative to each other.
  std::array<Strengths, 3> couplingAcrossLines;

  // The rest holds for the box's whole region, so that it does not depend on the ranks.
  Strengths regionCoupling;       ///< The mean of its rows' strengths.
  std::array<bool, 3> hasLayers;  ///< Some box has more than two.
  RegionChoice choice;            ///< With the line axis as one of the box's.
};

/// Measures a level's coefficients on a sample of the boxes' rows.
struct Survey {
  /// Collective.
  explicit Survey(const RegionMatrix& A);

  std::vector<BoxSurvey> boxes;
  EquationGroups groups;  ///< Equations that exchange strongly within each node.
  LevelMeasures level;
  bool variesSlowly = false;  ///< In every row, not just the sample.
};

}  // namespace RegionMG::Details

#endif
