#ifndef REGIONMG_REPEATEDPENCILS_HPP
#define REGIONMG_REPEATEDPENCILS_HPP

#include "RegionMG_Grid.hpp"
#include "RegionMG_Values.hpp"

/// Where coefficients are constant, layered or constant in blocks, most pencils of a box repeat an
/// earlier one. Kernels read the first occurrence instead, which stays in cache, and setup works on
/// first occurrences only. Every pencil keeps its own storage, so a kernel may also ignore this.
namespace RegionMG::Details {

/// Entries that differ by less than this share of their diagonal differ by rounding in assembly.
constexpr double assemblyNoise = 1e-13;

/// What kernels see of RepeatedPencils.
struct RepeatsView {
  /// For each pencil, the start of its first occurrence. Null if no pencil is repeated.
  const int* starts;

  /// Where the pencil at `start` first occurs. A position outside the box is returned unchanged.
  KOKKOS_FORCEINLINE_FUNCTION int firstOccurrence(const Box& box, int start) const {
    if (starts == nullptr || start < box.start) return start;
    const int pencil = (start - box.start) / box.pitch;
    return pencil < box.pencils() ? starts[box.firstPencil + pencil] : start;
  }

  KOKKOS_FORCEINLINE_FUNCTION bool isRepeat(const Box& box, const Pencil& pencil) const {
    return firstOccurrence(box, box.pencilStart(pencil.j, pencil.k)) !=
           box.pencilStart(pencil.j, pencil.k);
  }
};

/// Where a kernel reads the coefficients of one pencil, and how far on it should prefetch.
struct Source {
  int start;
  int ahead;  ///< Zero if the next pencil has the same first occurrence.

  KOKKOS_FORCEINLINE_FUNCTION Source(const RepeatsView& repeats, const Box& box, int pencil,
                                     int toNext)
      : start(repeats.firstOccurrence(box, pencil)),
        ahead(toNext == 0 ? 0 : repeats.firstOccurrence(box, pencil + toNext) - start) {}
};

/// Whether no two entries differ by more than `limit`. It stops soon after the first that do.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION bool agree(const T* a, const T* b, std::ptrdiff_t count, T limit) {
  constexpr std::ptrdiff_t stretch = 256;
  int differs = count > 0 && !(std::abs(*a - *b) <= limit) ? 1 : 0;
  for (std::ptrdiff_t first = 0; first < count && differs == 0; first += stretch) {
    const std::ptrdiff_t end = first + stretch < count ? first + stretch : count;
    for (std::ptrdiff_t i = first; i < end; ++i) differs |= std::abs(a[i] - b[i]) <= limit ? 0 : 1;
  }
  return differs == 0;
}

/// The pencils of a grid that repeat the pencil before them, or the one a plane before.
class RepeatedPencils {
 public:
  /// No pencil is repeated.
  RepeatedPencils() = default;

  /// Compares Pencils of one box with the device function alike(pencil, earlier).
  template <class Alike>
  static RepeatedPencils find(const Grid& grid, const Alike& alike) {
    const GridView view = grid.view();
    const Array<int> repeated = allocate<int>(grid.pencils());
    Kokkos::parallel_for(
        "RMG::repeats", Range(0, grid.pencils()), KOKKOS_LAMBDA(int index) {
          const Pencil pencil = view.pencil(index);
          repeated(index) =
              pencil.j > 0 && alike(pencil, Pencil{pencil.box, pencil.j - 1, pencil.k}) ? index - 1
              : pencil.k > 0 && alike(pencil, Pencil{pencil.box, pencil.j, pencil.k - 1})
                  ? index - view.boxes[pencil.box].extent[1]
                  : index;
        });
    return {grid, download(repeated)};
  }

  /// Compares pencils in an array that keeps each pencil's entries together and has equally many
  /// for each position.
  static RepeatedPencils inArray(const Grid& grid, const ConstValues& array, double limit = 0);

  bool empty() const { return starts_.size() == 0; }
  RepeatsView view() const { return {empty() ? nullptr : starts_.data()}; }

  /// Fills the repeated pencils of such an array from their first occurrences.
  void copyFirstOccurrences(const Grid& grid, const Values& array) const;

  /// The part of such an array that kernels need not read.
  double repeatedBytes(const ConstValues& array) const {
    return (1 - distinctShare_) * static_cast<double>(array.bytes());
  }

  std::size_t bytes() const { return bytesOf(starts_); }

 private:
  RepeatedPencils(const Grid& grid, std::vector<int> repeated);

  Array<int> starts_;
  double distinctShare_ = 1;
};

}  // namespace RegionMG::Details

#endif
