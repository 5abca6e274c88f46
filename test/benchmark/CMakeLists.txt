option(RegionMG_ENABLE_BENCHMARK "Build the benchmark, if hypre and MueLu are there" ON)
if(NOT RegionMG_ENABLE_BENCHMARK OR NOT RegionMG_STANDALONE)
  return()
endif()
if(NOT ${PACKAGE_NAME}_ENABLE_HYPRE OR NOT ${PACKAGE_NAME}_ENABLE_MueLu)
  message(NOTICE "Leaving out the benchmark: it needs hypre and MueLu")
  return()
endif()

regionmg_add_executable(regionmg_benchmark
  SOURCES
    RegionMGBenchmark_Bandwidth.cpp
    RegionMGBenchmark_BoomerAmg.cpp
    RegionMGBenchmark_Builds.cpp
    RegionMGBenchmark_Chart.cpp
    RegionMGBenchmark_Contender.cpp
    RegionMGBenchmark_HypreStruct.cpp
    RegionMGBenchmark_IterationsTable.cpp
    RegionMGBenchmark_Kernels.cpp
    RegionMGBenchmark_Main.cpp
    RegionMGBenchmark_MueLu.cpp
    RegionMGBenchmark_NodeLattice.cpp
    RegionMGBenchmark_Race.cpp
    RegionMGBenchmark_RegionMG.cpp
    RegionMGBenchmark_Results.cpp
    RegionMGBenchmark_Settings.cpp
    RegionMGBenchmark_Ssamg.cpp
    RegionMGBenchmark_SStructSystem.cpp
    RegionMGBenchmark_Standing.cpp
    RegionMGBenchmark_Stopwatch.cpp
    RegionMGBenchmark_Suite.cpp
    RegionMGBenchmark_SysPfmg.cpp
    RegionMGBenchmark_Table.cpp
  LIBRARIES regionmg_driver RegionMGDeps::HYPRE RegionMGDeps::MueLu)
set_target_properties(regionmg_benchmark PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set_source_files_properties(RegionMGBenchmark_Stopwatch.cpp PROPERTIES
  INCLUDE_DIRECTORIES ${CMAKE_CURRENT_SOURCE_DIR}/../support)
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
set(our_flags "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}}")
string(APPEND our_flags " $<JOIN:$<TARGET_PROPERTY:regionmg,COMPILE_OPTIONS>, >")
set_property(SOURCE RegionMGBenchmark_Builds.cpp PROPERTY COMPILE_DEFINITIONS
  REGIONMG_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
  REGIONMG_FLAGS="${our_flags}"
  REGIONMG_TRILINOS="${Trilinos_VERSION}"
  REGIONMG_TRILINOS_FLAGS="${Trilinos_CXX_COMPILER_FLAGS}")

# Every solver must reach the true residual, which shows that each was given the same system.
regionmg_mpi_launcher(launcher)
add_test(NAME regionmg_benchmark_solvers_agree
  COMMAND ${launcher} 4 $<TARGET_FILE:regionmg_benchmark>
    --problems=smooth,vortex --size=21x18x19 --runs=0 --require-convergence --no-kernels)
regionmg_set_mpi_environment(regionmg_benchmark_solvers_agree 4)

add_test(NAME regionmg_benchmark_solvers_agree_on_blocks_and_parts
  COMMAND ${launcher} 2 $<TARGET_FILE:regionmg_benchmark>
    --problems=skew,three-temperature,cubes-c,three-point,samr --size=10 --runs=0
    --require-convergence --no-kernels)
regionmg_set_mpi_environment(regionmg_benchmark_solvers_agree_on_blocks_and_parts 2)

add_test(NAME regionmg_benchmark_solvers_agree_on_bare_matrices
  COMMAND ${launcher} 3 $<TARGET_FILE:regionmg_benchmark> --size=12 --runs=1 --require-convergence
    --rows=bare-smooth-random,bare-trilinear,bare-graded,bare-porous,bare-vortex,none-projection)
regionmg_set_mpi_environment(regionmg_benchmark_solvers_agree_on_bare_matrices 3)

add_test(NAME regionmg_benchmark_shows_a_peer_that_is_cut_off
  COMMAND regionmg_benchmark --problems=jumps --size=16 --solvers=pfmg-skip --max-iterations=2)
regionmg_set_mpi_environment(regionmg_benchmark_shows_a_peer_that_is_cut_off 1)
set_tests_properties(regionmg_benchmark_shows_a_peer_that_is_cut_off PROPERTIES
  PASS_REGULAR_EXPRESSION "pfmg-skip +2 [^\n]* fails")

add_test(NAME regionmg_benchmark_writes_its_table_and_chart
  COMMAND ${CMAKE_COMMAND} -DBENCHMARK=$<TARGET_FILE:regionmg_benchmark>
    -P ${CMAKE_CURRENT_SOURCE_DIR}/CheckOutputs.cmake)
regionmg_set_mpi_environment(regionmg_benchmark_writes_its_table_and_chart 1)

add_test(NAME regionmg_benchmark_tabulates_iterations
  COMMAND regionmg_benchmark --iterations-table --problems=aniso --size=16)
regionmg_set_mpi_environment(regionmg_benchmark_tabulates_iterations 1)
set_tests_properties(regionmg_benchmark_tabulates_iterations PROPERTIES
  PASS_REGULAR_EXPRESSION "aniso 16x16x16 [|] [0-9]+ [|] [0-9]+ [|] [0-9]+ [|] [0-9]+ [|]\n")

if(${PACKAGE_NAME}_ENABLE_RegionMGMesh)
  add_test(NAME regionmg_benchmark_solvers_agree_on_elasticity
    COMMAND ${launcher} 3 $<TARGET_FILE:regionmg_benchmark>
      --problems=elasticity --rows=bare-elasticity --size=12x10x11
      --runs=0 --require-convergence --no-kernels)
  regionmg_set_mpi_environment(regionmg_benchmark_solvers_agree_on_elasticity 3)

  # A solver that declines a problem is left out of the table, which the test above would not notice.
  add_test(NAME regionmg_benchmark_syspfmg_takes_elasticity
    COMMAND ${launcher} 2 $<TARGET_FILE:regionmg_benchmark>
      --problems=elasticity --size=9 --runs=0 --solvers=syspfmg)
  regionmg_set_mpi_environment(regionmg_benchmark_syspfmg_takes_elasticity 2)
  set_tests_properties(regionmg_benchmark_syspfmg_takes_elasticity PROPERTIES
    PASS_REGULAR_EXPRESSION "syspfmg" FAIL_REGULAR_EXPRESSION "fails")
endif()

if(${PACKAGE_NAME}_ENABLE_RegionMGForest)
  add_test(NAME regionmg_benchmark_matrix_free_solves_the_assembled_system
    COMMAND ${launcher} 2 $<TARGET_FILE:regionmg_benchmark>
      --problems=fichera --size=3 --runs=0 --solvers=regionmg-forest,muelu --no-kernels)
  regionmg_set_mpi_environment(regionmg_benchmark_matrix_free_solves_the_assembled_system 2)
  set_tests_properties(regionmg_benchmark_matrix_free_solves_the_assembled_system PROPERTIES
    PASS_REGULAR_EXPRESSION "regionmg-forest" FAIL_REGULAR_EXPRESSION "fails")
endif()
