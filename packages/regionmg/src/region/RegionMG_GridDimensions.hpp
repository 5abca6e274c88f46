#ifndef REGIONMG_GRIDDIMENSIONS_HPP
#define REGIONMG_GRIDDIMENSIONS_HPP

#include "RegionMG_Composite.hpp"

namespace RegionMG::Details {

/// This rank's piece, if any, of a matrix that is one lattice numbered with i fastest. Pieces
/// follow the rows where those lie in thick boxes or slabs, and cut the lattice evenly otherwise.
/// Collective; throws InputError if the dimensions do not match the rows.
std::vector<Piece> cutLattice(const Communicator& comm, const NodeMap& nodes,
                              const std::vector<int>& dimensions);

}  // namespace RegionMG::Details

#endif
