#ifndef REGIONMGDRIVER_COLLECTIVE_HPP
#define REGIONMGDRIVER_COLLECTIVE_HPP

#include <mpi.h>

#include <functional>
#include <string>

#include "RegionMGDriver_Types.hpp"

namespace RegionMG::Driver {

MPI_Comm rawComm(const Comm& comm);

/// Runs work, which must not communicate, on every rank. If it throws InputError anywhere, the
/// lowest such rank's error is thrown everywhere.
void together(const Comm& comm, const std::function<void()>& work);

/// The bytes that this rank may count on. Collective.
double memoryOfRank(const Comm& comm);

/// Throws InputError on every rank if any needs more bytes than it has. "what" starts the message,
/// and "advice" ends it.
void requireMemory(double bytes, double available, const std::string& what,
                   const std::string& advice, const Comm& comm);

/// Throws InputError on every rank unless each machine has the memory for its ranks' shares of a
/// solve of this size. "what" starts the message.
void requireRoomFor(const Comm& comm, double rows, double nonzeros, const std::string& what);

/// The same for work in which every rank holds so many bytes, and counts so many items in an int.
void requireRoomOnEachRank(const Comm& comm, double bytes, double items, const std::string& what);

/// The seconds that the slowest rank needs for some work, from a common start.
double secondsFor(const Comm& comm, const std::function<void()>& work);

}  // namespace RegionMG::Driver

#endif
