#include "RegionMG_Twins.hpp"

namespace RegionMG::Details {
namespace {

/// With more originals than this, looking them up costs more than it saves.
constexpr double mostOriginals = 0.9;

template <class T>
Twins findInArray(const Grid& grid, const T* data, std::ptrdiff_t perPosition, T limit) {
  const GridView view = grid.view();
  return Twins::find(
      grid, KOKKOS_LAMBDA(const Line& line, const Line& earlier) {
        const Box& box = view.boxes[line.box];
        return agree(data + perPosition * box.lineStart(line.j, line.k),
                     data + perPosition * box.lineStart(earlier.j, earlier.k),
                     perPosition * box.pitch, limit);
      });
}

template <class T>
void copyKernel(const Grid& grid, const int* originals, T* data, std::ptrdiff_t perPosition) {
  const GridView view = grid.view();
  Kokkos::parallel_for(
      "RMG::copyTwins", Range(0, grid.lines()), KOKKOS_LAMBDA(int index) {
        const Box& box = view.boxes[view.boxOfLine[index]];
        const T* from = data + perPosition * originals[index];
        T* to = data + perPosition * (box.start + (index - box.firstLine) * box.pitch);
        const std::ptrdiff_t count = from == to ? 0 : perPosition * box.pitch;
        REGIONMG_SIMD
        for (std::ptrdiff_t i = 0; i < count; ++i) to[i] = from[i];
      });
}

}  // namespace

Twins::Twins(const Grid& grid, std::vector<int> repeated) {
  int originals = 0;
  for (const Box& box : grid.boxes())
    for (int line = 0, index = box.firstLine; line < box.lines(); ++line, ++index) {
      const bool first = repeated[index] == index;
      repeated[index] = first ? box.start + line * box.pitch : repeated[repeated[index]];
      originals += first ? 1 : 0;
    }
  if (originals >= mostOriginals * grid.lines()) return;
  originals_ = upload(repeated);
  originalShare_ = static_cast<double>(originals) / grid.lines();
}

Twins Twins::inArray(const Grid& grid, const Values& array, double limit) {
  Twins twins;
  if (grid.lines() == 0) return twins;
  withType(array.elementBytes(), [&](auto type) {
    using T = decltype(type);
    twins =
        findInArray(grid, array.as<T>(), array.size() / grid.positions(), static_cast<T>(limit));
  });
  return twins;
}

void Twins::copyOriginals(const Grid& grid, const Values& array) const {
  if (empty()) return;
  withType(array.elementBytes(), [&](auto type) {
    copyKernel(grid, originals_.data(), array.as<decltype(type)>(),
               array.size() / grid.positions());
  });
}

}  // namespace RegionMG::Details
