# GoogleTest executables that run under MPI.
include_guard(GLOBAL)

set(RegionMG_TEST_DATA_DIR "" CACHE PATH
  "Folder with matrices/ and meshes/ made elsewhere; tests that need it are skipped when unset")
set(RegionMG_TEST_THREADS 2 CACHE STRING "Threads of each rank in the tests, if Kokkos has OpenMP")

macro(regionmg_add_test_directories)
  if(${PACKAGE_NAME}_ENABLE_TESTS)
    find_package(GTest REQUIRED)
    _regionmg_define_test_libraries()
    foreach(test_directory ${ARGN})
      get_filename_component(test_directory_name ${test_directory} NAME)
      add_subdirectory(${test_directory} ${test_directory_name})
    endforeach()
  endif()
endmacro()

# A Trilinos may install an old gtest/gtest.h, which would hide that of the library that we link.
function(_regionmg_prefer_found_gtest target)
  get_target_property(folders GTest::gtest INTERFACE_INCLUDE_DIRECTORIES)
  find_path(RegionMG_GTEST_HEADERS gtest-message.h HINTS ${folders} PATH_SUFFIXES gtest REQUIRED)
  set(links ${PROJECT_BINARY_DIR}/gtest_headers)
  file(MAKE_DIRECTORY ${links})
  file(CREATE_LINK ${RegionMG_GTEST_HEADERS} ${links}/gtest SYMBOLIC)
  target_include_directories(${target} PUBLIC ${links})
endfunction()

function(_regionmg_define_test_libraries)
  if(TARGET regionmg_test_main)
    return()
  endif()
  get_filename_component(support ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../test/support ABSOLUTE)

  add_library(regionmg_test_support STATIC ${support}/RegionMG_TestData.cpp)
  target_include_directories(regionmg_test_support PUBLIC ${support})
  target_compile_definitions(regionmg_test_support PRIVATE
    REGIONMG_TEST_DATA_DIR="${RegionMG_TEST_DATA_DIR}")
  target_compile_features(regionmg_test_support PUBLIC cxx_std_17)
  target_link_libraries(regionmg_test_support PUBLIC GTest::gtest)
  regionmg_set_flags(regionmg_test_support)
  if(RegionMG_STANDALONE AND Gtest IN_LIST Trilinos_PACKAGE_LIST)
    _regionmg_prefer_found_gtest(regionmg_test_support)
  endif()

  add_library(regionmg_test_main STATIC ${support}/RegionMG_TestMain.cpp)
  target_link_libraries(regionmg_test_main PUBLIC regionmg_test_support)
  if(RegionMG_STANDALONE)
    target_link_libraries(regionmg_test_main PUBLIC RegionMGDeps::Tpetra)
  else()
    target_link_libraries(regionmg_test_main PUBLIC regionmg)
  endif()
  regionmg_set_flags(regionmg_test_main)
  # From Trilinos 14 on, TriBITS exports every library of a package that lacks this mark.
  set_target_properties(regionmg_test_support regionmg_test_main PROPERTIES TRIBITS_TESTONLY_LIB ON)
endfunction()

# Sets <out> to the command that starts a program on some ranks, up to the count itself.
function(regionmg_mpi_launcher out)
  if(RegionMG_STANDALONE)
    set(${out} ${MPIEXEC_EXECUTABLE} ${MPIEXEC_PREFLAGS} ${MPIEXEC_NUMPROC_FLAG} PARENT_SCOPE)
  else()
    set(${out} ${MPI_EXEC} ${MPI_EXEC_PRE_NUMPROCS_FLAGS} ${MPI_EXEC_NUMPROCS_FLAG} PARENT_SCOPE)
  endif()
endfunction()

# Lets Open MPI run a test as root and on more ranks than cores, without idle ranks or
# threads spinning.
function(regionmg_set_mpi_environment test ranks)
  set(environment
    OMPI_ALLOW_RUN_AS_ROOT=1
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    OMPI_MCA_hwloc_base_binding_policy=none
    OMPI_MCA_odls_base_sigkill_timeout=0
    OMPI_MCA_mpi_yield_when_idle=1)
  set(cores ${ranks})
  if(Kokkos_ENABLE_OPENMP OR OPENMP IN_LIST Kokkos_DEVICES)
    math(EXPR cores "${ranks} * ${RegionMG_TEST_THREADS}")
    # Kokkos would warn of more threads than cores, where tests expect a silent standard error.
    list(APPEND environment KOKKOS_DISABLE_WARNINGS=1
      OMP_NUM_THREADS=${RegionMG_TEST_THREADS} OMP_PROC_BIND=false OMP_WAIT_POLICY=passive)
  endif()
  set(seconds 900)
  if(RegionMG_SANITIZE)
    # MPI keeps memory until the process ends, in plug-ins that no suppression can name. The test
    # that counts allocations replaces some forms of new and delete, which looks like a mismatch.
    list(APPEND environment
      ASAN_OPTIONS=detect_leaks=0:alloc_dealloc_mismatch=0 UBSAN_OPTIONS=print_stacktrace=1)
    set(seconds 7200)
  endif()
  set_tests_properties(${test} PROPERTIES
    ENVIRONMENT "${environment}" PROCESSORS ${cores} TIMEOUT ${seconds} LABELS ${PACKAGE_NAME})
endfunction()

# Registers the tests <target>_np<N>, one for each rank count.
function(regionmg_run_on_ranks target)
  regionmg_mpi_launcher(launcher)
  foreach(ranks IN LISTS ARGN)
    add_test(NAME ${target}_np${ranks} COMMAND ${launcher} ${ranks} $<TARGET_FILE:${target}>)
    regionmg_set_mpi_environment(${target}_np${ranks} ${ranks})
  endforeach()
endfunction()

# regionmg_add_test(<target> SOURCES <file>... LIBRARIES <target>... [RANKS <count>...])
#
# A GoogleTest executable with the shared MPI main, run on each rank count (by default 1).
function(regionmg_add_test target)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "SOURCES;LIBRARIES;RANKS")
  if(NOT ARG_RANKS)
    set(ARG_RANKS 1)
  endif()
  regionmg_add_executable(${target} SOURCES ${ARG_SOURCES}
    LIBRARIES ${ARG_LIBRARIES} regionmg_test_main)
  regionmg_run_on_ranks(${target} ${ARG_RANKS})
endfunction()
