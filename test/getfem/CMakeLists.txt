# Matrices that another library has numbered and assembled must get their boxes. GetFEM runs in a
# program of its own, because Debian links it to a stand-in for MPI.
option(RegionMG_ENABLE_GETFEM_TESTS "Test on matrices from GetFEM (libgetfem-dev)" OFF)
if(NOT RegionMG_ENABLE_GETFEM_TESTS)
  return()
endif()

find_library(RegionMG_GETFEM_LIBRARY getfem REQUIRED)
add_executable(regionmg_getfem_assemble Assemble.cpp)
target_link_libraries(regionmg_getfem_assemble PRIVATE ${RegionMG_GETFEM_LIBRARY})

regionmg_mpi_launcher(launcher)
foreach(case box notched elasticity)
  set(name regionmg_getfem_${case})
  add_test(NAME ${name}_assemble COMMAND regionmg_getfem_assemble ${case} ${case}.mtx)
  set_tests_properties(${name}_assemble PROPERTIES FIXTURES_SETUP ${name})
  add_test(NAME ${name}
    COMMAND ${launcher} 2 $<TARGET_FILE:regionmg_program> --matrix=${case}.mtx --max-iterations=25)
  regionmg_set_mpi_environment(${name} 2)
  set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED ${name} PASS_REGULAR_EXPRESSION
    "100.0% of the rows in boxes.*Found a lattice of 15x15x15 nodes.*Converged after")
endforeach()
