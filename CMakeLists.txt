# The plain CMake build. Inside Trilinos, TriBITS reads PackagesList.cmake and TPLsList.cmake
# itself and never sees this file.
cmake_minimum_required(VERSION 3.18)

include(${CMAKE_CURRENT_LIST_DIR}/ProjectName.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/Version.cmake)
project(${PROJECT_NAME} VERSION ${RegionMG_VERSION} LANGUAGES CXX)

# A project that takes this one in, as FetchContent does, gets the solver library alone by default.
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" RegionMG_IS_TOP_LEVEL)
option(RegionMG_ENABLE_TESTS "Build the tests" ${RegionMG_IS_TOP_LEVEL})
option(RegionMG_ENABLE_EXAMPLES "Build the examples" ${RegionMG_IS_TOP_LEVEL})
option(RegionMG_STENCIL_ONLY "Build the stencil layer alone, against Kokkos and without Trilinos" OFF)

if(RegionMG_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug" FORCE)
endif()

find_program(RegionMG_CCACHE ccache)
if(RegionMG_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${RegionMG_CCACHE})
endif()

include(GNUInstallDirs)
if(NOT CMAKE_CXX_STANDARD OR CMAKE_CXX_STANDARD MATCHES "^(98|11|14)$")
  set(CMAKE_CXX_STANDARD 17)
endif()
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
if(BUILD_SHARED_LIBS)
  file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set(CMAKE_INSTALL_RPATH "$ORIGIN;$ORIGIN/${bin_to_lib}")
endif()

if(RegionMG_STENCIL_ONLY)
  include(cmake/RegionMGStencilOnly.cmake)
  return()
endif()

if(RegionMG_ENABLE_TESTS)
  enable_testing()
endif()

include(cmake/RegionMGStandalone.cmake)
regionmg_add_packages()
include(cmake/RegionMGInstall.cmake)
if(RegionMG_IS_TOP_LEVEL)
  include(cmake/RegionMGDebian.cmake)
  include(cmake/RegionMGDoxygen.cmake)
endif()
