regionmg_add_test(regionmg_forest_test
  SOURCES ForestTest.cpp SystemTest.cpp
  LIBRARIES regionmg_forest
  RANKS 1 2 3 4
)
