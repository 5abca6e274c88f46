#include "RegionMG_Plan.hpp"

#include <optional>
#include <utility>

namespace RegionMG::Details {

Channel::Channel(Communicator comm, std::vector<Peer> asked, std::vector<Peer> served)
    : comm_(std::move(comm)),
      asked_(std::move(asked)),
      served_(std::move(served)),
      requests_(asked_.size() + served_.size()) {}

void Channel::transmit(const std::vector<Peer>& targets, const void* from,
                       const std::vector<Peer>& sources, void* to, std::size_t itemBytes) const {
  // Messages of the cycle are counted in bytes; only a huge one in setup needs a type of its own.
  std::optional<ItemType> wide;
  const auto describe = [&](const Peer& peer) -> std::pair<int, MPI_Datatype> {
    if (peer.count * itemBytes < (std::size_t{1} << 30U))
      return {static_cast<int>(peer.count * itemBytes), MPI_BYTE};
    if (!wide) wide.emplace(itemBytes);
    return {peer.count, wide->get()};
  };
  int pending = 0;
  char* own = nullptr;
  for (const Peer& peer : sources) {
    char* data = static_cast<char*>(to) + peer.first * itemBytes;
    if (peer.rank == comm_.rank()) {
      own = data;
      continue;
    }
    const auto [count, type] = describe(peer);
    MPI_Irecv(data, count, type, peer.rank, Communicator::plannedTag, comm_.raw(),
              &requests_[pending++]);
  }
  for (const Peer& peer : targets) {
    const char* data = static_cast<const char*>(from) + peer.first * itemBytes;
    if (peer.rank == comm_.rank()) {
      std::copy_n(data, peer.count * itemBytes, own);
      continue;
    }
    const auto [count, type] = describe(peer);
    MPI_Isend(data, count, type, peer.rank, Communicator::plannedTag, comm_.raw(),
              &requests_[pending++]);
  }
  if (pending > 0) MPI_Waitall(pending, requests_.data(), MPI_STATUSES_IGNORE);
}

Plan::Plan(const Communicator& comm, const std::vector<Ref>& wanted)
    : channel_(connect(comm, wanted)) {}

Channel Plan::connect(const Communicator& comm, const std::vector<Ref>& wanted) {
  Mail<int> requests;
  for (std::size_t i = 0; i < wanted.size(); ++i)
    requests[wanted[i].rank].push_back(static_cast<int>(i));
  std::vector<Channel::Peer> asked;
  order_.reserve(wanted.size());
  for (auto& [rank, items] : requests) {
    asked.push_back({rank, static_cast<int>(order_.size()), static_cast<int>(items.size())});
    order_.insert(order_.end(), items.begin(), items.end());
    for (int& item : items) item = wanted[item].index;
  }
  std::vector<Channel::Peer> served;
  for (const auto& [rank, indices] : comm.deliver(requests)) {
    served.push_back({rank, static_cast<int>(served_.size()), static_cast<int>(indices.size())});
    for (const int index : indices) served_.push_back({rank, index});
  }
  return {comm, std::move(asked), std::move(served)};
}

}  // namespace RegionMG::Details
