#ifndef REGIONMGDRIVER_PENALTIES_HPP
#define REGIONMGDRIVER_PENALTIES_HPP

#include <optional>
#include <vector>

#include "RegionMGDriver_Types.hpp"

// What "RegionMG CG" does about penalty rows, for any Belos method on the user's matrix.

namespace RegionMG::Driver {

struct Penalties {
  bool anywhere = false;
  std::vector<int> rows;  ///< This rank's, by local index.
  std::vector<double> diagonals;
  double normOfOthers = 0;  ///< The largest sum of magnitudes in any other row.
};

/// A matrix whose rows are all dominated by their diagonals has none. Collective.
Penalties findPenalties(const Matrix& A, const Vector& diagonal);

/// x = fixed + d, where A d = b.
struct Reduction {
  RCP<const Vector> fixed;
  RCP<const Vector> b;
};

/// Nothing unless the penalty rows swamp b. Collective.
std::optional<Reduction> takeOut(const Penalties& penalties, const Operator& A, const Vector& b);

}  // namespace RegionMG::Driver

#endif
