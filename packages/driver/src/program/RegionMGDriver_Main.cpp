#include <Tpetra_Core.hpp>
#include <iostream>
#include <new>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_OutputFile.hpp"
#include "RegionMGDriver_Run.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

namespace {

using namespace RegionMG::Driver;

/// For a failure that the other ranks know nothing of: they would wait for this one for ever.
int abandon(const Comm& comm, const std::string& message, ExitStatus status) {
  std::cerr << "regionmg: " + message + '\n';
  if (comm.getSize() > 1) MPI_Abort(rawComm(comm), status);
  return status;
}

/// Kokkos reports a failed allocation as a plain runtime_error.
bool isOutOfMemory(const std::exception& error) {
  return dynamic_cast<const std::bad_alloc*>(&error) != nullptr ||
         std::string_view(error.what()).find("failed to allocate memory") != std::string_view::npos;
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  // Kokkos would answer --help itself, so it is shown the program's name only.
  int nameOnly = 1;
  const Tpetra::ScopeGuard scope(&nameOnly, &argv);
  const auto comm = Tpetra::getDefaultComm();
  removeDraftsOnSignals();
  try {
    return run(arguments, comm);
  } catch (const RegionMG::InputError& error) {
    if (comm->getRank() == 0) std::cerr << "regionmg: " << printable(error.what()) << '\n';
    return BadInput;
  } catch (const std::exception& error) {
    if (isOutOfMemory(error))
      return abandon(*comm, "out of memory; use a smaller size or more machines", BadInput);
    return abandon(*comm, std::string("internal error: ") + error.what(), InternalError);
  }
}
