#ifndef REGIONMG_COMPOSITE_HPP
#define REGIONMG_COMPOSITE_HPP

#include <algorithm>
#include <array>
#include <limits>

#include "RegionMG_Communicator.hpp"

namespace RegionMG::Details {

/// The nodes of the user's matrix. Local node m has the local rows m * equations + c.
class NodeMap {
 public:
  NodeMap() = default;
  NodeMap(const NodeMap&) = delete;
  NodeMap& operator=(const NodeMap&) = delete;
  virtual ~NodeMap() = default;

  virtual int size() const = 0;
  virtual int equations() const = 0;
  virtual long long idOf(int node) const = 0;

  /// The id by which the user knows a local row, for messages.
  virtual long long rowIdOf(int row) const = 0;

  /// The least and the greatest id of all ranks.
  virtual std::pair<long long, long long> idRange() const = 0;

  /// Whether the ids ascend by one, within each rank and from rank to rank.
  virtual bool isContiguous() const = 0;

  /// The local node of each id, or -1.
  virtual void findLocal(const long long* ids, std::size_t count, int* nodes) const = 0;

  /// The rank and local node of each id; the rank is -1 for an id in no map. Collective.
  virtual std::vector<Ref> findOwners(const std::vector<long long>& ids) const = 0;
};

/// This rank's rows of the user's matrix, on the host. A column below `rows` is that local row.
struct CompositeRows {
  int rows = 0;
  const std::size_t* start = nullptr;
  const int* column = nullptr;
  const double* value = nullptr;
  std::vector<Ref> ghosts;          ///< For each further column: its rank, and its local row there.
  std::vector<long long> ghostIds;  ///< And the id of its node.
};

/// A rectangle of lattice indices, corners included.
struct Span {
  std::array<int, 3> lower;
  std::array<int, 3> upper;

  long long extent(int axis) const { return 1LL + upper[axis] - lower[axis]; }
  bool empty() const { return extent(0) <= 0 || extent(1) <= 0 || extent(2) <= 0; }
  long long volume() const { return empty() ? 0 : extent(0) * extent(1) * extent(2); }
  long long indexOf(int i, int j, int k) const {
    return ((0LL + k - lower[2]) * extent(1) + j - lower[1]) * extent(0) + i - lower[0];
  }

  Span intersect(const Span& other) const {
    Span common{};
    for (int axis = 0; axis < 3; ++axis) {
      common.lower[axis] = std::max(lower[axis], other.lower[axis]);
      common.upper[axis] = std::min(upper[axis], other.upper[axis]);
    }
    return common;
  }
  bool contains(const Span& other) const { return intersect(other).volume() == other.volume(); }
};

constexpr long long noNode = std::numeric_limits<long long>::max();

/// A part of a structured region, with its node ids, i fastest.
struct Piece {
  int region;
  Span span;
  std::vector<long long> nodes;
};

/// The region of rows that the layout does not mention.
constexpr int undeclaredRegion = -1;

/// A RegionLayout, with ids of one type.
struct Layout {
  struct Unstructured {
    int region;
    std::vector<long long> nodes;
  };

  std::vector<Piece> pieces;
  std::vector<Unstructured> unstructured;
};

}  // namespace RegionMG::Details

#endif
