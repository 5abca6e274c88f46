#ifndef REGIONMGFOREST_CELL_HPP
#define REGIONMGFOREST_CELL_HPP

#include <array>
#include <cstdint>
#include <tuple>

#include "RegionMG_CoarseMesh.hpp"

namespace RegionMG::Details::Adaptive {

/// The length of a tree in integer coordinates.
constexpr int rootBits = 29;
constexpr int rootLength = 1 << rootBits;

using Triple = std::array<int, 3>;

constexpr int power(int base, int exponent) {
  return exponent == 0 ? 1 : base * power(base, exponent - 1);
}

/// An index in base n, the lowest digit first.
inline Triple digitsOf(int index, int n) { return {index % n, index / n % n, index / (n * n)}; }
inline int indexOf(const Triple& digits, int n) {
  return digits[0] + n * (digits[1] + n * digits[2]);
}

/// A place in a tree.
struct Key {
  int tree;
  Triple at;

  friend bool operator==(const Key& a, const Key& b) {
    return a.tree == b.tree && a.at[0] == b.at[0] && a.at[1] == b.at[1] && a.at[2] == b.at[2];
  }

  /// Along the Z curve, on which the axis with the highest differing bit decides.
  friend bool operator<(const Key& a, const Key& b) {
    if (a.tree != b.tree) return a.tree < b.tree;
    int axis = 2;
    for (int other = 1; other >= 0; --other) {
      const int best = a.at[axis] ^ b.at[axis];
      const int bits = a.at[other] ^ b.at[other];
      if (best < bits && best < (best ^ bits)) axis = other;
    }
    return a.at[axis] < b.at[axis];
  }
};

inline std::uint64_t hashOf(const Key& key) {
  std::uint64_t h = key.tree;
  for (const int x : key.at) {
    h = (h + static_cast<std::uint64_t>(x)) * 0x9e3779b97f4a7c15ULL;
    h ^= h >> 32U;
  }
  return h;
}

/// A cell of any level. It need not be in the forest.
struct Cell {
  Key corner;  ///< The lowest.
  int level;

  int length() const { return rootLength >> level; }

  /// Of a cell that is no root: which child it is, one bit per axis.
  Triple childDigits() const {
    const int shift = rootBits - level;
    return {corner.at[0] >> shift & 1, corner.at[1] >> shift & 1, corner.at[2] >> shift & 1};
  }
  bool isFirstChild() const { return level > 0 && indexOf(childDigits(), 2) == 0; }

  Cell parent() const {
    Cell parent{corner, level - 1};
    for (int& x : parent.corner.at) x &= -parent.length();
    return parent;
  }
  Cell child(int index) const { return {node(digitsOf(index, 2), length() / 2), level + 1}; }

  /// The point at the given steps from the corner.
  Key node(const Triple& steps, int step) const {
    return {corner.tree,
            {corner.at[0] + steps[0] * step, corner.at[1] + steps[1] * step,
             corner.at[2] + steps[2] * step}};
  }

  /// No other cell of any level has the same.
  Key centre(int dimension) const { return node({1, 1, dimension - 2}, length() / 2); }
};

/// A cell seen from one of its sides. Coordinate k of this frame runs along the cell's axis[k],
/// backwards if flipped[k]. The last coordinate is zero on the side, and grows into the cell.
struct CellSide {
  Cell cell;
  Triple axis;
  std::array<bool, 3> flipped;

  /// Sides are numbered as in CoarseMesh::sideIds.
  static CellSide of(const Cell& cell, int side, int dimension) {
    CellSide frame{cell, {0, 1, 2}, {}};
    for (int k = side / 2; k + 1 < dimension; ++k) frame.axis[k] = k + 1;
    frame.axis[dimension - 1] = side / 2;
    frame.flipped[dimension - 1] = side % 2 == 1;
    return frame;
  }
  int side(int dimension) const { return 2 * axis[dimension - 1] + flipped[dimension - 1]; }

  /// From this frame to the cell's, for coordinates from 0 to `last`.
  template <class T>
  std::array<T, 3> inCell(const std::array<T, 3>& at, T last) const {
    std::array<T, 3> result{};
    for (int k = 0; k < 3; ++k) result[axis[k]] = flipped[k] ? last - at[k] : at[k];
    return result;
  }
};

}  // namespace RegionMG::Details::Adaptive

#endif
