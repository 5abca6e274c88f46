tribits_package_define_dependencies(
  LIB_REQUIRED_PACKAGES RegionMG Teuchos Kokkos Tpetra
  LIB_REQUIRED_TPLS MPI Exodus
)
