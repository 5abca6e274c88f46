# An initial cache (cmake -C) for the smallest OpenMP Trilinos that holds RegionMG and its tests.
# The repository is the folder regionmg/ of Trilinos's source tree.
macro(preset name value)
  set(${name} "${value}" CACHE STRING "")
endmacro()

preset(Trilinos_EXTRA_REPOSITORIES regionmg)
foreach(package RegionMG RegionMGMesh RegionMGForest RegionMGDriver)
  preset(Trilinos_ENABLE_${package} ON)
  preset(${package}_ENABLE_TESTS ON)
  preset(${package}_ENABLE_EXAMPLES ON)
endforeach()
preset(Trilinos_ENABLE_ALL_OPTIONAL_PACKAGES OFF)

preset(TPL_ENABLE_MPI ON)
preset(Trilinos_ENABLE_OpenMP ON)
preset(Tpetra_INST_SERIAL OFF)
preset(Trilinos_ENABLE_Fortran OFF)
preset(Trilinos_ENABLE_EXPLICIT_INSTANTIATION ON)
preset(BUILD_SHARED_LIBS ON)
preset(CMAKE_CXX_STANDARD 17)

# -O1 shortens the build of Trilinos. RegionMG's own targets add -O3.
preset(CMAKE_BUILD_TYPE Release)
preset(CMAKE_CXX_FLAGS_RELEASE_OVERRIDE "-O1 -DNDEBUG")
