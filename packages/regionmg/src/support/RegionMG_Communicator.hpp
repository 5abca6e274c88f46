#ifndef REGIONMG_COMMUNICATOR_HPP
#define REGIONMG_COMMUNICATOR_HPP

#include <mpi.h>

#include <Teuchos_RCP.hpp>
#include <array>
#include <cstring>
#include <map>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

namespace Teuchos {
template <class Ordinal>
class Comm;
}

namespace RegionMG::Details {

/// Something that a rank holds: a node, a position, a row.
struct Ref {
  int rank;
  int index;

  friend bool operator==(const Ref& a, const Ref& b) {
    return a.rank == b.rank && a.index == b.index;
  }
  friend bool operator<(const Ref& a, const Ref& b) {
    return std::tie(a.rank, a.index) < std::tie(b.rank, b.index);
  }
};

/// Messages by rank.
template <class T>
using Mail = std::map<int, std::vector<T>>;

/// A private duplicate of the user's communicator. Copies share it. On one rank it calls no MPI.
class Communicator {
 public:
  explicit Communicator(const Teuchos::Comm<int>& comm);

  int rank() const { return rank_; }
  int size() const { return size_; }
  MPI_Comm raw() const { return raw_; }
  const Teuchos::RCP<const Teuchos::Comm<int>>& teuchos() const { return comm_; }

  long long count(long long local) const { return reduce(local, MPI_LONG_LONG, MPI_SUM); }
  double sum(double local) const { return reduce(local, MPI_DOUBLE, MPI_SUM); }
  double max(double local) const { return reduce(local, MPI_DOUBLE, MPI_MAX); }
  long long least(long long local) const { return reduce(local, MPI_LONG_LONG, MPI_MIN); }
  unsigned unite(unsigned bits) const { return reduce(bits, MPI_UNSIGNED, MPI_BOR); }
  bool any(bool local) const { return unite(local ? 1U : 0U) != 0; }
  bool all(bool local) const { return !any(!local); }

  template <std::size_t N>
  std::array<double, N> sums(std::array<double, N> local) const {
    if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, local.data(), N, MPI_DOUBLE, MPI_SUM, raw_);
    return local;
  }

  /// The sum over lower ranks.
  long long countBefore(long long local) const;

  /// The text of the lowest rank that has one.
  std::string firstText(const std::string& local) const;

  /// Throws InputError on every rank if any has a message.
  void throwIfAny(const std::string& message) const;

  /// Sends to any ranks, which need not expect it. Nothing here grows with the number of ranks.
  template <class T>
  Mail<T> deliver(const Mail<T>& outgoing) const {
    static_assert(std::is_trivially_copyable_v<T>);
    std::vector<Parcel> parcels;
    for (const auto& [rank, items] : outgoing)
      if (!items.empty()) parcels.push_back({rank, items.data(), items.size()});
    Mail<T> incoming;
    deliver(parcels, sizeof(T), &incoming, [](void* mail, int rank, std::size_t count) -> void* {
      std::vector<T>& items = (*static_cast<Mail<T>*>(mail))[rank];
      items.resize(count);
      return items.data();
    });
    return incoming;
  }

  /// Like deliver, with what arrives joined in the order of the senders.
  template <class T>
  std::vector<T> collect(const Mail<T>& outgoing) const {
    std::vector<T> joined;
    for (auto& [rank, items] : deliver(outgoing)) {
      if (joined.empty()) {
        joined = std::move(items);
      } else {
        joined.insert(joined.end(), items.begin(), items.end());
      }
    }
    return joined;
  }

  /// The tag of messages between ranks that expect them.
  static constexpr int plannedTag = 30001;

 private:
  struct Parcel {
    int rank;
    const void* data;
    std::size_t count;
  };
  using MakeRoom = void* (*)(void* mail, int rank, std::size_t count);

  void deliver(const std::vector<Parcel>& parcels, std::size_t itemBytes, void* mail,
               MakeRoom makeRoom) const;

  template <class T>
  T reduce(T value, MPI_Datatype type, MPI_Op op) const {
    if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, type, op, raw_);
    return value;
  }

  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
  MPI_Comm raw_ = MPI_COMM_NULL;
  int rank_;
  int size_;
  std::shared_ptr<int> deliveries_ = std::make_shared<int>(0);
};

/// An MPI type for items of some size, so that counts stay within an int.
class ItemType {
 public:
  explicit ItemType(std::size_t bytes) {
    MPI_Type_contiguous(static_cast<int>(bytes), MPI_BYTE, &type_);
    MPI_Type_commit(&type_);
  }
  ~ItemType() { MPI_Type_free(&type_); }
  ItemType(const ItemType&) = delete;
  ItemType& operator=(const ItemType&) = delete;

  MPI_Datatype get() const { return type_; }

 private:
  MPI_Datatype type_ = MPI_DATATYPE_NULL;
};

}  // namespace RegionMG::Details

#endif
