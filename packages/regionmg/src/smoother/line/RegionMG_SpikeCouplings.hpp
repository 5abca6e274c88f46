#ifndef REGIONMG_SPIKECOUPLINGS_HPP
#define REGIONMG_SPIKECOUPLINGS_HPP

#include "RegionMG_LineSpikes.hpp"

namespace RegionMG::Details {

/// A term that Z^T A Z has beyond the entry of A between two sites.
struct SpikeCoupling {
  int row;  ///< A position.
  int column;
  int r;
  int c;
  double value;
  bool sameLine;
};

/// All such terms between the fixed sites. Unless A is symmetric, only those between the ends of
/// one line, and with e^T in place of Z^T.
std::vector<SpikeCoupling> spikeCouplings(const StencilMatrix& A, const LineSpikes& spikes,
                                          const std::vector<Site>& fixed);

}  // namespace RegionMG::Details

#endif
