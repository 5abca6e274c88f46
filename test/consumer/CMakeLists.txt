# A user's project, which knows RegionMG as an installed package or, with FROM_GIT, by its URL.
cmake_minimum_required(VERSION 3.18)
project(Consumer LANGUAGES CXX)

if(FROM_GIT)
  set(own_build_type "${CMAKE_BUILD_TYPE}")
  include(FetchContent)
  FetchContent_Declare(RegionMG GIT_REPOSITORY ${FROM_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(RegionMG)
  if(TARGET regionmg_program OR TARGET regionmg_test
      OR NOT "${CMAKE_BUILD_TYPE}" STREQUAL "${own_build_type}")
    message(FATAL_ERROR "RegionMG brought more than its library, or chose our build type")
  endif()
else()
  find_package(RegionMG REQUIRED)
endif()

add_executable(app Version.cpp)
target_link_libraries(app PRIVATE RegionMG::RegionMG)
if(FROM_GIT)
  return()
endif()

enable_testing()
add_test(NAME version COMMAND app ${RegionMG_VERSION})
add_subdirectory(../compatibility compatibility)
