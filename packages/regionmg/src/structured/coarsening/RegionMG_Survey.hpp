#ifndef REGIONMG_SURVEY_HPP
#define REGIONMG_SURVEY_HPP

#include "RegionMG_RegionMatrix.hpp"
#include "RegionMG_StencilWeights.hpp"

namespace RegionMG::Details {

/// A row's strength along an axis is what it has on either side once it is summed along the other
/// two, which is k / h^2 for finite differences and finite elements alike.
struct BoxSurvey {
  /// The mean strength along each axis, beside the strongest.
  std::array<double, 3> coupling;
  /// The same if lines along axis a are solved: the other two axes count beside each other.
  std::array<std::array<double, 3>, 3> besideLines;

  // The rest holds for the box's whole region, so that it does not depend on the ranks.
  std::array<double, 3> regionCoupling;  ///< The sum of its rows' strengths.
  std::array<bool, 3> hasLayers;         ///< Some box has more than two.
  int strongAxis;                        ///< The best one for lines.
  bool wantsLines;                       ///< Coarsening alone would be slow or poor.
  bool wantsIlu;                         ///< Neither helps, as the strong direction is no axis.
  bool keepLineAxis;  ///< Along it, smooth error cannot be interpolated from nearby nodes.
  bool
      disordered;  ///< Strong couplings wind through it, so that no regular coarse grid holds them.
};

/// What a sample of the boxes' rows says of a level's coefficients.
struct Survey {
  /// Collective.
  explicit Survey(const RegionMatrix& A);

  /// Whether enough rows are rough for the cycle to do more on cheap levels.
  bool hasJumps() const { return rough > 0.01; }

  /// Whether lines and ILU would cost more than they save, on this level and all below: many nodes
  /// of a wide stencil lie on seams, where both are slow, and the coefficients are mild enough for
  /// point smoothing.
  bool prefersPoints() const { return wide && seams > 0.1 && extreme < 0.1 && rough < 0.2; }

  std::vector<BoxSurvey> boxes;
  EquationGroups groups;  ///< Equations that are tied together within each node.

  bool wide = false;          ///< The stencil has more than 5 or 7 points.
  bool variesSlowly = false;  ///< In every row, not just the sample.

  // Shares over all boxes.
  double rough = 0;    ///< Rows in which one side of an axis is several times the other.
  double extreme = 0;  ///< Rows in which one axis is fifty times as strong as both others.
  double seams = 0;    ///< Nodes in the skeleton.
};

}  // namespace RegionMG::Details

#endif
