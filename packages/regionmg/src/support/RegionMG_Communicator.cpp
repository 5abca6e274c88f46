#include "RegionMG_Communicator.hpp"

#include <Teuchos_DefaultMpiComm.hpp>

#include "RegionMG_Error.hpp"

namespace RegionMG::Details {

Communicator::Communicator(const Teuchos::Comm<int>& comm)
    : comm_(comm.duplicate()), rank_(comm.getRank()), size_(comm.getSize()) {
  if (size_ == 1) return;
  // The library's Tpetra maps live on comm_, and Tpetra picks tags of its own. Our messages take a
  // second duplicate, which lives as long as the first.
  const Teuchos::RCP<const Teuchos::Comm<int>> own = comm.duplicate();
  Teuchos::set_extra_data(own, "RegionMG messages", Teuchos::inOutArg(comm_));
  raw_ = Teuchos::getRawMpiComm(*own);
}

long long Communicator::countBefore(long long local) const {
  long long before = 0;
  if (size_ > 1) MPI_Exscan(&local, &before, 1, MPI_LONG_LONG, MPI_SUM, raw_);
  return rank_ == 0 ? 0 : before;
}

std::string Communicator::firstText(const std::string& local) const {
  if (size_ == 1) return local;
  const int source = static_cast<int>(least(local.empty() ? size_ : rank_));
  if (source == size_) return {};
  std::string text = local;
  int length = static_cast<int>(text.size());
  MPI_Bcast(&length, 1, MPI_INT, source, raw_);
  text.resize(length);
  MPI_Bcast(text.data(), length, MPI_CHAR, source, raw_);
  return text;
}

void Communicator::throwIfAny(const std::string& message) const {
  const std::string first = firstText(message);
  if (!first.empty()) throw InputError(first);
}

// A rank enters a non-blocking barrier once all its synchronous sends have been received, and
// keeps receiving until the barrier ends. Tags alternate, since a fast rank can be one call ahead.
void Communicator::deliver(const std::vector<Parcel>& parcels, std::size_t itemBytes, void* mail,
                           MakeRoom makeRoom) const {
  for (const Parcel& parcel : parcels)
    if (parcel.rank == rank_)
      std::memcpy(makeRoom(mail, rank_, parcel.count), parcel.data, parcel.count * itemBytes);
  if (size_ == 1) return;

  const int tag = plannedTag + 1 + ((*deliveries_)++ & 1);
  const ItemType type(itemBytes);
  std::vector<MPI_Request> sends;
  for (const Parcel& parcel : parcels)
    if (parcel.rank != rank_)
      MPI_Issend(parcel.data, static_cast<int>(parcel.count), type.get(), parcel.rank, tag, raw_,
                 &sends.emplace_back());
  MPI_Request barrier = MPI_REQUEST_NULL;
  for (int sent = 0, finished = 0; finished == 0;) {
    int arrived = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, tag, raw_, &arrived, &status);
    if (arrived != 0) {
      int count = 0;
      MPI_Get_count(&status, type.get(), &count);
      MPI_Recv(makeRoom(mail, status.MPI_SOURCE, count), count, type.get(), status.MPI_SOURCE, tag,
               raw_, MPI_STATUS_IGNORE);
    }
    if (sent != 0) {
      MPI_Test(&barrier, &finished, MPI_STATUS_IGNORE);
    } else {
      MPI_Testall(static_cast<int>(sends.size()), sends.data(), &sent, MPI_STATUSES_IGNORE);
      if (sent != 0) MPI_Ibarrier(raw_, &barrier);
    }
  }
}

}  // namespace RegionMG::Details
