#ifndef REGIONMG_RUIZREPORT_HPP
#define REGIONMG_RUIZREPORT_HPP

#include <iosfwd>

namespace RegionMG {

/// What the setup of RUIZ-ILUT found, over all ranks.
struct RuizReport {
  struct Factor {
    /// Henrici's departure from normality: the Frobenius norm of the entries off the diagonal.
    double departureBefore = 0;
    double departureAfter = 0;  ///< The same, for a factor that is not scaled.
    int divergedRanks = 0;      ///< Jacobi diverges on so many, which solve directly instead.
  };

  Factor L;
  Factor U;
  long long badPivot = -1;  ///< The id of the first row whose pivot was unusable, or -1.
  double shift = 0;  ///< Then at most this share of each row's magnitudes went onto its diagonal.
};

/// One line: the departures, and what was done about bad pivots and diverging sweeps.
std::ostream& operator<<(std::ostream& out, const RuizReport& report);

}  // namespace RegionMG

#endif
