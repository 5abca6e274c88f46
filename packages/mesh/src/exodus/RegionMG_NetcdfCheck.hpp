#ifndef REGIONMG_NETCDFCHECK_HPP
#define REGIONMG_NETCDFCHECK_HPP

#include <string>

namespace RegionMG::Details {

/// Throws InputError unless the path is a netCDF file as long as its header promises. The netCDF
/// library does not check this for its classic formats: it returns zeros past the end.
void requireCompleteNetcdf(const std::string& path);

}  // namespace RegionMG::Details

#endif
