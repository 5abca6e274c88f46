tribits_package_define_dependencies(
  LIB_REQUIRED_PACKAGES Teuchos Kokkos KokkosKernels Tpetra Belos Amesos2 Ifpack2
  LIB_OPTIONAL_PACKAGES Xpetra
  LIB_REQUIRED_TPLS MPI
)
