#ifndef REGIONMG_LATTICEJOIN_HPP
#define REGIONMG_LATTICEJOIN_HPP

#include "RegionMG_RowProbe.hpp"

namespace RegionMG::Details {

/// Puts lattices whose faces meet node for node into one region, with common indices. Each piece
/// comes with the number of its lattice as its region. Returns the number of regions. Collective.
long long joinLattices(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows,
                       const RowProbe& probe, const std::vector<OrderedLattice>& lattices,
                       std::vector<Piece>& pieces);

}  // namespace RegionMG::Details

#endif
