#include "RegionMG_RepeatedPencils.hpp"

namespace RegionMG::Details {
namespace {

/// If a larger share of the pencils is distinct, the look-up costs more than it saves.
constexpr double mostDistinct = 0.9;

template <class T>
RepeatedPencils findInArray(const Grid& grid, const T* data, std::ptrdiff_t perPosition, T limit) {
  const GridView view = grid.view();
  return RepeatedPencils::find(
      grid, KOKKOS_LAMBDA(const Pencil& pencil, const Pencil& earlier) {
        const Box& box = view.boxes[pencil.box];
        return agree(data + perPosition * box.pencilStart(pencil.j, pencil.k),
                     data + perPosition * box.pencilStart(earlier.j, earlier.k),
                     perPosition * box.pitch, limit);
      });
}

template <class T>
void copyKernel(const Grid& grid, const int* starts, T* data, std::ptrdiff_t perPosition) {
  const GridView view = grid.view();
  Kokkos::parallel_for(
      "RMG::copyToRepeats", Range(0, grid.pencils()), KOKKOS_LAMBDA(int index) {
        const Box& box = view.boxes[view.boxOfPencil[index]];
        const T* from = data + perPosition * starts[index];
        T* to = data + perPosition * (box.start + (index - box.firstPencil) * box.pitch);
        const std::ptrdiff_t count = from == to ? 0 : perPosition * box.pitch;
        REGIONMG_SIMD
        for (std::ptrdiff_t i = 0; i < count; ++i) to[i] = from[i];
      });
}

}  // namespace

RepeatedPencils::RepeatedPencils(const Grid& grid, std::vector<int> repeated) {
  int distinct = 0;
  for (const Box& box : grid.boxes())
    for (int pencil = 0, index = box.firstPencil; pencil < box.pencils(); ++pencil, ++index) {
      const bool first = repeated[index] == index;
      repeated[index] = first ? box.start + pencil * box.pitch : repeated[repeated[index]];
      distinct += first ? 1 : 0;
    }
  if (distinct >= mostDistinct * grid.pencils()) return;
  starts_ = upload(repeated);
  distinctShare_ = static_cast<double>(distinct) / grid.pencils();
}

RepeatedPencils RepeatedPencils::inArray(const Grid& grid, const ConstValues& array, double limit) {
  RepeatedPencils repeats;
  if (grid.pencils() == 0) return repeats;
  withType(array.elementBytes(), [&](auto type) {
    using T = decltype(type);
    repeats =
        findInArray(grid, array.as<T>(), array.size() / grid.positions(), static_cast<T>(limit));
  });
  return repeats;
}

void RepeatedPencils::copyFirstOccurrences(const Grid& grid, const Values& array) const {
  if (empty()) return;
  withType(array.elementBytes(), [&](auto type) {
    copyKernel(grid, starts_.data(), array.as<decltype(type)>(), array.size() / grid.positions());
  });
}

}  // namespace RegionMG::Details
