#ifndef REGIONMG_CONVERSION_HPP
#define REGIONMG_CONVERSION_HPP

#include "RegionMG_Placement.hpp"
#include "RegionMG_RegionMatrix.hpp"

namespace RegionMG::Details {

struct Conversion {
  std::unique_ptr<RegionMatrix> matrix;  ///< scale * A
  double scale;                          ///< A power of two that brings A into a float's range.
};

/// Splits the user's matrix into Psi [A] Psi^T + U. Half storage is used if it is allowed and the
/// stencils turn out symmetric; full precision, if the rows' sizes differ too much for floats.
/// Collective; throws InputError for an empty row or an entry that is not finite.
Conversion convert(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows,
                   const Placement& placement, Precision precision, bool allowHalfStorage);

}  // namespace RegionMG::Details

#endif
