#ifndef REGIONMG_PIECES_HPP
#define REGIONMG_PIECES_HPP

#include "RegionMG_Composite.hpp"

namespace RegionMG::Details {

/// The piece on another span, with holes where it had no nodes.
Piece resized(const Piece& piece, const Span& span);

/// Throws InputError on all ranks if a piece's corners and node list do not fit together.
void checkPieces(const Communicator& comm, const Layout& layout);

/// Where pieces of a region overlap by more than an end layer, one keeps those nodes. Collective.
void trimPieces(const Communicator& comm, const NodeMap& nodes, std::vector<Piece>& pieces);

/// Makes the pieces of each region meet in shared seams, one layer thick: overlaps are trimmed,
/// and a piece that abuts others on an upper side takes a layer from them. Collective.
void joinPieces(const Communicator& comm, const NodeMap& nodes, std::vector<Piece>& pieces);

}  // namespace RegionMG::Details

#endif
