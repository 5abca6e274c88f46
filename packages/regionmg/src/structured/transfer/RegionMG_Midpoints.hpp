#ifndef REGIONMG_MIDPOINTS_HPP
#define REGIONMG_MIDPOINTS_HPP

#include "RegionMG_StencilInterpolation.hpp"
#include "RegionMG_StencilMatrix.hpp"

/// Linear interpolation of a scalar where each dropped layer lies midway between two kept ones. Its
/// weights are products of halves, so none are stored.
namespace RegionMG::Details {

/// Whether a matrix and the geometry of its coarsening suit the functions here.
bool suitsMidpoints(const StencilMatrix& A, const Coarsening& coarsening);

/// coarse = P^T fine
void restrictMidpoints(const Coarsening& coarsening, const ConstValues& fine, const Values& coarse);

/// fine += P coarse
void prolongMidpoints(const Coarsening& coarsening, const ConstValues& coarse, const Values& fine);

/// The rows of some fine nodes, indexed by site and corner.
std::vector<StencilInterpolation::Entry> midpointRows(const Coarsening& coarsening,
                                                      const std::vector<Site>& sites);

/// Writes the couplings of P^T A P, and its row sums in place of the diagonal, on the pencils that
/// are not repeated.
void multiplyMidpoints(const StencilMatrix& A, const Coarsening& coarsening, RepeatsView repeats,
                       const StencilMatrix& product);

}  // namespace RegionMG::Details

#endif
