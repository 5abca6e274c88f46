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

add_executable(app ../../example/poisson.cpp)
target_link_libraries(app PRIVATE RegionMG::RegionMG)

if(WITH_MESH)
  add_executable(mesh_app MeshConsumer.cpp)
  target_link_libraries(mesh_app PRIVATE RegionMG::Mesh)
endif()

if(TARGET RegionMG::Forest)
  add_executable(forest_app ForestConsumer.cpp)
  target_link_libraries(forest_app PRIVATE RegionMG::Forest)
endif()
