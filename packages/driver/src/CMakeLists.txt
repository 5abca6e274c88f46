if(${PACKAGE_NAME}_ENABLE_RegionMGMesh)
  set(mesh_source mesh/RegionMGDriver_Meshes.cpp)
else()
  set(mesh_source mesh/RegionMGDriver_WithoutMeshes.cpp)
endif()
if(${PACKAGE_NAME}_ENABLE_RegionMGForest)
  set(adaptive_sources adaptive/RegionMGDriver_Adaptive.cpp adaptive/RegionMGDriver_AdaptiveCase.cpp
    adaptive/RegionMGDriver_Vtu.cpp)
else()
  set(adaptive_sources adaptive/RegionMGDriver_WithoutForests.cpp)
endif()
if(${PACKAGE_NAME}_ENABLE_RegionMGMesh)
  set_property(SOURCE adaptive/RegionMGDriver_AdaptiveCase.cpp
    PROPERTY COMPILE_DEFINITIONS REGIONMG_HAVE_MESHES)
endif()

set_property(SOURCE gallery/RegionMGDriver_Gallery.cpp
  PROPERTY COMPILE_DEFINITIONS REGIONMG_DATA_FOLDER="${RegionMG_TEST_DATA_DIR}")

regionmg_add_library(regionmg_driver
  INCLUDE_DIRS system gallery mesh io solve adaptive program
  SOURCES
    system/RegionMGDriver_Collective.cpp
    system/RegionMGDriver_Matrix.cpp
    system/RegionMGDriver_Numbering.cpp
    system/RegionMGDriver_Renumber.cpp
    system/RegionMGDriver_Text.cpp
    gallery/RegionMGDriver_ApplicationProblems.cpp
    gallery/RegionMGDriver_Diffusion.cpp
    gallery/RegionMGDriver_Gallery.cpp
    gallery/RegionMGDriver_LatticeProblems.cpp
    gallery/RegionMGDriver_LatticeSystem.cpp
    gallery/RegionMGDriver_Partition.cpp
    gallery/RegionMGDriver_PartProblems.cpp
    gallery/RegionMGDriver_Pores.cpp
    gallery/RegionMGDriver_Projection.cpp
    gallery/RegionMGDriver_Reservoir.cpp
    gallery/RegionMGDriver_TensorElements.cpp
    ${mesh_source}
    io/RegionMGDriver_FieldReader.cpp
    io/RegionMGDriver_LineReader.cpp
    io/RegionMGDriver_MatrixFiles.cpp
    io/RegionMGDriver_MatrixMarketParser.cpp
    io/RegionMGDriver_OutputFile.cpp
    io/RegionMGDriver_Permeability.cpp
    io/RegionMGDriver_PermeabilityKeywords.cpp
    solve/RegionMGDriver_Belos.cpp
    solve/RegionMGDriver_Penalties.cpp
    solve/RegionMGDriver_Solve.cpp
    solve/RegionMGDriver_SolverChoice.cpp
    ${adaptive_sources}
    program/RegionMGDriver_CommandLine.cpp
    program/RegionMGDriver_Options.cpp
    program/RegionMGDriver_Outputs.cpp
    program/RegionMGDriver_Report.cpp
    program/RegionMGDriver_Room.cpp
    program/RegionMGDriver_Run.cpp
    program/RegionMGDriver_Sources.cpp
)

regionmg_add_executable(regionmg_program
  SOURCES program/RegionMGDriver_Main.cpp
  LIBRARIES regionmg_driver
  INSTALL_AS regionmg
)
