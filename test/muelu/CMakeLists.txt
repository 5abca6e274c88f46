# One application, built as it stands against MueLu, and against RegionMG with that word replaced.
set(application ${CMAKE_CURRENT_SOURCE_DIR}/Application.cpp)
set(renamed ${CMAKE_CURRENT_BINARY_DIR}/Application.cpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${application})
file(READ ${application} source)
string(REPLACE "<MueLu_CreateTpetra" "<RegionMG_CreateTpetra" source "${source}")
string(REPLACE "MueLu::" "RegionMG::" source "${source}")
file(GENERATE OUTPUT ${renamed} CONTENT "${source}")
# The time of this test is that of compiling MueLu's headers.
set_source_files_properties(${application} ${renamed} PROPERTIES COMPILE_OPTIONS -O0)

if(RegionMG_ENABLE_Xpetra OR TARGET RegionMGDeps::Xpetra)
  regionmg_add_test(regionmg_application_on_regionmg
    SOURCES ${renamed} LIBRARIES regionmg RANKS 1 3)
endif()
if(RegionMG_STANDALONE AND ${PACKAGE_NAME}_ENABLE_MueLu)
  regionmg_add_test(regionmg_application_on_muelu
    SOURCES ${application} LIBRARIES RegionMGDeps::MueLu RANKS 1 3)
endif()
