# The package that find_package(RegionMG) finds.
include(CMakePackageConfigHelpers)

get_property(RegionMG_IMPORTS GLOBAL PROPERTY REGIONMG_EXPORTED_LINKS)
list(FILTER RegionMG_IMPORTS INCLUDE REGEX "^RegionMGDeps::")
list(TRANSFORM RegionMG_IMPORTS REPLACE "^RegionMGDeps::" "")
list(REMOVE_DUPLICATES RegionMG_IMPORTS)

# Where this build found MPI and the libraries that ship no CMake package, as VARIABLE=path.
set(RegionMG_FOUND_PATHS)
if(NOT MPI_CXX_COMPILER STREQUAL CMAKE_CXX_COMPILER)
  list(APPEND RegionMG_FOUND_PATHS "MPI_CXX_COMPILER=${MPI_CXX_COMPILER}")
endif()
get_cmake_property(cached CACHE_VARIABLES)
list(FILTER cached INCLUDE REGEX "^(Exodus|P4est)_(.*INCLUDE_DIR|.+_LIBRARY)$")
foreach(variable IN LISTS cached)
  list(APPEND RegionMG_FOUND_PATHS "${variable}=${${variable}}")
endforeach()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/RegionMG)
configure_file(${CMAKE_CURRENT_LIST_DIR}/RegionMGConfig.cmake.in RegionMGConfig.cmake @ONLY)
write_basic_package_version_file(RegionMGConfigVersion.cmake COMPATIBILITY SameMinorVersion)

install(EXPORT RegionMGTargets NAMESPACE RegionMG:: DESTINATION ${package_folder})
install(FILES
  ${PROJECT_BINARY_DIR}/RegionMGConfig.cmake
  ${PROJECT_BINARY_DIR}/RegionMGConfigVersion.cmake
  ${CMAKE_CURRENT_LIST_DIR}/RegionMGImports.cmake
  DESTINATION ${package_folder})
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
