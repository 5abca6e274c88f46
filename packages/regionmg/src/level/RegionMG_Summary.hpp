#ifndef REGIONMG_SUMMARY_HPP
#define REGIONMG_SUMMARY_HPP

#include <iosfwd>
#include <string>
#include <vector>

namespace RegionMG {

/// One level of a hierarchy. Counts are over all ranks.
struct LevelSummary {
  long long rows = 0;
  long long nonzeros = 0;
  long long boxes = 0;
  int ranks = 0;           ///< Ranks that hold rows of this level.
  std::string smoother;    ///< On the coarsest level, the coarse solver.
  std::string coarsening;  ///< How the next level was made; empty on the coarsest.
};

/// What setup found and chose. It is the same on every rank.
struct Summary {
  long long rows = 0;
  int ranks = 0;
  long long regions = 0;
  double structuredFraction = 0;  ///< The share of rows in boxes.
  double gridComplexity = 0;      ///< Rows of all levels over rows of the finest.
  double operatorComplexity = 0;  ///< Nonzeros of all levels over nonzeros of the finest.
  long long hierarchyBytes = 0;   ///< What the preconditioner keeps, work vectors included.
  std::string cycle;
  std::string precision;
  std::vector<LevelSummary> levels;
  std::vector<std::string> notes;  ///< What "auto" chose, and why.
};

std::ostream& operator<<(std::ostream& out, const Summary& summary);

}  // namespace RegionMG

#endif
