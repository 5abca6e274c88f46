#ifndef REGIONMG_PLANEMESH_HPP
#define REGIONMG_PLANEMESH_HPP

#include "RegionMG_ExodusFile.hpp"

namespace RegionMG::Details {

/// Turns a mesh of triangles, quadrilaterals or shells into one of two dimensions, with elements
/// that run anticlockwise and sides that are their edges. Its indices are in range, and it has no
/// unused node. Throws InputError for a curved surface, or if the sides are ambiguous.
void makePlane(StoredMesh& stored);

}  // namespace RegionMG::Details

#endif
