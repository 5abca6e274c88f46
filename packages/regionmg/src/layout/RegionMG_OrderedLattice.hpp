#ifndef REGIONMG_ORDEREDLATTICE_HPP
#define REGIONMG_ORDEREDLATTICE_HPP

#include <cstdint>
#include <optional>

#include "RegionMG_Composite.hpp"

namespace RegionMG::Details {

/// Nodes that follow each other in some order, with i fastest. A node's number in that order is
/// its place.
struct OrderedLattice {
  long long first = 0;
  std::array<int, 3> extent = {0, 1, 1};
  bool sheet = false;     ///< It is so thin that most of its nodes have neighbours outside it.
  unsigned periodic = 0;  ///< One bit per axis.

  long long volume() const { return 1LL * extent[0] * extent[1] * extent[2]; }
  long long end() const { return first + volume(); }
  Span span() const { return {{0, 0, 0}, {extent[0] - 1, extent[1] - 1, extent[2] - 1}}; }

  long long placeOf(const std::array<int, 3>& at) const {
    return first + span().indexOf(at[0], at[1], at[2]);
  }
  std::array<int, 3> indexOf(long long place) const {
    const long long line = (place - first) / extent[0];
    return {static_cast<int>((place - first) % extent[0]), static_cast<int>(line % extent[1]),
            static_cast<int>(line / extent[1])};
  }
};

/// Which of some ascending lattices holds a place, or -1.
inline int latticeAt(const std::vector<OrderedLattice>& lattices, long long place) {
  const auto found =
      std::partition_point(lattices.begin(), lattices.end(),
                           [&](const OrderedLattice& one) { return one.end() <= place; });
  return found != lattices.end() && found->first <= place
             ? static_cast<int>(found - lattices.begin())
             : -1;
}

/// Evenly spaced node ids: first + stride * place, for places below count.
struct IdRule {
  long long first;
  long long stride;
  long long count;

  long long idOf(long long place) const { return first + stride * place; }
  long long placeOf(long long id) const { return stride == 1 ? id - first : (id - first) / stride; }
};

/// A number below `count` that looks random and is the same on every rank.
inline long long scattered(long long seed, long long count) {
  std::uint64_t bits = (static_cast<std::uint64_t>(seed) + 1) * 0x9e3779b97f4a7c15ULL;
  bits = (bits ^ (bits >> 31U)) * 0xbf58476d1ce4e5b9ULL;
  return static_cast<long long>((bits >> 11U) % static_cast<std::uint64_t>(count));
}

/// Replaces each value by its reduction over all ranks.
inline void reduceEach(const Communicator& comm, std::vector<long long>& values, MPI_Op op) {
  if (comm.size() > 1)
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_LONG_LONG, op,
                  comm.raw());
}

}  // namespace RegionMG::Details

#endif
