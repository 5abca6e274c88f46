#ifndef REGIONMG_MESHCHECKS_HPP
#define REGIONMG_MESHCHECKS_HPP

#include <string>

#include "RegionMG_Mesh.hpp"

namespace RegionMG::Details {

/// The part of validateMesh that holds for a mesh as it is stored, too: every index of a block, a
/// node or an element is in range, and every coordinate is finite. Throws InputError.
void validateIndices(const Mesh& mesh);

// The words by which messages name the parts of a mesh, such as: block 3 "steel".
std::string labelOf(const ElementBlock& block);
std::string labelOf(const SideSet& set);

/// The end of a message about an index, which counts from zero, that is not below `count`.
std::string outOfRange(const std::string& what, int index, std::size_t count);

}  // namespace RegionMG::Details

#endif
