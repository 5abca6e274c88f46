# The release is set in the header that users see.
set(regionmg_version_header
  ${CMAKE_CURRENT_LIST_DIR}/packages/regionmg/src/support/RegionMG_Version.hpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${regionmg_version_header})
file(STRINGS ${regionmg_version_header} regionmg_release REGEX "^#define REGIONMG_VERSION_.* [0-9]+$")
list(TRANSFORM regionmg_release REPLACE ".* " "")
list(JOIN regionmg_release . RegionMG_VERSION)
set(RegionMG_VERSION_STRING "${RegionMG_VERSION}")

# TriBITS wants two digits for each number.
list(TRANSFORM regionmg_release REPLACE "^(.)$" "0\\1")
list(GET regionmg_release 0 RegionMG_MAJOR_VERSION)
list(JOIN regionmg_release "" RegionMG_MAJOR_MINOR_VERSION)

# Before release 1, each minor release may change the binary interface.
string(REGEX MATCH "^(0[.])?[0-9]+" RegionMG_SOVERSION ${RegionMG_VERSION})
