include(${CMAKE_CURRENT_LIST_DIR}/../../cmake/RegionMGPackage.cmake)

regionmg_package(RegionMGForest)
add_subdirectory(src)
regionmg_add_test_directories(test)
regionmg_package_postprocess()
