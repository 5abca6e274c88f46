#ifndef REGIONMG_ASSEMBLY_HPP
#define REGIONMG_ASSEMBLY_HPP

#include "RegionMG_RegionMatrix.hpp"

namespace RegionMG::Details {

/// Psi [A] Psi^T + U as one sparse matrix. Collective.
AssembledMatrix assemble(const RegionMatrix& A);

/// What the stencils couple between skeleton nodes, summed over all boxes: one row for each
/// unknown of this rank's box nodes, with the skeleton's ids as columns. Collective.
Rows assembleSeams(const RegionMatrix& A);

}  // namespace RegionMG::Details

#endif
