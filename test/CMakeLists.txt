add_subdirectory(program)
add_subdirectory(muelu)
add_subdirectory(benchmark)
add_subdirectory(scaling)
add_subdirectory(layout)
add_subdirectory(getfem)

if(RegionMG_STANDALONE)
  regionmg_mpi_launcher(launcher)
  add_test(NAME regionmg_installed_consumer
    COMMAND ${CMAKE_COMMAND}
      -DBUILD_TREE=${PROJECT_BINARY_DIR}
      -DSCRATCH=${CMAKE_CURRENT_BINARY_DIR}/consumer
      "-DGENERATOR=${CMAKE_GENERATOR}"
      -DWITH_MESH=${${PACKAGE_NAME}_ENABLE_RegionMGMesh}
      -DCOMPILER=${CMAKE_CXX_COMPILER}
      -DCOMPILER_LAUNCHER=$<$<BOOL:${RegionMG_CCACHE}>:${RegionMG_CCACHE}>
      "-DLAUNCHER=${launcher}"
      -P ${CMAKE_CURRENT_SOURCE_DIR}/consumer/InstallAndRun.cmake)
  regionmg_set_mpi_environment(regionmg_installed_consumer 1)

  # It stops before compiling, which would be a second build of the library.
  add_test(NAME regionmg_configures_under_fetchcontent
    COMMAND ${CMAKE_COMMAND} -G ${CMAKE_GENERATOR}
      -S ${CMAKE_CURRENT_SOURCE_DIR}/consumer -B ${CMAKE_CURRENT_BINARY_DIR}/fetching_consumer
      -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER} -DTrilinos_DIR=${Trilinos_DIR}
      -DFROM_GIT=${PROJECT_SOURCE_DIR} -DFETCHCONTENT_SOURCE_DIR_REGIONMG=${PROJECT_SOURCE_DIR})
endif()
