include(${CMAKE_CURRENT_LIST_DIR}/../../cmake/RegionMGPackage.cmake)

regionmg_package(RegionMGDriver)
add_subdirectory(src)
regionmg_add_test_directories(test)

# TriBITS enters packages only, so this one brings in the repository's own folders.
get_filename_component(REPOSITORY_DIR ${CMAKE_CURRENT_LIST_DIR}/../.. ABSOLUTE)
if(${PACKAGE_NAME}_ENABLE_TESTS)
  add_subdirectory(${REPOSITORY_DIR}/test repository_test)
endif()
if(${PACKAGE_NAME}_ENABLE_EXAMPLES)
  add_subdirectory(${REPOSITORY_DIR}/example example)
endif()

regionmg_package_postprocess()
