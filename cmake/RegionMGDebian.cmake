# What cpack needs to make a Debian package of all that is installed.
set(RegionMG_PACKAGE_MAINTAINER "The RegionMG project" CACHE STRING "The Debian package's maintainer")
mark_as_advanced(RegionMG_PACKAGE_MAINTAINER)

# dpkg-shlibdeps finds what the program loads. These are what a program that links us needs.
set(debian_name_of_MPI libopenmpi-dev openmpi-bin)
set(debian_name_of_Tpetra trilinos-all-dev libptscotch-dev)
set(debian_name_of_Exodus libexodusii-dev libnetcdf-dev)
set(debian_name_of_P4est libp4est-dev)
set(depends)
foreach(name IN LISTS RegionMG_IMPORTS)
  list(APPEND depends ${debian_name_of_${name}})
endforeach()
list(JOIN depends ", " CPACK_DEBIAN_PACKAGE_DEPENDS)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME regionmg)
set(CPACK_PACKAGE_CONTACT "${RegionMG_PACKAGE_MAINTAINER}")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Multigrid for meshes with structured regions, for Trilinos")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "The libraries, their headers and CMake package, and the program regionmg.")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_STRIP_FILES ON)
include(CPack)
