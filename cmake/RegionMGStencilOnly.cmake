# The stencil layer as a library of its own, which needs Kokkos and nothing else. It shows that the
# kernels compile for a back end for which no Trilinos is at hand. Nothing is installed.
include(${CMAKE_CURRENT_LIST_DIR}/RegionMGFlags.cmake)
find_package(Kokkos REQUIRED CONFIG)

set(library ${PROJECT_SOURCE_DIR}/packages/regionmg/src)
file(GLOB sources CONFIGURE_DEPENDS ${library}/stencil/*.cpp ${library}/support/*HostThreads.cpp)
add_library(regionmg_stencil STATIC ${sources})
target_include_directories(regionmg_stencil PUBLIC ${library}/support ${library}/stencil)
target_link_libraries(regionmg_stencil PUBLIC Kokkos::kokkos)
regionmg_set_flags(regionmg_stencil)
