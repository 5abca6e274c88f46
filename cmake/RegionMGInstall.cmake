# The package that find_package(RegionMG) finds.
include(CMakePackageConfigHelpers)

get_property(RegionMG_IMPORTS GLOBAL PROPERTY REGIONMG_EXPORTED_LINKS)
list(FILTER RegionMG_IMPORTS INCLUDE REGEX "^RegionMGDeps::")
list(TRANSFORM RegionMG_IMPORTS REPLACE "^RegionMGDeps::" "")
list(REMOVE_DUPLICATES RegionMG_IMPORTS)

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
