# Libraries that Trilinos's own list lacks. MPI, Zlib and HYPRE come from that list.
tribits_repository_define_tpls(
  Exodus  "cmake/TPLs/"  ST
  P4est   "cmake/TPLs/"  ST
)
