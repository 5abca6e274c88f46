#ifndef REGIONMG_EXODUSFILE_HPP
#define REGIONMG_EXODUSFILE_HPP

#include <string>

#include "RegionMG_Mesh.hpp"

namespace RegionMG::Details {

/// Reads one file as it stands, with all its nodes and without checking their indices or the
/// elements' shapes. Throws InputError, whose message leaves naming the file to the caller.
Mesh readExodusFile(const std::string& path);

}  // namespace RegionMG::Details

#endif
