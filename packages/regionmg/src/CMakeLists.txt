regionmg_add_library(regionmg
  EXPORT_NAME RegionMG
  INCLUDE_DIRS support stencil sparse region transfer smoother cycle interface
  HEADERS
    cycle/RegionMG_Summary.hpp
    interface/RegionMG.hpp
    interface/RegionMG_Parameters.hpp
    interface/RegionMG_RegionLayout.hpp
    interface/RegionMG_TpetraOperator.hpp
    support/RegionMG_Error.hpp
  SOURCES
)
