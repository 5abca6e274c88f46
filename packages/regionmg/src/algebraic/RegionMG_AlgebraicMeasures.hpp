#ifndef REGIONMG_ALGEBRAICMEASURES_HPP
#define REGIONMG_ALGEBRAICMEASURES_HPP

#include "RegionMG_AlgebraicPolicy.hpp"
#include "RegionMG_NodeMatrix.hpp"

namespace RegionMG::Details {

/// What the free rows themselves tell "auto", partly from a sample. Collective.
AlgebraicMeasures measureFreeRows(const NodeMatrix& A);

}  // namespace RegionMG::Details

#endif
