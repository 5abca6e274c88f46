#ifndef REGIONMG_READLATTICES_HPP
#define REGIONMG_READLATTICES_HPP

#include "RegionMG_Finding.hpp"

namespace RegionMG::Details {

/// Finds lattices that are numbered with i fastest, from a sample of the rows, if they hold half of
/// the nodes. No node is listed twice. Collective.
Finding readLattices(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows);

}  // namespace RegionMG::Details

#endif
