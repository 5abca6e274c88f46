# What a package's CMake files call. Each command has a plain form and a TriBITS form.
include_guard(GLOBAL)
include(${CMAKE_CURRENT_LIST_DIR}/RegionMGFlags.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/RegionMGTesting.cmake)

macro(regionmg_package name)
  if(RegionMG_STANDALONE)
    set(PACKAGE_NAME ${name})
  else()
    tribits_package(${name})
  endif()
endmacro()

macro(regionmg_package_postprocess)
  if(NOT RegionMG_STANDALONE)
    tribits_package_postprocess()
    _regionmg_extend_package_config()
  endif()
endmacro()

# Makes find_package(<package>) define RegionMG::<name> in an installed Trilinos, as it does after
# a plain build. find_package(Trilinos) is left as it is.
function(_regionmg_extend_package_config)
  get_property(name GLOBAL PROPERTY REGIONMG_EXPORT_NAME_OF_${PACKAGE_NAME})
  set(config ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${PACKAGE_NAME}Config_install.cmake)
  if(NOT name OR NOT EXISTS ${config})
    return()
  endif()
  install(FILES ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/RegionMGImports.cmake
    DESTINATION ${${PROJECT_NAME}_INSTALL_LIB_DIR}/cmake/${PACKAGE_NAME})
  # The generated text returns early if Trilinos was found before, so ours cannot just follow it.
  file(READ ${config} generated)
  file(WRITE ${config} "\
if(CMAKE_FIND_PACKAGE_NAME MATCHES ^RegionMG AND NOT ${PACKAGE_NAME}_READING_CONFIG)
  set(${PACKAGE_NAME}_READING_CONFIG ON)
  include(\${CMAKE_CURRENT_LIST_FILE})
  unset(${PACKAGE_NAME}_READING_CONFIG)
  include(\${CMAKE_CURRENT_LIST_DIR}/RegionMGImports.cmake)
  regionmg_import_from_trilinos(${PACKAGE_NAME} ${name})
  return()
endif()
${generated}")
endfunction()

# regionmg_add_library(<target> [EXPORT_NAME <name>] SOURCES <file>... [HEADERS <file>...]
#                      [INCLUDE_DIRS <folder>...])
#
# A library that links what the package's Dependencies.cmake lists. INCLUDE_DIRS, by default the
# current folder, are seen by its users in the build tree. HEADERS are installed side by side.
# With EXPORT_NAME it is installed as RegionMG::<name>; without, it serves this project only.
function(regionmg_add_library target)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "EXPORT_NAME" "SOURCES;HEADERS;INCLUDE_DIRS")
  if(NOT ARG_INCLUDE_DIRS)
    set(ARG_INCLUDE_DIRS .)
  endif()
  set(folders)
  foreach(folder IN LISTS ARG_INCLUDE_DIRS)
    get_filename_component(folder ${folder} ABSOLUTE)
    list(APPEND folders ${folder})
  endforeach()

  set(scope PUBLIC)
  if(NOT RegionMG_STANDALONE)
    tribits_add_library(${target} HEADERS ${ARG_HEADERS} SOURCES ${ARG_SOURCES})
    # Trilinos 13 gives its headers to this folder, and not to those who link the library.
    get_directory_property(upstream INCLUDE_DIRECTORIES)
    target_include_directories(${target} INTERFACE "$<BUILD_INTERFACE:${upstream}>")
  elseif(NOT ARG_SOURCES)
    set(scope INTERFACE)
    add_library(${target} INTERFACE)
  elseif(ARG_EXPORT_NAME)
    add_library(${target} ${ARG_SOURCES})
  else()
    add_library(${target} STATIC ${ARG_SOURCES})
  endif()
  target_include_directories(${target} ${scope} "$<BUILD_INTERFACE:${folders}>")
  target_compile_features(${target} ${scope} cxx_std_17)
  if(ARG_SOURCES)
    regionmg_set_flags(${target})
  endif()
  if(ARG_EXPORT_NAME)
    add_library(RegionMG::${ARG_EXPORT_NAME} ALIAS ${target})
    set_property(GLOBAL PROPERTY REGIONMG_EXPORT_NAME_OF_${PACKAGE_NAME} ${ARG_EXPORT_NAME})
  endif()
  if(NOT RegionMG_STANDALONE)
    return()
  endif()

  target_link_libraries(${target} ${scope} ${PACKAGE_LINK_TARGETS})
  set_property(GLOBAL APPEND PROPERTY REGIONMG_LIBRARIES_OF_${PACKAGE_NAME} ${target})
  if(ARG_EXPORT_NAME)
    set(headers ${CMAKE_INSTALL_INCLUDEDIR}/regionmg)
    set_target_properties(${target} PROPERTIES EXPORT_NAME ${ARG_EXPORT_NAME})
    if(ARG_SOURCES)
      set_target_properties(${target} PROPERTIES
        VERSION ${RegionMG_VERSION} SOVERSION ${RegionMG_SOVERSION})
    endif()
    install(TARGETS ${target} EXPORT RegionMGTargets INCLUDES DESTINATION ${headers})
    install(FILES ${ARG_HEADERS} DESTINATION ${headers})
    set_property(GLOBAL APPEND PROPERTY REGIONMG_EXPORTED_LINKS ${PACKAGE_LINK_TARGETS})
    list(TRANSFORM ARG_HEADERS PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
    set_property(GLOBAL APPEND PROPERTY REGIONMG_PUBLIC_HEADERS ${ARG_HEADERS})
  endif()
endfunction()

# regionmg_add_executable(<target> SOURCES <file>... LIBRARIES <target>... [INSTALL_AS <name>])
#
# With INSTALL_AS the program is built into bin/ of the build tree under that name, and installed.
function(regionmg_add_executable target)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "INSTALL_AS" "SOURCES;LIBRARIES")
  add_executable(${target} ${ARG_SOURCES})
  target_link_libraries(${target} PRIVATE ${ARG_LIBRARIES})
  regionmg_set_flags(${target})
  if(ARG_INSTALL_AS)
    set_target_properties(${target} PROPERTIES
      OUTPUT_NAME ${ARG_INSTALL_AS} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
    install(TARGETS ${target})
  endif()
endfunction()
