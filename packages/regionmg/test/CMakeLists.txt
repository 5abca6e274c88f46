regionmg_add_test(regionmg_test
  SOURCES
    CycleTest.cpp
    Distributed.cpp
    Model.cpp
    OperatorTest.cpp
    ParametersTest.cpp
    RegionFormatTest.cpp
  LIBRARIES regionmg GTest::gmock
  RANKS 1 2 3 4)
target_compile_definitions(regionmg_test PRIVATE
  REGIONMG_PARAMETER_PAGE="${CMAKE_CURRENT_SOURCE_DIR}/../../../doc/parameters.md")
