#ifndef REGIONMG_FINDSTRUCTURE_HPP
#define REGIONMG_FINDSTRUCTURE_HPP

#include "RegionMG_Finding.hpp"

namespace RegionMG::Details {

/// Finds the lattices of a matrix, if their boxes would pay. The text is a note for the summary.
/// Conversion keeps every entry that fits no box, so a wrong guess costs only time. Collective.
Finding findStructure(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows);

}  // namespace RegionMG::Details

#endif
