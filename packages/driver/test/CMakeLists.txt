regionmg_add_test(regionmg_driver_test
  SOURCES
    ApplicationProblemsTest.cpp
    GalleryTest.cpp
    MatrixFilesTest.cpp
    NumberingTest.cpp
    OptionsTest.cpp
    OutputTest.cpp
    PartsTest.cpp
    PermeabilityTest.cpp
    RoomTest.cpp
    SolveTest.cpp
  LIBRARIES regionmg_driver
  RANKS 1 4
)
