#ifndef REGIONMG_MESHRANKS_HPP
#define REGIONMG_MESHRANKS_HPP

#include <mpi.h>

#include <Teuchos_Comm.hpp>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace RegionMG::Details {

/// The collective operations that meshes need, on plain data.
class MeshRanks {
 public:
  explicit MeshRanks(const Teuchos::Comm<int>& comm);

  int rank() const { return rank_; }
  int size() const { return size_; }

  /// Runs local work. If it throws InputError or runs out of memory anywhere, every rank throws
  /// the message of the lowest rank that failed.
  void together(const std::function<void()>& work) const;

  /// Throws InputError, naming `what`, unless every rank can have that many more bytes.
  void requireMemory(double bytesPerRank, const std::string& what) const;

  long long sum(long long value) const;
  long long sumOfLowerRanks(long long value) const;

  /// Gives every rank the root's string or vector.
  template <class Container>
  void broadcast(Container& items, int root = 0) const {
    std::size_t count = items.size();
    broadcastValue(count, root);
    items.resize(count);
    broadcastItems(items.data(), count, sizeof(items[0]), root);
  }

  template <class T>
  void broadcastValue(T& value, int root = 0) const {
    broadcastItems(&value, 1, sizeof(T), root);
  }

  /// Sends outgoing[r] to rank r, and returns what each rank sent here.
  template <class T>
  std::vector<std::vector<T>> exchange(const std::vector<std::vector<T>>& outgoing) const {
    std::vector<Buffer<const void>> sends;
    sends.reserve(size_);
    for (const auto& items : outgoing)
      sends.push_back({items.data(), static_cast<int>(items.size())});
    std::vector<std::vector<T>> incoming(size_);
    exchangeItems(sends, sizeof(T), [&](int from, int count) {
      incoming[from].resize(count);
      return static_cast<void*>(incoming[from].data());
    });
    return incoming;
  }

  /// Returns, on rank 0, the items of rank `from`.
  template <class T>
  std::vector<T> sendToRoot(int from, const std::vector<T>& items) const {
    std::vector<std::vector<T>> outgoing(size_);
    if (rank_ == from) outgoing[0] = items;
    return std::move(exchange(outgoing)[from]);
  }

 private:
  template <class Void>
  struct Buffer {
    Void* data;
    int count;
  };

  void broadcastItems(void* data, std::size_t count, int itemBytes, int root) const;
  void exchangeItems(const std::vector<Buffer<const void>>& sends, int itemBytes,
                     const std::function<void*(int from, int count)>& makeRoom) const;

  MPI_Comm comm_;
  int rank_;
  int size_;
};

/// Throws InputError, naming `what`, if this process alone cannot have that many bytes.
void requireLocalMemory(double bytes, const std::string& what);

}  // namespace RegionMG::Details

#endif
