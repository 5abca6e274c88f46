#ifndef REGIONMG_PROLONGATOR_HPP
#define REGIONMG_PROLONGATOR_HPP

#include "RegionMG_Aggregation.hpp"
#include "RegionMG_NearNullSpace.hpp"

namespace RegionMG::Details {

/// The near-null space cut up by aggregates: fine modes = rows * coarse modes.
struct Tentative : CoarseUnknowns {
  Rows rows;  ///< Of the free unknowns; the columns count this rank's new unknowns from zero.
};

/// An aggregate gets one unknown for each mode that is independent on it.
Tentative makeTentative(const NodeMatrix& A, const Aggregates& aggregates,
                        const NearNullSpace& modes);

/// (I - damping / rho D^-1 F) T on the free rows, where F is A with its weak entries moved to the
/// diagonal D, and rho estimates the spectral radius of D^-1 F. Collective.
SparseMatrix smoothProlongator(const NodeMatrix& A, const Aggregates& aggregates,
                               const SparseMatrix& T, double damping);

}  // namespace RegionMG::Details

#endif
