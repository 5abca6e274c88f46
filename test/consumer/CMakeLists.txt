# A user's project, which knows RegionMG only as an installed package.
cmake_minimum_required(VERSION 3.18)
project(Consumer LANGUAGES CXX)

find_package(RegionMG REQUIRED)
add_executable(app ../../example/poisson.cpp)
target_link_libraries(app PRIVATE RegionMG::RegionMG)

if(WITH_MESH)
  add_executable(mesh_app MeshConsumer.cpp)
  target_link_libraries(mesh_app PRIVATE RegionMG::Mesh)
endif()
