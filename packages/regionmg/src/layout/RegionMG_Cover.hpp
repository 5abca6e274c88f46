#ifndef REGIONMG_COVER_HPP
#define REGIONMG_COVER_HPP

#include "RegionMG_LatticeNodes.hpp"

namespace RegionMG::Details {

/// Gives each rank an equal share of the lattices, near the nodes that it lists, and covers that
/// share with pieces that have few holes. Of nodes at the same indices, one is kept. Collective.
std::vector<Piece> coverLattices(const Communicator& comm, std::vector<LatticeNode> nodes,
                                 const std::vector<LatticeOutline>& lattices);

/// Puts this rank's nodes that are coupled to no other into the holes of its pieces. Returns those
/// that are left.
std::vector<long long> fillHoles(std::vector<long long> isolated, std::vector<Piece>& pieces);

/// A piece with holes at its end, as near to a square or cube as so many nodes allow.
Piece pieceOf(std::vector<long long> isolated, int region, int dimensions);

}  // namespace RegionMG::Details

#endif
