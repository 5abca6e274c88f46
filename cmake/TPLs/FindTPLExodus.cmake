tribits_tpl_find_include_dirs_and_libraries(Exodus
  REQUIRED_HEADERS exodusII.h netcdf.h
  REQUIRED_LIBS_NAMES "exodus exoIIv2c" netcdf
)
