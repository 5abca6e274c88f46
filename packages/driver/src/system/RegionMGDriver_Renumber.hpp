#ifndef REGIONMGDRIVER_RENUMBER_HPP
#define REGIONMGDRIVER_RENUMBER_HPP

#include "RegionMGDriver_Numbering.hpp"
#include "RegionMGDriver_System.hpp"

namespace RegionMG::Driver {

/// Renumbers the rows and deals them to the ranks in equal runs: of whole nodes, or for Component
/// of rows. The right-hand side, the layout and the coordinates follow, and writeSolution takes a
/// solution in the new order. Every rank holds the whole permutation. Collective; throws
/// InputError.
void renumber(System& system, Numbering numbering, const RCP<const Comm>& comm);

/// Forgets where the system has lattices, but not what its unknowns and coordinates are.
void forgetStructure(System& system);

/// Forgets all that the library could be told beside the matrix.
void makeBare(System& system);

}  // namespace RegionMG::Driver

#endif
