#ifndef REGIONMG_FINDUNKNOWNS_HPP
#define REGIONMG_FINDUNKNOWNS_HPP

#include "RegionMG_Composite.hpp"
#include "RegionMG_Unknowns.hpp"

namespace RegionMG::Details {

/// Completes what is given, in which 0 equations and Ordering::Auto are open, from a sample of the
/// rows. `ids` has one node for each row. Rows form a node if they are coupled to the same nodes,
/// and if their values are not just those of one scalar field. Collective.
Unknowns findUnknowns(const Communicator& comm, const NodeMap& ids, const CompositeRows& rows,
                      Unknowns given);

}  // namespace RegionMG::Details

#endif
