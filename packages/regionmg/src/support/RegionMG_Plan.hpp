#ifndef REGIONMG_PLAN_HPP
#define REGIONMG_PLAN_HPP

#include <algorithm>

#include "RegionMG_Communicator.hpp"

namespace RegionMG::Details {

/// Fixed messages between two buffers on each rank, one cut up by the ranks that this one asks
/// and one by the ranks that it serves. It allocates nothing once built.
class Channel {
 public:
  struct Peer {
    int rank;
    int first;
    int count;
  };

  Channel(Communicator comm, std::vector<Peer> asked, std::vector<Peer> served);

  const Communicator& comm() const { return comm_; }

  /// Both move `itemBytes` per item, in host memory.
  void toAskers(const void* served, void* asked, std::size_t itemBytes) const {
    transmit(served_, served, asked_, asked, itemBytes);
  }
  void toServers(const void* asked, void* served, std::size_t itemBytes) const {
    transmit(asked_, asked, served_, served, itemBytes);
  }

 private:
  void transmit(const std::vector<Peer>& targets, const void* from,
                const std::vector<Peer>& sources, void* to, std::size_t itemBytes) const;

  Communicator comm_;
  std::vector<Peer> asked_;
  std::vector<Peer> served_;
  mutable std::vector<MPI_Request> requests_;
};

/// Links a list of items that this rank wants with the ranks that hold them, for records of any
/// type on the host. All calls are collective.
class Plan {
 public:
  Plan(const Communicator& comm, const std::vector<Ref>& wanted);

  /// What other ranks want from this one: who asks, and for which index.
  const std::vector<Ref>& served() const { return served_; }

  /// The wanted items in the order of the channel's buffer.
  const std::vector<int>& order() const { return order_; }
  const Channel& channel() const { return channel_; }

  /// Takes `width` values per wanted item to its holder; the result follows served().
  template <class T>
  std::vector<T> send(const std::vector<T>& values, std::size_t width = 1) const {
    std::vector<T> sorted(values.size());
    for (std::size_t i = 0; i < order_.size(); ++i)
      std::copy_n(&values[order_[i] * width], width, &sorted[i * width]);
    std::vector<T> received(served_.size() * width);
    channel_.toServers(sorted.data(), received.data(), width * sizeof(T));
    return received;
  }

  /// Takes `width` values per served item to its asker; the result follows the wanted list.
  template <class T>
  std::vector<T> reply(const std::vector<T>& values, std::size_t width = 1) const {
    std::vector<T> sorted(order_.size() * width);
    channel_.toAskers(values.data(), sorted.data(), width * sizeof(T));
    std::vector<T> received(sorted.size());
    for (std::size_t i = 0; i < order_.size(); ++i)
      std::copy_n(&sorted[i * width], width, &received[order_[i] * width]);
    return received;
  }

  /// valueOf(index), evaluated by each wanted item's holder.
  template <class F>
  auto fetch(const F& valueOf) const {
    std::vector<std::decay_t<decltype(valueOf(0))>> values;
    values.reserve(served_.size());
    for (const Ref& item : served_) values.push_back(valueOf(item.index));
    return reply(values);
  }

  std::size_t bytes() const { return order_.size() * sizeof(int) + served_.size() * sizeof(Ref); }

 private:
  Channel connect(const Communicator& comm, const std::vector<Ref>& wanted);

  std::vector<int> order_;
  std::vector<Ref> served_;
  Channel channel_;
};

}  // namespace RegionMG::Details

#endif
