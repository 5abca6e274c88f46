# The kernels as a library of their own, which needs Kokkos and nothing else. It shows that they
# compile for a back end for which no Trilinos is at hand. Nothing is installed.
include(${CMAKE_CURRENT_LIST_DIR}/RegionMGFlags.cmake)
find_package(Kokkos REQUIRED CONFIG)

# A method's kernels live with the method, so those outside stencil/ are named one by one.
set(library ${PROJECT_SOURCE_DIR}/packages/regionmg/src)
set(patterns
  support/*_HostThreads vector/* stencil/* structured/transfer/* structured/coarsening/*_Smoothness
  structured/weights/*_StencilWeights structured/weights/*_LineWeights smoother/*_TriangularSolve
  smoother/point/*_StencilSweep smoother/ilu/* smoother/line/*_LineFactors
  smoother/line/*_LineSpikes smoother/line/*_LineSweep smoother/line/*_SpikeCouplings
  level/*_Spectrum smoother/polynomial/*_PolynomialIteration)
list(TRANSFORM patterns REPLACE "(.+)" "${library}/\\1.cpp")
file(GLOB sources CONFIGURE_DEPENDS ${patterns})
file(GLOB_RECURSE folders CONFIGURE_DEPENDS ${library}/*.hpp)
list(TRANSFORM folders REPLACE "/[^/]*$" "")
list(REMOVE_DUPLICATES folders)

add_library(regionmg_stencil STATIC ${sources})
target_include_directories(regionmg_stencil PUBLIC ${folders})
target_link_libraries(regionmg_stencil PUBLIC Kokkos::kokkos)
regionmg_set_flags(regionmg_stencil)
