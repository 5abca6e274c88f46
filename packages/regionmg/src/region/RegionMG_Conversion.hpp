#ifndef REGIONMG_CONVERSION_HPP
#define REGIONMG_CONVERSION_HPP

#include "RegionMG_Placement.hpp"
#include "RegionMG_RegionMatrix.hpp"

namespace RegionMG::Details {

/// What a RowRouter delivered, kept for exactStencils() if that may be needed and it is small.
using Shares = std::optional<std::vector<double>>;

struct Conversion {
  std::unique_ptr<RegionMatrix> matrix;  ///< scale * A
  double scale;                          ///< A power of two that brings A into a float's range.
  std::vector<double> rowFactors;  ///< If there are any, A's rows were first multiplied by them.
  bool rounded = false;            ///< Whether its couplings may differ from A's on any rank.
  Shares shares;
  std::uint64_t checksum = 0;  ///< Of the values that convertForCycle() was given.
};

/// Splits the user's matrix into Psi [A] Psi^T + U. Half storage is used if it is allowed and the
/// stencils turn out symmetric; full precision, if the rows' sizes differ too much for floats.
/// Collective; throws InputError for an empty row or an entry that is not finite.
Conversion convert(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows,
                   const Placement& placement, Precision precision, bool allowHalfStorage);

/// The same, after stiffening Dirichlet rows whose columns were not eliminated. A symmetric matrix
/// has none.
Conversion convertForCycle(const Communicator& comm, const NodeMap& nodes,
                           const CompositeRows& rows, const Placement& placement,
                           Precision precision, bool allowHalfStorage);

/// The stencils of such a conversion again, in full precision. Collective.
StencilMatrix exactStencils(const CompositeRows& rows, const Placement& placement,
                            const Shares& shares, const RegionMatrix& rounded, double scale);

}  // namespace RegionMG::Details

#endif
