file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.cpp)
regionmg_add_library(regionmg
  EXPORT_NAME RegionMG
  INCLUDE_DIRS support stencil sparse region transfer smoother cycle interface
  HEADERS
    cycle/RegionMG_Summary.hpp
    interface/RegionMG.hpp
    interface/RegionMG_Parameters.hpp
    interface/RegionMG_RegionLayout.hpp
    interface/RegionMG_RuizIlut.hpp
    interface/RegionMG_TpetraOperator.hpp
    smoother/RegionMG_RuizReport.hpp
    smoother/RegionMG_Smoothers.hpp
    support/RegionMG_Error.hpp
    transfer/RegionMG_Factories.hpp
  SOURCES ${sources})
