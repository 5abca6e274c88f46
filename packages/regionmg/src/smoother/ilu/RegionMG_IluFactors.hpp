#ifndef REGIONMG_ILUFACTORS_HPP
#define REGIONMG_ILUFACTORS_HPP

#include "RegionMG_StencilIlu.hpp"

namespace RegionMG::Details {

/// L and U of the tasks' boxes as couplings, with D^-1 in the centres. All are zero at fixed sites.
StencilMatrix factorIncompletely(const StencilMatrix& A, const IluOptions& options,
                                 const std::vector<char>& active, const std::vector<Site>& fixed);

}  // namespace RegionMG::Details

#endif
