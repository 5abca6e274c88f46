regionmg_add_executable(regionmg_example_poisson SOURCES poisson.cpp LIBRARIES RegionMG::RegionMG)
if(${PACKAGE_NAME}_ENABLE_TESTS)
  regionmg_run_on_ranks(regionmg_example_poisson 1 2)
endif()
