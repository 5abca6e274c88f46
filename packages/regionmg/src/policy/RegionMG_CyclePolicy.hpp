#ifndef REGIONMG_CYCLEPOLICY_HPP
#define REGIONMG_CYCLEPOLICY_HPP

#include <optional>

#include "RegionMG_Reasons.hpp"

/// Where "auto" does more than a V cycle, and how it treats the coarsest level.
namespace RegionMG::Details {

/// A level that is not the coarsest, and what is known of those above it.
struct CycleMeasures {
  int depth = 0;
  long long rows = 0;
  long long rowsAbove = 0;  ///< Of the next finer level.
  long long finestRows = 0;
  int revisitedAbove = 0;  ///< The finer levels that get a second visit.
  bool hasBoxes = false;
  bool hasSparseEntries = false;
  bool jumps = false;  ///< The finest level's coefficients jump.
  bool lines = false;  ///< The finest level has regions that chose lines.
};

struct Effort {
  Decision secondVisit;       ///< For each visit to the level above.
  std::optional<int> sweeps;  ///< In place of the smoother's usual number.
};

/// Coarse grids stop resolving coefficients that jump, and aggregates resolve little, so a V cycle
/// loses something on each such level. More work wins that back, and costs little on a level that
/// is far smaller than the one above.
Effort chooseEffort(const CycleMeasures& level);

/// The summary's sentence on the levels that get a second visit.
std::string describeSecondVisits(const std::vector<int>& depths, const Decision& secondVisit);

/// Whether the coarsest level is smoothed instead of factored. `stalled` says that it could not be
/// coarsened, as opposed to "max levels" being reached.
Decision smoothCoarsestLevel(long long rows, long long coarseMaxSize, bool stalled);

}  // namespace RegionMG::Details

#endif
