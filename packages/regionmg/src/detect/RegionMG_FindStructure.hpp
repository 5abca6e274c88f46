#ifndef REGIONMG_FINDSTRUCTURE_HPP
#define REGIONMG_FINDSTRUCTURE_HPP

#include "RegionMG_Composite.hpp"

namespace RegionMG::Details {

struct FoundStructure {
  std::vector<Piece> pieces;  ///< This rank's.
  std::string note;           ///< For the summary; the same on every rank.
};

/// Finds lattices in the matrix graph, from a sample of its rows. No node is listed twice, and
/// conversion keeps every entry that fits no box, so a wrong guess costs only time. Collective.
FoundStructure findStructure(const Communicator& comm, const NodeMap& nodes,
                             const CompositeRows& rows);

/// Whether findStructure would find any, which takes half of the nodes to be in them. Collective.
bool holdsLattices(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows);

}  // namespace RegionMG::Details

#endif
