#ifndef REGIONMG_GRIDDIMENSIONS_HPP
#define REGIONMG_GRIDDIMENSIONS_HPP

#include "RegionMG_OrderedLattice.hpp"

namespace RegionMG::Details {

/// Nothing if the ids are not evenly spaced. Collective.
std::optional<IdRule> findIdRule(const Communicator& comm, const NodeMap& nodes);

/// This rank's pieces of lattices that every rank knows, with their numbers as regions. Pieces
/// follow the rows where those lie in thick boxes or slabs, and cut a lattice evenly otherwise.
/// Collective.
std::vector<Piece> cutLattices(const Communicator& comm, const NodeMap& nodes, const IdRule& rule,
                               const std::vector<OrderedLattice>& lattices);

/// This rank's piece, if any, of a matrix that is one lattice numbered with i fastest.
/// Collective; throws InputError if the dimensions do not match the rows.
std::vector<Piece> cutLattice(const Communicator& comm, const NodeMap& nodes,
                              const std::vector<int>& dimensions);

}  // namespace RegionMG::Details

#endif
