# These tests start the program as a user does, so they are not MPI programs themselves.
regionmg_add_executable(regionmg_program_test
  SOURCES BadInputTest.cpp RegionMG_Program.cpp HybridTest.cpp IterationsTest.cpp
    FilesTest.cpp FindingTest.cpp NumberingTest.cpp SolveTest.cpp XmlTest.cpp
  LIBRARIES regionmg_test_support GTest::gtest_main)
add_dependencies(regionmg_program_test regionmg_program)

regionmg_mpi_launcher(launcher)
list(JOIN launcher " " launcher)
set_property(SOURCE RegionMG_Program.cpp PROPERTY COMPILE_DEFINITIONS
  REGIONMG_PROGRAM="$<TARGET_FILE:regionmg_program>" REGIONMG_LAUNCHER="${launcher}")
set_property(SOURCE HybridTest.cpp XmlTest.cpp PROPERTY COMPILE_DEFINITIONS
  REGIONMG_EXAMPLES="${REPOSITORY_DIR}/example")

set(suites Program Regions RealMatrices BadInput Files Xml Hybrid Iterations Numberings
  Finding FindingInData)
if(${PACKAGE_NAME}_ENABLE_RegionMGMesh)
  target_sources(regionmg_program_test PRIVATE MeshTest.cpp RealMeshTest.cpp)
  target_link_libraries(regionmg_program_test PRIVATE regionmg_mesh)
  list(APPEND suites Meshes RealMeshes)
endif()
if(${PACKAGE_NAME}_ENABLE_RegionMGForest)
  target_sources(regionmg_program_test PRIVATE AdaptiveTest.cpp)
  list(APPEND suites Adaptive)
  if(${PACKAGE_NAME}_ENABLE_RegionMGMesh)
    list(APPEND suites AdaptiveMeshes)
  endif()
endif()
foreach(suite IN LISTS suites)
  add_test(NAME regionmg_program_${suite} COMMAND regionmg_program_test --gtest_filter=${suite}.*)
  regionmg_set_mpi_environment(regionmg_program_${suite} 2)
  set_tests_properties(regionmg_program_${suite} PROPERTIES
    SKIP_REGULAR_EXPRESSION "RegionMG_TEST_DATA_DIR is not set")
endforeach()
