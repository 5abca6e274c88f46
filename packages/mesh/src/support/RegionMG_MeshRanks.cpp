#include "RegionMG_MeshRanks.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <algorithm>
#include <new>
#include <sstream>

#include "RegionMG_Error.hpp"
#include "RegionMG_Memory.hpp"

namespace RegionMG::Details {
namespace {

/// An MPI type of so many bytes, so that counts are in items and do not overflow.
class ItemType {
 public:
  explicit ItemType(int bytes) {
    MPI_Type_contiguous(bytes, MPI_BYTE, &type_);
    MPI_Type_commit(&type_);
  }
  ItemType(const ItemType&) = delete;
  ItemType& operator=(const ItemType&) = delete;
  ~ItemType() { MPI_Type_free(&type_); }
  MPI_Datatype get() const { return type_; }

 private:
  MPI_Datatype type_ = MPI_DATATYPE_NULL;
};

void requireShareOfMemory(double bytes, int ranksOnHost, const std::string& what) {
  const double available = memoryAtHand(ranksOnHost);
  if (bytes <= available) return;
  std::ostringstream message;
  message.precision(3);
  message << what << " needs about " << bytes / 1e9 << " GB of memory on a rank that has "
          << available / 1e9 << " GB";
  throw InputError(message.str());
}

}  // namespace

MeshRanks::MeshRanks(const Teuchos::Comm<int>& comm)
    : comm_(Teuchos::getRawMpiComm(comm)), rank_(comm.getRank()), size_(comm.getSize()) {}

void MeshRanks::together(const std::function<void()>& work) const {
  std::string message;
  try {
    work();
  } catch (const InputError& error) {
    message = error.what();
  } catch (const std::bad_alloc&) {
    message = "the mesh does not fit in the memory of rank " + std::to_string(rank_);
  }
  int firstFailed = message.empty() ? size_ : rank_;
  MPI_Allreduce(MPI_IN_PLACE, &firstFailed, 1, MPI_INT, MPI_MIN, comm_);
  if (firstFailed == size_) return;
  broadcast(message, firstFailed);
  throw InputError(message);
}

void MeshRanks::requireMemory(double bytesPerRank, const std::string& what) const {
  MPI_Comm host = MPI_COMM_NULL;
  MPI_Comm_split_type(comm_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
  int ranksOnHost = 1;
  MPI_Comm_size(host, &ranksOnHost);
  MPI_Allreduce(MPI_IN_PLACE, &bytesPerRank, 1, MPI_DOUBLE, MPI_SUM, host);
  MPI_Comm_free(&host);
  together([&] { requireShareOfMemory(bytesPerRank / ranksOnHost, ranksOnHost, what); });
}

long long MeshRanks::sum(long long value) const {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_LONG_LONG, MPI_SUM, comm_);
  return value;
}

long long MeshRanks::sumOfLowerRanks(long long value) const {
  long long inclusive = 0;
  MPI_Scan(&value, &inclusive, 1, MPI_LONG_LONG, MPI_SUM, comm_);
  return inclusive - value;
}

void MeshRanks::broadcastItems(void* data, std::size_t count, int itemBytes, int root) const {
  MPI_Bcast(data, static_cast<int>(count), ItemType(itemBytes).get(), root, comm_);
}

void MeshRanks::exchangeItems(const std::vector<Buffer<const void>>& sends, int itemBytes,
                              const std::function<void*(int, int)>& makeRoom) const {
  std::vector<int> sendCounts(size_), receiveCounts(size_);
  for (int other = 0; other < size_; ++other) sendCounts[other] = sends[other].count;
  MPI_Alltoall(sendCounts.data(), 1, MPI_INT, receiveCounts.data(), 1, MPI_INT, comm_);

  // A private communicator keeps these messages apart from any that the caller has pending.
  MPI_Comm channel = MPI_COMM_NULL;
  MPI_Comm_dup(comm_, &channel);
  const ItemType item(itemBytes);
  std::vector<MPI_Request> requests;
  for (int other = 0; other < size_; ++other) {
    if (const int count = receiveCounts[other]; count > 0)
      MPI_Irecv(makeRoom(other, count), count, item.get(), other, 0, channel,
                &requests.emplace_back());
    if (const int count = sendCounts[other]; count > 0)
      MPI_Isend(sends[other].data, count, item.get(), other, 0, channel, &requests.emplace_back());
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  MPI_Comm_free(&channel);
}

void requireLocalMemory(double bytes, const std::string& what) {
  requireShareOfMemory(bytes, 1, what);
}

}  // namespace RegionMG::Details
