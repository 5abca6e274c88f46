#include <Tpetra_Core.hpp>
#include <iostream>
#include <new>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Run.hpp"
#include "RegionMG_Error.hpp"

namespace {

using namespace RegionMG::Driver;

/// For a failure that the other ranks know nothing of: they would wait for this one for ever.
int abandon(const Comm& comm, const std::string& message, ExitStatus status) {
  std::cerr << "regionmg: " + message + '\n';
  if (comm.getSize() > 1) MPI_Abort(rawComm(comm), status);
  return status;
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  // Kokkos would answer --help itself, so it is shown the program's name only.
  int nameOnly = 1;
  const Tpetra::ScopeGuard scope(&nameOnly, &argv);
  const auto comm = Tpetra::getDefaultComm();
  try {
    return run(arguments, comm);
  } catch (const RegionMG::InputError& error) {
    if (comm->getRank() == 0) std::cerr << "regionmg: " << error.what() << '\n';
    return BadInput;
  } catch (const std::bad_alloc&) {
    return abandon(*comm, "out of memory; use a smaller size or more machines", BadInput);
  } catch (const std::exception& error) {
    return abandon(*comm, std::string("internal error: ") + error.what(), InternalError);
  }
}
