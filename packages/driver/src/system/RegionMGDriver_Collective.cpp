#include "RegionMGDriver_Collective.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <limits>

#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"
#include "RegionMG_Memory.hpp"

namespace RegionMG::Driver {
namespace {

int ranksOnThisMachine(const Comm& comm) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(rawComm(comm), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  int ranks = 0;
  MPI_Comm_size(machine, &ranks);
  MPI_Comm_free(&machine);
  return ranks;
}

}  // namespace

MPI_Comm rawComm(const Comm& comm) { return Teuchos::getRawMpiComm(comm); }

void together(const Comm& comm, const std::function<void()>& work) {
  std::string message;
  int firstFailure = comm.getSize();
  try {
    work();
  } catch (const InputError& error) {
    message = error.what();
    firstFailure = comm.getRank();
  }
  MPI_Allreduce(MPI_IN_PLACE, &firstFailure, 1, MPI_INT, MPI_MIN, rawComm(comm));
  if (firstFailure == comm.getSize()) return;

  int length = static_cast<int>(message.size());
  MPI_Bcast(&length, 1, MPI_INT, firstFailure, rawComm(comm));
  message.resize(length);
  MPI_Bcast(message.data(), length, MPI_CHAR, firstFailure, rawComm(comm));
  throw InputError(message);
}

double memoryOfRank(const Comm& comm) { return Details::memoryAtHand(ranksOnThisMachine(comm)); }

void requireMemory(double bytes, double available, const std::string& what,
                   const std::string& advice, const Comm& comm) {
  together(comm, [&] {
    if (bytes > available)
      throw InputError(formatted("%s needs about %.3g GB of memory on a rank that has %.3g GB; %s",
                                 what.c_str(), bytes / 1e9, available / 1e9, advice.c_str()));
  });
}

void requireRoomFor(const Comm& comm, double rows, double nonzeros, const std::string& what) {
  // The matrix twice over during assembly; later the matrix, the hierarchy and a dozen vectors.
  const double bytes = (120 * rows + 24 * nonzeros) / comm.getSize();
  requireRoomOnEachRank(comm, bytes, 0, what);
  if (rows / comm.getSize() > 0.5 * std::numeric_limits<LocalOrdinal>::max())
    throw InputError(what + " has more rows than a rank can number; use more ranks");
}

void requireRoomOnEachRank(const Comm& comm, double bytes, double items, const std::string& what) {
  requireMemory(bytes, memoryOfRank(comm), what, "use a smaller size or more machines", comm);
  together(comm, [&] {
    if (items > std::numeric_limits<int>::max())
      throw InputError(what + " is more than one rank can number; use a smaller size");
  });
}

double secondsFor(const Comm& comm, const std::function<void()>& work) {
  comm.barrier();
  const double start = MPI_Wtime();
  work();
  double seconds = MPI_Wtime() - start;
  MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, rawComm(comm));
  return seconds;
}

}  // namespace RegionMG::Driver
