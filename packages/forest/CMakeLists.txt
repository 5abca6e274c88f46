include(${CMAKE_CURRENT_LIST_DIR}/../../cmake/RegionMGPackage.cmake)

regionmg_package(RegionMGForest)
regionmg_package_postprocess()
