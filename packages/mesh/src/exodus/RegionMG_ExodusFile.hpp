#ifndef REGIONMG_EXODUSFILE_HPP
#define REGIONMG_EXODUSFILE_HPP

#include <map>
#include <string>

#include "RegionMG_Mesh.hpp"

namespace RegionMG::Details {

/// What a file says of a block's elements, beyond their ElementType.
struct StoredType {
  std::string name;
  int dimension = 0;     ///< 0 for spheres, 1 for bars, 2 for plane elements and shells
  bool isShell = false;  ///< By name
};

/// A mesh as it is stored: with all its nodes, and with the file's own side numbers less one. An
/// element of fewer than two dimensions is a placeholder, which keeps the numbers of the others.
struct StoredMesh {
  Mesh mesh;
  std::map<long long, StoredType> typeOfBlock;  ///< By id, for the blocks that have elements

  const StoredType& typeOf(int block) const { return typeOfBlock.at(mesh.blocks[block].id); }
};

/// Reads one file, without checking its indices or its elements' shapes. Throws InputError, whose
/// message leaves naming the file to the caller.
StoredMesh readExodusFile(const std::string& path);

}  // namespace RegionMG::Details

#endif
