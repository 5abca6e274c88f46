#ifndef REGIONMG_STENCILSHAPE_HPP
#define REGIONMG_STENCILSHAPE_HPP

#include <Kokkos_Core.hpp>
#include <cstdint>
#include <type_traits>

namespace RegionMG::Details {

/// A slot is a neighbour's offset (dx, dy, dz) in {-1, 0, 1}^3, numbered with dx fastest.
constexpr int slotCount = 27;
constexpr int centerSlot = 13;

KOKKOS_INLINE_FUNCTION constexpr int slotOf(int dx, int dy, int dz) {
  return centerSlot + dx + 3 * dy + 9 * dz;
}

KOKKOS_INLINE_FUNCTION constexpr int slotAlong(int axis, int side) {
  return centerSlot + side * (axis == 0 ? 1 : axis == 1 ? 3 : 9);
}

KOKKOS_INLINE_FUNCTION constexpr int offsetOf(int slot, int axis) {
  return (axis == 0 ? slot : axis == 1 ? slot / 3 : slot / 9) % 3 - 1;
}

KOKKOS_INLINE_FUNCTION constexpr int opposite(int slot) { return slotCount - 1 - slot; }

/// A set of slots, one bit each.
using Shape = std::uint32_t;

KOKKOS_INLINE_FUNCTION constexpr Shape bitOf(int slot) {
  return Shape{1} << static_cast<unsigned>(slot);
}

KOKKOS_INLINE_FUNCTION constexpr bool has(Shape shape, int slot) {
  return (shape & bitOf(slot)) != 0;
}

/// The slots that move along at most `axesAtOnce` of the first `dimension` axes.
constexpr Shape makeShape(int dimension, int axesAtOnce) {
  Shape shape = 0;
  for (int slot = 0; slot < slotCount; ++slot) {
    int moves = 0;
    for (int axis = 0; axis < 3; ++axis)
      if (offsetOf(slot, axis) != 0) moves += axis < dimension ? 1 : 4;
    if (moves <= axesAtOnce) shape |= bitOf(slot);
  }
  return shape;
}

constexpr Shape points3 = makeShape(1, 1);
constexpr Shape points5 = makeShape(2, 1);
constexpr Shape points9 = makeShape(2, 2);
constexpr Shape points7 = makeShape(3, 1);
constexpr Shape points19 = makeShape(3, 2);
constexpr Shape points27 = makeShape(3, 3);

/// The slots on pencils that come before a node's own.
constexpr Shape earlierPencils = bitOf(slotOf(-1, 0, 0)) - 1;

/// The slots that step to the given side (-1 or 1) of an axis.
KOKKOS_INLINE_FUNCTION constexpr Shape sideOf(int axis, int side) {
  Shape shape = 0;
  for (int slot = 0; slot < slotCount; ++slot)
    if (offsetOf(slot, axis) == side) shape |= bitOf(slot);
  return shape;
}

/// The smallest shape with kernels of its own that holds the given slots.
constexpr Shape enclosingShape(Shape slots) {
  for (const Shape shape : {points3, points5, points7, points9, points19})
    if ((slots & ~shape) == 0) return shape;
  return points27;
}

/// The slots of a shape, listed.
struct SlotList {
  int size = 0;
  int slot[slotCount] = {};

  KOKKOS_INLINE_FUNCTION constexpr explicit SlotList(Shape shape) {
    for (int s = 0; s < slotCount; ++s)
      if (has(shape, s)) slot[size++] = s;
  }
  KOKKOS_INLINE_FUNCTION constexpr const int* begin() const { return slot; }
  KOKKOS_INLINE_FUNCTION constexpr const int* end() const { return slot + size; }
};

/// Calls f with the shape as a compile-time constant.
template <class F>
void withShape(Shape shape, const F& f) {
  if (shape == points3) return f(std::integral_constant<Shape, points3>());
  if (shape == points5) return f(std::integral_constant<Shape, points5>());
  if (shape == points7) return f(std::integral_constant<Shape, points7>());
  if (shape == points9) return f(std::integral_constant<Shape, points9>());
  if (shape == points19) return f(std::integral_constant<Shape, points19>());
  f(std::integral_constant<Shape, points27>());
}

}  // namespace RegionMG::Details

#endif
