#ifndef REGIONMG_TWINS_HPP
#define REGIONMG_TWINS_HPP

#include "RegionMG_Grid.hpp"
#include "RegionMG_Values.hpp"

/// Where coefficients are constant, layered or constant in blocks, most lines of a box repeat an
/// earlier one. Kernels read the first such line, its original, which stays in cache, and setup
/// works on originals alone. Every line keeps its own storage, so a kernel may also ignore this.
namespace RegionMG::Details {

/// Entries that differ by less than this share of their diagonal differ by rounding in assembly.
constexpr double assemblyNoise = 1e-13;

/// What kernels see of Twins.
struct TwinsView {
  const int* originals;  ///< For each line, its original's start; null if no line has a twin.

  /// The start of the original of the line at `start`. Outside the box, that position itself.
  KOKKOS_FORCEINLINE_FUNCTION int originalOf(const Box& box, int start) const {
    if (originals == nullptr || start < box.start) return start;
    const int line = (start - box.start) / box.pitch;
    return line < box.lines() ? originals[box.firstLine + line] : start;
  }

  KOKKOS_FORCEINLINE_FUNCTION bool repeats(const Box& box, const Line& line) const {
    return originalOf(box, box.lineStart(line.j, line.k)) != box.lineStart(line.j, line.k);
  }
};

/// The numbers that a kernel reads for one line, and how far on it should prefetch.
struct Source {
  int start;
  int ahead;  ///< Zero if the line to come has the same original.

  KOKKOS_FORCEINLINE_FUNCTION Source(const TwinsView& twins, const Box& box, int line, int toNext)
      : start(twins.originalOf(box, line)),
        ahead(toNext == 0 ? 0 : twins.originalOf(box, line + toNext) - start) {}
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

/// The lines of a grid that repeat the line before them, or the one a plane before.
class Twins {
 public:
  /// Every line is an original.
  Twins() = default;

  /// By the device function alike(line, earlier), for two Lines of a box.
  template <class Alike>
  static Twins find(const Grid& grid, const Alike& alike) {
    const GridView view = grid.view();
    const Array<int> repeated = allocate<int>(grid.lines());
    Kokkos::parallel_for(
        "RMG::twins", Range(0, grid.lines()), KOKKOS_LAMBDA(int index) {
          const Line line = view.line(index);
          repeated(index) = line.j > 0 && alike(line, Line{line.box, line.j - 1, line.k})
                                ? index - 1
                            : line.k > 0 && alike(line, Line{line.box, line.j, line.k - 1})
                                ? index - view.boxes[line.box].extent[1]
                                : index;
        });
    return {grid, download(repeated)};
  }

  /// In an array that keeps each line's numbers together, and has equally many for each position.
  static Twins inArray(const Grid& grid, const Values& array, double limit = 0);

  bool empty() const { return originals_.size() == 0; }
  TwinsView view() const { return {empty() ? nullptr : originals_.data()}; }

  /// Gives each line of such an array its original's numbers.
  void copyOriginals(const Grid& grid, const Values& array) const;

  /// The part of such an array that kernels need not read.
  double repeatedBytes(const Values& array) const {
    return (1 - originalShare_) * static_cast<double>(array.bytes());
  }

  std::size_t bytes() const { return bytesOf(originals_); }

 private:
  Twins(const Grid& grid, std::vector<int> repeated);

  Array<int> originals_;
  double originalShare_ = 1;
};

}  // namespace RegionMG::Details

#endif
