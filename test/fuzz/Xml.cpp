#include <Teuchos_DefaultMpiComm.hpp>
#include <Teuchos_GlobalMPISession.hpp>

#include "RegionMG_Fuzz.hpp"
#include "RegionMG_Parameters.hpp"

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  static const Teuchos::GlobalMPISession mpi(argc, argv, nullptr);
  return 0;
}

void RegionMG::Fuzz::read(const std::string& bytes) {
  static const Teuchos::MpiComm<int> alone(MPI_COMM_SELF);
  validateParameters(readParameters(saved(bytes), alone));
}
