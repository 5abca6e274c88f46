#ifndef REGIONMG_INCOMPLETEFACTORS_HPP
#define REGIONMG_INCOMPLETEFACTORS_HPP

#include "RegionMG_Rows.hpp"
#include "RegionMG_Triangle.hpp"

namespace RegionMG::Details {

struct FactorSettings {
  bool thresholded = true;  ///< ILUT, or else ILU(0).
  double fill = 1;
  double dropTolerance = 0;
  bool keepSigns = false;  ///< Whether a pivot must have the sign of its diagonal entry.
};

/// L U is near the block with `shift` times each row's sum of magnitudes added to its diagonal.
struct IncompleteFactors {
  Triangle L;
  Triangle U;
  double shift;
  int badPivot;  ///< The row that made the shift necessary, or -1.
};

/// Factors one rank's square block with Ifpack2. Its entries must be finite, and each row must have
/// one on the diagonal, if only a zero. After a bad pivot it starts again with a larger shift.
IncompleteFactors factorIncompletely(const Rows& block, const FactorSettings& settings);

}  // namespace RegionMG::Details

#endif
