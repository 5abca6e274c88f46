#include "RegionMG_Summary.hpp"

#include <iomanip>
#include <ostream>
#include <sstream>

namespace RegionMG {

std::ostream& operator<<(std::ostream& stream, const Summary& summary) {
  const std::string rule(80, '-');
  std::ostringstream out;
  out << std::fixed << std::setprecision(2) << rule << "\nRegionMG multigrid summary\n" << rule;
  out << "\nRows                = " << summary.rows << " on " << summary.ranks
      << (summary.ranks == 1 ? " rank" : " ranks");
  out << "\nRegions             = " << summary.regions << ", with " << std::setprecision(1)
      << 100 * summary.structuredFraction << "% of the rows in boxes" << std::setprecision(2);
  out << "\nNumber of levels    = " << summary.levels.size();
  out << "\nGrid complexity     = " << summary.gridComplexity;
  out << "\nOperator complexity = " << summary.operatorComplexity;
  out << "\nCycle type          = " << summary.cycle;
  out << "\nPrecision           = " << summary.precision;
  out << "\nMemory              = " << static_cast<double>(summary.hierarchyBytes) / 1e6 << " MB";
  out << "\n\nlevel        rows     nonzeros  nnz/row  boxes  ranks  smoother; coarsening\n";
  for (std::size_t depth = 0; depth < summary.levels.size(); ++depth) {
    const LevelSummary& level = summary.levels[depth];
    out << std::setw(5) << depth << std::setw(12) << level.rows << std::setw(13) << level.nonzeros
        << std::setw(9) << static_cast<double>(level.nonzeros) / static_cast<double>(level.rows)
        << std::setw(7) << level.boxes << std::setw(7) << level.ranks << "  " << level.smoother
        << (level.coarsening.empty() ? "" : "; ") << level.coarsening << '\n';
  }
  if (!summary.notes.empty()) out << '\n';
  for (const std::string& note : summary.notes) out << note << '\n';
  return stream << out.str() << rule << '\n';
}

}  // namespace RegionMG
