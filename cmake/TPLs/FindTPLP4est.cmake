tribits_tpl_find_include_dirs_and_libraries(P4est
  REQUIRED_HEADERS p8est.h
  REQUIRED_LIBS_NAMES p4est sc
)
