#ifndef REGIONMG_SIDENUMBERING_HPP
#define REGIONMG_SIDENUMBERING_HPP

#include "RegionMG_ExodusFile.hpp"

namespace RegionMG::Details {

/// Renumbers the sides of a mesh of triangles, quadrilaterals or shells so that they count edges.
///
/// Exodus gives a shell, and any triangle stored with three coordinates, its two faces as sides 1
/// and 2 and its edges from 3 on. Many converters number such a triangle's edges 1 to 3 all the
/// same. One numbering holds for a whole file, and the side sets show which. Faces are left out,
/// with a notice. Throws InputError, naming the sets, if they disagree or fit both numberings.
void numberSidesAsEdges(StoredMesh& stored);

}  // namespace RegionMG::Details

#endif
