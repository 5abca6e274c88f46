# libFuzzer targets for the readers. They need Clang, so this is a project of its own; see
# doc/building.md. Only the readers are compiled here, with sanitizers. Whatever else they call
# comes from the library in the build tree RegionMG_BUILD_TREE.
cmake_minimum_required(VERSION 3.18)
project(RegionMGFuzz LANGUAGES CXX)
enable_testing()

set(RegionMG_FUZZ_RUNS 20000 CACHE STRING "Inputs that each test tries")
set(CMAKE_CXX_STANDARD 17)
get_filename_component(root ${CMAKE_CURRENT_SOURCE_DIR}/../.. ABSOLUTE)
set(driver ${root}/packages/driver/src)
set(library ${root}/packages/regionmg/src)

include(${root}/cmake/RegionMGImports.cmake)
regionmg_find_trilinos()
foreach(name Amesos2 Belos Exodus Ifpack2 Zlib)
  regionmg_import(${name})
endforeach()
find_library(RegionMG_LIBRARY regionmg REQUIRED NO_DEFAULT_PATH
  PATHS ${RegionMG_BUILD_TREE}/packages/regionmg/src)

file(GLOB_RECURSE library_folders ${library}/*.hpp)
list(TRANSFORM library_folders REPLACE "/[^/]*$" "")
list(REMOVE_DUPLICATES library_folders)
include_directories(${library_folders} ${driver}/io ${driver}/system
  ${root}/packages/mesh/src/exodus ${root}/test/support)
add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined
  -fno-sanitize-recover=undefined)
add_link_options(-fsanitize=fuzzer,address,undefined)

# A program from <name>.cpp, and a seeded test that starts afresh from seeds/<name>/.
function(add_fuzzer name)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE ${ARGN})
  file(GLOB seeds ${CMAKE_CURRENT_SOURCE_DIR}/seeds/${name}/*)
  list(JOIN seeds "," seeds)
  add_test(NAME ${name} COMMAND ${name} -seed=1 -runs=${RegionMG_FUZZ_RUNS} -seed_inputs=${seeds}
    -max_len=4096 -timeout=20 -malloc_limit_mb=256 -verbosity=0 -artifact_prefix=${name}-)
  # MPI keeps some memory until the process ends.
  set_tests_properties(${name} PROPERTIES ENVIRONMENT ASAN_OPTIONS=detect_leaks=0 TIMEOUT 86400)
endfunction()

add_library(text_readers OBJECT
  ${driver}/io/RegionMGDriver_FieldReader.cpp
  ${driver}/io/RegionMGDriver_LineReader.cpp
  ${driver}/io/RegionMGDriver_MatrixMarketParser.cpp
  ${driver}/io/RegionMGDriver_Permeability.cpp
  ${driver}/io/RegionMGDriver_PermeabilityKeywords.cpp
  ${driver}/system/RegionMGDriver_Text.cpp)
target_link_libraries(text_readers PUBLIC RegionMGDeps::Zlib)
add_fuzzer(MatrixMarket text_readers)
add_fuzzer(Permeability text_readers)

add_library(parameter_readers OBJECT
  ${library}/interface/parameters/RegionMG_Entries.cpp
  ${library}/interface/parameters/RegionMG_ParameterFile.cpp
  ${library}/interface/parameters/RegionMG_Parameters.cpp
  ${library}/interface/parameters/RegionMG_ParameterTable.cpp
  ${library}/interface/parameters/RegionMG_SettingsParser.cpp)
target_link_libraries(parameter_readers PUBLIC
  ${RegionMG_LIBRARY} RegionMGDeps::Ifpack2 RegionMGDeps::Amesos2 RegionMGDeps::Belos)
add_fuzzer(Assignments parameter_readers)
add_fuzzer(Xml parameter_readers)

if(TARGET RegionMGDeps::Exodus)
  add_fuzzer(Netcdf RegionMGDeps::Exodus)
  target_sources(Netcdf PRIVATE ${root}/packages/mesh/src/exodus/RegionMG_NetcdfCheck.cpp)
endif()
