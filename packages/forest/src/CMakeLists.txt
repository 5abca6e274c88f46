if(${PACKAGE_NAME}_ENABLE_RegionMGMesh)
  set(mesh_source interface/RegionMG_CoarseMeshOf.cpp)
endif()

# But for the public headers, each folder includes only those before it.
regionmg_add_library(regionmg_forest
  EXPORT_NAME Forest
  INCLUDE_DIRS tree form space integral kernel cycle interface
  HEADERS
    interface/RegionMG_CoarseMesh.hpp
    interface/RegionMG_Forest.hpp
    interface/RegionMG_ForestProblem.hpp
    interface/RegionMG_ForestSummary.hpp
    interface/RegionMG_ForestSystem.hpp
  SOURCES
    cycle/RegionMGForest_LocalSmoothing.cpp
    cycle/RegionMGForest_Smoother.cpp
    form/RegionMGForest_Basis.cpp
    form/RegionMGForest_Form.cpp
    integral/RegionMGForest_Assembly.cpp
    integral/RegionMGForest_Estimator.cpp
    integral/RegionMGForest_Integrals.cpp
    interface/RegionMGForest_Parameters.cpp
    interface/RegionMG_Forest.cpp
    interface/RegionMG_ForestSystem.cpp
    kernel/RegionMGForest_Batches.cpp
    kernel/RegionMGForest_Kernels.cpp
    kernel/RegionMGForest_MatrixFree.cpp
    space/RegionMGForest_ContinuousSpace.cpp
    space/RegionMGForest_DiscontinuousSpace.cpp
    space/RegionMGForest_Places.cpp
    tree/RegionMGForest_Geometry.cpp
    tree/RegionMGForest_Leaves.cpp
    tree/RegionMGForest_Octrees.cpp
    tree/RegionMGForest_Trees.cpp
    ${mesh_source}
)
