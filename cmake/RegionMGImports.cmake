# Wraps each dependency in an imported target, RegionMGDeps::<name>, whose headers are system
# headers. The installed package reads this file too.
include_guard(DIRECTORY)

macro(_regionmg_find_mpi)
  if(NOT TARGET MPI::MPI_CXX)
    set(MPI_CXX_SKIP_MPICXX ON)
    find_package(MPI REQUIRED COMPONENTS CXX)
  endif()
endmacro()

macro(regionmg_find_trilinos)
  _regionmg_find_mpi()
  # Kokkos would set this itself, with a warning.
  if(NOT DEFINED CMAKE_CXX_EXTENSIONS)
    set(CMAKE_CXX_EXTENSIONS OFF)
  endif()
  find_package(Trilinos REQUIRED CONFIG)
  if(Trilinos_VERSION VERSION_LESS 13.2)
    message(FATAL_ERROR "RegionMG needs Trilinos 13.2 or later; found ${Trilinos_VERSION}")
  endif()
endmacro()

function(_regionmg_define_import name includes libraries)
  add_library(RegionMGDeps::${name} INTERFACE IMPORTED)
  set_target_properties(RegionMGDeps::${name} PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "${includes}" INTERFACE_LINK_LIBRARIES "${libraries}")
endfunction()

# For a library that ships no CMake package. Each further argument is one library, given as its
# alternative names separated by "|".
function(_regionmg_import_by_search name header subfolder)
  find_path(${name}_INCLUDE_DIR ${header} HINTS ${${name}_ROOT}
    PATH_SUFFIXES include ${subfolder} include/${subfolder})
  if(NOT ${name}_INCLUDE_DIR)
    return()
  endif()
  set(libraries)
  foreach(alternatives IN LISTS ARGN)
    string(REPLACE "|" ";" names ${alternatives})
    list(GET names 0 first)
    find_library(${name}_${first}_LIBRARY NAMES ${names} HINTS ${${name}_ROOT}
      PATH_SUFFIXES lib lib64)
    if(NOT ${name}_${first}_LIBRARY)
      return()
    endif()
    list(APPEND libraries ${${name}_${first}_LIBRARY})
  endforeach()
  _regionmg_define_import(${name} "${${name}_INCLUDE_DIR}" "${libraries}")
endfunction()

# Defines RegionMGDeps::<name> for a Trilinos package or a third-party library, if it is there.
function(regionmg_import name)
  if(TARGET RegionMGDeps::${name})
    return()
  elseif(name STREQUAL "MPI")
    _regionmg_define_import(MPI "" MPI::MPI_CXX)
  elseif(name STREQUAL "Zlib")
    _regionmg_import_by_search(Zlib zlib.h zlib z)
  elseif(name STREQUAL "Exodus")
    _regionmg_import_by_search(Exodus exodusII.h exodus "exodus|exoIIv2c" netcdf)
  elseif(name STREQUAL "P4est")
    _regionmg_import_by_search(P4est p8est.h p4est p4est sc)
  elseif(name STREQUAL "HYPRE")
    _regionmg_import_by_search(HYPRE HYPRE_struct_ls.h hypre HYPRE)
  elseif(TARGET ${name}::all_libs)
    _regionmg_define_import(${name} "" "${name}::all_libs;MPI::MPI_CXX")
  elseif(name IN_LIST Trilinos_PACKAGE_LIST)
    # Trilinos 13 describes its packages by variables only.
    set(includes)
    foreach(folder IN LISTS ${name}_INCLUDE_DIRS ${name}_TPL_INCLUDE_DIRS)
      get_filename_component(folder ${folder} ABSOLUTE)
      list(APPEND includes ${folder})
    endforeach()
    list(REMOVE_DUPLICATES includes)
    set(libraries ${${name}_LIBRARIES} ${${name}_TPL_LIBRARIES} MPI::MPI_CXX)
    # Only this target has the flags of a parallel back end, such as -fopenmp.
    if(TARGET Kokkos::kokkos AND NOT Kokkos_DEVICES STREQUAL "SERIAL")
      list(APPEND libraries Kokkos::kokkos)
    endif()
    _regionmg_define_import(${name} "${includes}" "${libraries}")
  endif()
endfunction()

# Defines RegionMG::<name> for one of our packages that was built and installed inside Trilinos.
function(regionmg_import_from_trilinos package name)
  if(TARGET RegionMG::${name})
    return()
  endif()
  _regionmg_find_mpi()
  set(Trilinos_PACKAGE_LIST ${package})
  regionmg_import(${package})
  add_library(RegionMG::${name} INTERFACE IMPORTED)
  set_target_properties(RegionMG::${name} PROPERTIES
    INTERFACE_LINK_LIBRARIES RegionMGDeps::${package} INTERFACE_COMPILE_FEATURES cxx_std_17)
endfunction()
