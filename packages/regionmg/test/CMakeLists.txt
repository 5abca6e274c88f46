file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
regionmg_add_test(regionmg_test
  SOURCES ${sources}
  LIBRARIES regionmg GTest::gmock
  RANKS 1 2 3 4)
set_property(SOURCE ParametersTest.cpp PROPERTY COMPILE_DEFINITIONS
  REGIONMG_PARAMETER_PAGE="${CMAKE_CURRENT_SOURCE_DIR}/../../../doc/parameters.md")
