#ifndef REGIONMG_GROWLATTICES_HPP
#define REGIONMG_GROWLATTICES_HPP

#include "RegionMG_Finding.hpp"

namespace RegionMG::Details {

/// Finds lattices from the graph alone, in any numbering and distribution of the rows. Collective.
Finding growLattices(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows);

}  // namespace RegionMG::Details

#endif
