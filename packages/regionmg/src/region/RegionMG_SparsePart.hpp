#ifndef REGIONMG_SPARSEPART_HPP
#define REGIONMG_SPARSEPART_HPP

#include "RegionMG_RowRouter.hpp"
#include "RegionMG_Skeleton.hpp"
#include "RegionMG_SparseMatrix.hpp"
#include "RegionMG_StencilFill.hpp"

namespace RegionMG::Details {

/// The finest level's skeleton and U, from the entries that no stencil holds and the unstructured
/// rows. Collective.
std::pair<Skeleton, SparseMatrix> convertSparsePart(const Communicator& comm,
                                                    const FillSource& source,
                                                    const RowRouter& router,
                                                    const std::vector<Leftover>& leftovers);

}  // namespace RegionMG::Details

#endif
