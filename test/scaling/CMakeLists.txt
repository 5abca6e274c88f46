if(NOT RegionMG_STANDALONE)
  return()
endif()

add_library(regionmg_footprint STATIC RegionMGScaling_Footprint.cpp RegionMGScaling_Traffic.cpp)
target_include_directories(regionmg_footprint PRIVATE ../support)
target_link_libraries(regionmg_footprint PUBLIC regionmg_driver)
regionmg_set_flags(regionmg_footprint)

regionmg_add_executable(regionmg_scaling
  SOURCES RegionMGScaling_Main.cpp
  LIBRARIES regionmg_footprint)
set_target_properties(regionmg_scaling PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

regionmg_add_test(regionmg_scaling_test SOURCES ScalingTest.cpp LIBRARIES regionmg_footprint RANKS 8)

add_test(NAME regionmg_scaling_prints_a_row COMMAND regionmg_scaling --size=10 --heading)
regionmg_set_mpi_environment(regionmg_scaling_prints_a_row 1)
set_tests_properties(regionmg_scaling_prints_a_row PROPERTIES
  PASS_REGULAR_EXPRESSION "laplace 10x10x10 [|] 1 [|] [2-9] [|] [1-9][0-9]? [|] 0 [|]")
