regionmg_add_test(regionmg_mesh_test
  SOURCES
    DistributionTest.cpp
    LatticeTest.cpp
    MixedFileTest.cpp
    ReadTest.cpp
    SystemTest.cpp
    TestMeshes.cpp
    WriteTest.cpp
  LIBRARIES regionmg_mesh
  RANKS 1 2 3
)
