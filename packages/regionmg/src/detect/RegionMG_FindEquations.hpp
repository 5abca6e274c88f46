#ifndef REGIONMG_FINDEQUATIONS_HPP
#define REGIONMG_FINDEQUATIONS_HPP

#include "RegionMG_Composite.hpp"

namespace RegionMG::Details {

/// The likely number of unknowns per node, from a sample of the rows, for a map of one unknown per
/// node. It is 1 unless the entries form dense blocks, or only larger nodes make the rows stencils
/// on a lattice. Collective.
int findEquations(const Communicator& comm, const NodeMap& unknowns, const CompositeRows& rows);

}  // namespace RegionMG::Details

#endif
