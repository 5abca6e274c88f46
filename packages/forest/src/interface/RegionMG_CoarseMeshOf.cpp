#include <string>

#include "RegionMG_CoarseMesh.hpp"
#include "RegionMG_Error.hpp"
#include "RegionMG_Mesh.hpp"

namespace RegionMG {

CoarseMesh coarseMeshOf(const Mesh& mesh) {
  // Exodus goes round each layer of corners, and round the sides from the low y on.
  constexpr std::array<int, 8> exodusCorner = {0, 1, 3, 2, 4, 5, 7, 6};
  constexpr std::array<int, 6> ourSide = {2, 1, 3, 0, 4, 5};
  validateMesh(mesh);
  CoarseMesh coarse;
  coarse.dimension = mesh.dimension;
  coarse.points = mesh.points;
  for (const Element& element : mesh.elements) {
    if (element.type != ElementType::Quad4 && element.type != ElementType::Hex8)
      throw InputError("a forest needs quadrilaterals or hexahedra, but block " +
                       std::to_string(mesh.blocks[element.block].id) + " has other elements");
    std::array<int, 8>& cell = coarse.cells.emplace_back();
    for (int corner = 0; corner < 1 << mesh.dimension; ++corner)
      cell[corner] = element.corners[exodusCorner[corner]];
  }
  coarse.sideIds.resize(coarse.cells.size());
  for (const SideSet& set : mesh.sideSets)
    for (const Side& side : set.sides)
      coarse.sideIds[side.element][ourSide[side.side]] = static_cast<int>(set.id);
  return coarse;
}

}  // namespace RegionMG
