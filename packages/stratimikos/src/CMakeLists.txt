regionmg_add_library(regionmg_stratimikos
  EXPORT_NAME Stratimikos
  HEADERS RegionMG_Stratimikos.hpp
  SOURCES RegionMG_Stratimikos.cpp RegionMG_ThyraPreconditioner.cpp RegionMG_ThyraSolver.cpp)
