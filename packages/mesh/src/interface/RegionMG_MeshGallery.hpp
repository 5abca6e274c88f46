#ifndef REGIONMG_MESHGALLERY_HPP
#define REGIONMG_MESHGALLERY_HPP

#include <Teuchos_Comm.hpp>
#include <array>

#include "RegionMG_Mesh.hpp"

namespace RegionMG {

/// The unit cube with the given node counts, or the unit square if the last is 1, cut evenly into
/// blocks that are numbered with i fastest. The face x = 0 is the node set "left". Collective;
/// throws InputError.
Mesh makeBrick(const std::array<int, 3>& nodes, const std::array<int, 3>& blocks,
               const Teuchos::Comm<int>& comm);

/// A cylinder of five blocks of size³ nodes that fills the hole of a square plate. The plate is the
/// sixth block, and is declared unstructured. Collective; throws InputError.
Mesh makePlateWithHole(int size, const Teuchos::Comm<int>& comm);

/// A helical gear: hexahedra in the hub, the rim and the teeth, and wedges in the web between hub
/// and rim. It has the node set "bore" and the side set "tips".
Mesh makeSampleMesh();

}  // namespace RegionMG

#endif
