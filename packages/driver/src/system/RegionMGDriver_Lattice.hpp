#ifndef REGIONMGDRIVER_LATTICE_HPP
#define REGIONMGDRIVER_LATTICE_HPP

#include <array>

namespace RegionMG::Driver {

using Index = std::array<int, 3>;
using Position = std::array<double, 3>;

inline Position positionOf(const Index& at) { return {1.0 * at[0], 1.0 * at[1], 1.0 * at[2]}; }

/// A rectangular range of a lattice, corners included.
struct Range {
  Index lower = {0, 0, 0};
  Index upper = {-1, -1, -1};

  int extent(int axis) const { return upper[axis] - lower[axis] + 1; }
  long long size() const { return static_cast<long long>(extent(0)) * extent(1) * extent(2); }

  bool contains(const Index& at) const {
    for (int axis = 0; axis < 3; ++axis)
      if (at[axis] < lower[axis] || at[axis] > upper[axis]) return false;
    return true;
  }

  /// The position of a node in the order of forEach.
  long long offset(const Index& at) const {
    return at[0] - lower[0] +
           extent(0) * (at[1] - lower[1] + static_cast<long long>(extent(1)) * (at[2] - lower[2]));
  }

  template <class Visit>
  void forEach(const Visit& visit) const {
    for (int k = lower[2]; k <= upper[2]; ++k)
      for (int j = lower[1]; j <= upper[1]; ++j)
        for (int i = lower[0]; i <= upper[0]; ++i) visit(Index{i, j, k});
  }
};

/// Nodes numbered with i fastest. Axes past the last dimension have extent 1.
struct Lattice {
  int dimensions = 3;
  Index extents = {1, 1, 1};

  /// In floating point, because a user may ask for more than an integer holds.
  double nodeCount() const { return static_cast<double>(extents[0]) * extents[1] * extents[2]; }

  long long node(const Index& at) const {
    return at[0] + extents[0] * (at[1] + static_cast<long long>(extents[1]) * at[2]);
  }

  Range all() const { return {{0, 0, 0}, {extents[0] - 1, extents[1] - 1, extents[2] - 1}}; }

  /// The middle of a cell, if the cells fill the unit cube.
  Position centre(const Index& cell) const {
    return {(cell[0] + 0.5) / extents[0], (cell[1] + 0.5) / extents[1],
            (cell[2] + 0.5) / extents[2]};
  }

  Index indexOf(long long node) const {
    return {static_cast<int>(node % extents[0]), static_cast<int>(node / extents[0] % extents[1]),
            static_cast<int>(node / extents[0] / extents[1])};
  }
};

}  // namespace RegionMG::Driver

#endif
