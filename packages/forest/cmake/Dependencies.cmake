tribits_package_define_dependencies(
  LIB_REQUIRED_PACKAGES RegionMG Teuchos Kokkos Tpetra
  LIB_OPTIONAL_PACKAGES RegionMGMesh
  LIB_REQUIRED_TPLS MPI P4est
)
