#include "RegionMG_Fuzz.hpp"
#include "RegionMG_NetcdfCheck.hpp"

void RegionMG::Fuzz::read(const std::string& bytes) {
  // The HDF5 library checks its own files.
  if (bytes.rfind("\x89HDF", 0) != 0) Details::requireCompleteNetcdf(saved(bytes));
}
