regionmg_add_test(regionmg_stratimikos_test
  SOURCES StratimikosTest.cpp
  LIBRARIES regionmg_stratimikos GTest::gmock
  RANKS 1 3)
target_compile_definitions(regionmg_stratimikos_test PRIVATE
  REGIONMG_STRATIMIKOS_XML="${CMAKE_CURRENT_SOURCE_DIR}/../../../example/stratimikos/solver.xml")
