# A folder includes only the folders before it, which test/layout checks.
set(layers support vector stencil sparse level policy layout detect region structured algebraic
  smoother solver interface)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
file(GLOB_RECURSE folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.hpp)
list(TRANSFORM folders REPLACE "/[^/]*$" "")
list(REMOVE_DUPLICATES folders)

regionmg_add_library(regionmg
  EXPORT_NAME RegionMG
  INCLUDE_DIRS ${folders}
  HEADERS
    interface/RegionMG.hpp
    interface/RegionMG_CreateTpetraPreconditioner.hpp
    interface/parameters/RegionMG_Parameters.hpp
    interface/tpetra/RegionMG_RuizIlut.hpp
    interface/tpetra/RegionMG_TpetraOperator.hpp
    layout/RegionMG_RegionLayout.hpp
    level/RegionMG_Factories.hpp
    level/RegionMG_Smoothers.hpp
    level/RegionMG_Summary.hpp
    smoother/ruiz/RegionMG_RuizReport.hpp
    support/RegionMG_Error.hpp
    support/RegionMG_Version.hpp
    # All in RegionMG::Details, and installed for the other packages only.
    detect/grown/RegionMG_FaceGrowth.hpp
    interface/parameters/RegionMG_MueLuDecks.hpp
    interface/tpetra/RegionMG_TpetraInputs.hpp
    policy/RegionMG_PenaltyPolicy.hpp
    support/RegionMG_Communicator.hpp
    support/RegionMG_DraftFile.hpp
    support/RegionMG_Memory.hpp
    support/RegionMG_Text.hpp
    support/RegionMG_TrilinosVersions.hpp
  SOURCES ${sources})
if(${PACKAGE_NAME}_ENABLE_Xpetra)
  set_property(SOURCE interface/tpetra/RegionMG_TpetraInputs.cpp
    PROPERTY COMPILE_DEFINITIONS REGIONMG_HAVE_XPETRA)
endif()
