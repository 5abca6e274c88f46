#ifndef REGIONMG_GRID_HPP
#define REGIONMG_GRID_HPP

#include <array>

#include "RegionMG_Array.hpp"
#include "RegionMG_StencilShape.hpp"

namespace RegionMG::Details {

using Index3 = std::array<int, 3>;

/// The line axis of a box that has no line solves.
constexpr int noAxis = -1;

/// Pencils are padded to a multiple of this, so that vector loops have no scalar remainder.
constexpr int pencilPadding = 8;

KOKKOS_INLINE_FUNCTION constexpr int padded(int count) {
  return (count + pencilPadding - 1) / pencilPadding * pencilPadding;
}

/// Where a box's nodes lie in a region vector. There are no halos: a coupling that leaves the box
/// is zero, and every position that it could read holds a finite number.
struct Box {
  int extent[3];
  int stride[3];    ///< Zero along an axis with one layer.
  int pitch;        ///< Positions per pencil; at least one is padding.
  int start;        ///< The position of node (0, 0, 0).
  int firstPencil;  ///< Among the pencils of all boxes.
  int region;
  int axes[3];  ///< For each axis here, the corresponding axis of the user's region.

  KOKKOS_INLINE_FUNCTION int pencils() const { return extent[1] * extent[2]; }
  KOKKOS_INLINE_FUNCTION int pencilStart(int j, int k) const {
    return start + (k * extent[1] + j) * pitch;
  }
  /// The distance to the pencil that holds a slot's neighbour.
  KOKKOS_INLINE_FUNCTION int pencilShift(int slot) const {
    return offsetOf(slot, 1) * stride[1] + offsetOf(slot, 2) * stride[2];
  }
  KOKKOS_INLINE_FUNCTION int shift(int slot) const { return pencilShift(slot) + offsetOf(slot, 0); }
  long long nodes() const { return static_cast<long long>(extent[0]) * pencils(); }

  /// The slots that stay inside the box along one axis, from the given layer.
  template <int Axis>
  KOKKOS_INLINE_FUNCTION Shape insideAlong(int layer) const {
    constexpr Shape below = sideOf(Axis, -1);
    constexpr Shape above = sideOf(Axis, 1);
    return points27 & ~(layer == 0 ? below : 0) & ~(layer == extent[Axis] - 1 ? above : 0);
  }
  KOKKOS_INLINE_FUNCTION Shape inside(const int* at) const {
    return insideAlong<0>(at[0]) & insideAlong<1>(at[1]) & insideAlong<2>(at[2]);
  }
  KOKKOS_INLINE_FUNCTION int position(const int* at) const {
    return pencilStart(at[1], at[2]) + at[0];
  }
};

/// A node of a box.
struct Site {
  int box;
  int at[3];
};

/// A row of a box's nodes along axis 0, which is contiguous in memory.
struct Pencil {
  int box;
  int j;
  int k;
};

/// What kernels see of a Grid.
struct GridView {
  const Box* boxes;
  const int* boxOfPencil;
  int positions;

  KOKKOS_INLINE_FUNCTION Pencil pencil(int index) const {
    const int box = boxOfPencil[index];
    const int local = index - boxes[box].firstPencil;
    return {box, local % boxes[box].extent[1], local / boxes[box].extent[1]};
  }
};

/// One rank's boxes on one level, laid out one after another with zero guards between them. A
/// region vector holds this layout once per equation.
class Grid {
 public:
  struct Extent {
    Index3 nodes;
    int region;
    Index3 axes = {0, 1, 2};
  };

  Grid() = default;
  explicit Grid(const std::vector<Extent>& extents);

  /// The positions that a region vector would need, in a type that cannot overflow.
  static long long measure(const std::vector<Extent>& extents, int equations);

  const std::vector<Box>& boxes() const { return boxes_; }
  int boxCount() const { return static_cast<int>(boxes_.size()); }
  int pencils() const { return static_cast<int>(boxOfPencil_.size()); }
  int positions() const { return positions_; }

  /// The length of the boxes' part of a region vector, with the guard after the last box.
  int vectorLength(int equations) const { return equations * positions_ + tail_; }

  Site siteAt(int position) const;
  int positionOf(const Site& site) const { return boxes_[site.box].position(site.at); }
  GridView view() const { return {deviceBoxes_.data(), boxOfPencil_.data(), positions_}; }

  /// Marks copies that stand for no node.
  void setDead(const std::vector<int>& positions);
  bool hasDead() const { return !dead_.empty(); }
  bool isDead(int position) const { return hasDead() && dead_[position] != 0; }
  /// One flag per position; null when every copy is alive.
  const char* deadFlags() const { return hasDead() ? deviceDead_.data() : nullptr; }
  long long liveNodes() const;

  /// Calls f(site, position) for each live copy, in ascending position.
  template <class F>
  void forEachLive(const F& f) const {
    for (int b = 0; b < boxCount(); ++b) {
      const Box& box = boxes_[b];
      for (int k = 0; k < box.extent[2]; ++k)
        for (int j = 0; j < box.extent[1]; ++j)
          for (int i = 0; i < box.extent[0]; ++i) {
            const int position = box.pencilStart(j, k) + i;
            if (!isDead(position)) f(Site{b, {i, j, k}}, position);
          }
    }
  }

  std::size_t bytes() const;

 private:
  std::vector<Box> boxes_;
  std::vector<char> dead_;
  long long deadCount_ = 0;
  int positions_ = 0;
  int tail_ = 0;
  Array<Box> deviceBoxes_;
  Array<int> boxOfPencil_;
  Array<char> deviceDead_;
};

}  // namespace RegionMG::Details

#endif
