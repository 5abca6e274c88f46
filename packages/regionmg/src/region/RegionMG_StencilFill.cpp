#include "RegionMG_StencilFill.hpp"

#include <cmath>

#include "RegionMG_HostThreads.hpp"
#include "RegionMG_Pack.hpp"
#include "RegionMG_PencilRows.hpp"

namespace RegionMG::Details {
namespace {

/// Below this, after scaling, a diagonal entry's couplings or inverse would leave a float's range.
constexpr double smallestDiagonal = 1e-24;

/// Rounds pencils of rows into the stencil.
template <class Coef, class Real>
class PencilFiller {
 public:
  PencilFiller(const FillSource& source, const std::vector<double>& shares,
               const StencilView<Coef, Real>& A, std::vector<Leftover>& leftovers)
      : scale_(source.scale),
        A_(A),
        rows_(source, shares, A.shape, leftovers),
        slots_(A.shape),
        center_(slots_.size / 2) {}

  /// Fills some pencils of a box. Those from `stored` on have their couplings already. Half storage
  /// finds the lower couplings in earlier pencils, which must be there.
  unsigned fill(const Box& box, int first, int stored, int end) {
    begin(box, first);
    unsigned found = 0;
    for (int pencil = first; pencil < end && (found & ~entriesRounded) == 0; ++pencil) {
      rows_.read(box, pencil);
      if (pencil < stored) writeCouplings(box, box.start + pencil * box.pitch);
      found |= finishPencil(box, box.start + pencil * box.pitch);
    }
    return found;
  }

  void fillCouplings(const Box& box, int first, int end) {
    begin(box, first);
    for (int pencil = first; pencil < end; ++pencil) {
      rows_.read(box, pencil);
      writeCouplings(box, box.start + pencil * box.pitch);
    }
  }

 private:
  void begin(const Box& box, int pencil) {
    rows_.begin(box, pencil);
    unscale_.assign(box.extent[0], 1 / scale_);
    unscale_.resize(box.pitch);
  }

  void writeCouplings(const Box& box, int start) {
    const int n = A_.equations;
    const int count = padded(box.extent[0]);
    const double scale = scale_;
    for (int r = 0; r < n; ++r)
      for (int c = 0; c < n; ++c)
        for (int s = 0; s < slots_.size; ++s) {
          if (s == center_ || !A_.stores(slots_.slot[s])) continue;
          const double* from = rows_.row(r, c, s);
          Coef* to = A_.coupling(box, start, r, c, slots_.slot[s]);
          REGIONMG_SIMD
          for (int i = 0; i < count; ++i) to[i] = static_cast<Coef>(scale * from[i]);
        }
  }

  /// Compares the entries with the couplings as they are stored, and writes the centres. A diagonal
  /// entry takes up the differences within its equation, so that their sum is kept.
  unsigned finishPencil(const Box& box, int start) {
    constexpr int W = packWidth;
    constexpr double rounding = 2 * std::numeric_limits<Coef>::epsilon();
    using Value = Pack<double, W>;
    const auto larger = [](Value a, Value b) { return a > b ? a : b; };
    const auto magnitude = [&](Value a) { return larger(a, -a); };
    const int n = A_.equations;
    const int count = padded(box.extent[0]);
    const int half = center_;
    const std::size_t pitch = box.pitch;
    const double scale = scale_;
    const double* unscale = unscale_.data();
    Value worst = {};
    Value excess = {};
    Value tiny = {};
    for (int r = 0; r < n; ++r)
      for (int c = 0; c < n; ++c) {
        const Coef* stored[centerSlot][2];
        for (int s = 0; s < half; ++s) {
          stored[s][0] = A_.coupling(box, start, r, c, slots_.slot[s]);
          stored[s][1] = A_.coupling(box, start, r, c, opposite(slots_.slot[s]));
        }
        const double* exact = rows_.row(r, c, half);
        const double* mirrored = rows_.row(c, r, half);
        const double* diagonals = rows_.row(r, r, half);
        Real* center = A_.center(box, start, r, c);
        for (std::ptrdiff_t i = 0; i < count; i += W) {
          const Value factor = load<double, W>(unscale + i);
          const double* below = exact + i - half * pitch;
          const double* above = exact + i + half * pitch;
          const Value middle = load<double, W>(exact + i);
          Value lost = {};
          Value apart =
              magnitude(middle - load<double, W>(mirrored + i)) - rounding * magnitude(middle);
          for (int s = 0; s < half; ++s, below += pitch, above -= pitch) {
            const Value entry = load<double, W>(below);
            const Value lower = entry - factor * load<double, W>(stored[s][0] + i);
            const Value upper = load<double, W>(above) - factor * load<double, W>(stored[s][1] + i);
            apart = larger(apart, magnitude(lower) - rounding * magnitude(entry));
            worst = larger(worst, larger(magnitude(lower), magnitude(upper)));
            lost += lower + upper;
          }
          const Value diagonal = magnitude(load<double, W>(diagonals + i));
          excess = larger(excess, apart - assemblyNoise * diagonal);
          tiny = larger(tiny, scale * diagonal < smallestDiagonal ? diagonal : Value{});
          Lanes<W>::store(center + i, scale * (c == r ? middle + lost : middle), W);
        }
      }
    const auto any = [](Value a) {
      bool found = false;
      for (int l = 0; l < W; ++l) found = found || Lanes<W>::at(a, l) > 0;
      return found;
    };
    return (A_.symmetric && any(excess) ? notSymmetric : 0U) |
           (sizeof(Coef) < sizeof(double) && any(tiny) ? outOfFloatRange : 0U) |
           (any(worst) ? entriesRounded : 0U);
  }

  double scale_;
  StencilView<Coef, Real> A_;
  PencilRows rows_;
  SlotList slots_;
  int center_;                   ///< The centre's place among the slots.
  std::vector<double> unscale_;  ///< Along a pencil; zero in its padding.
};

/// Each thread takes a range of pencils. The couplings that the next range reads are written first.
template <class Coef, class Real>
unsigned fillOnThreads(const FillSource& source, const std::vector<double>& shares,
                       const StencilView<Coef, Real>& A, std::vector<Leftover>& leftovers) {
  const Grid& grid = source.placement.grid;
  const int pieces = hostPieces(grid.liveNodes() * A.equations);
  const auto forEachStretch = [&](int piece, const auto& f) {
    for (const Box& box : grid.boxes()) {
      const auto pencilAt = [&](long long cut) {
        return static_cast<int>(std::clamp<long long>(
            (cut * grid.positions() / pieces - box.start) / box.pitch, 0, box.pencils()));
      };
      const int first = pencilAt(piece);
      const int end = pencilAt(piece + 1);
      const bool read = A.symmetric && end < box.pencils();
      const int reach = box.extent[2] > 1 ? box.extent[1] + 2 : 2;
      if (first < end) f(box, first, read ? std::max(first, end - reach) : end, end);
    }
  };
  onHostThreads("RMG::fillEnds", pieces - 1, [&](int piece) {
    std::vector<Leftover> later;
    PencilFiller filler(source, shares, A, later);
    forEachStretch(piece, [&](const Box& box, int /*first*/, int tail, int end) {
      filler.fillCouplings(box, tail, end);
    });
  });
  std::vector<std::vector<Leftover>> left(pieces);
  std::atomic<unsigned> found{0};
  onHostThreads("RMG::fill", pieces, [&](int piece) {
    PencilFiller filler(source, shares, A, left[piece]);
    forEachStretch(piece, [&](const Box& box, int first, int tail, int end) {
      if ((found & ~entriesRounded) == 0) found |= filler.fill(box, first, tail, end);
    });
  });
  for (const std::vector<Leftover>& part : left)
    leftovers.insert(leftovers.end(), part.begin(), part.end());
  return found;
}

}  // namespace

Shape sampleSlots(const FillSource& source) {
  constexpr long long samples = 512;
  const Grid& grid = source.placement.grid;
  const int n = source.placement.equations;
  Shape found = bitOf(centerSlot);
  for (const Box& box : grid.boxes())
    found |= box.extent[2] > 1 ? points7 : box.extent[1] > 1 ? points5 : points3;

  const long long gap = grid.liveNodes() / samples;
  std::uint64_t random = 1;
  long long next = 0;
  // The few odd rows where three regions meet are not worth a wider stencil.
  const int often = gap > 0 ? 3 : 1;
  int seen[slotCount] = {};
  for (const Run& run : source.placement.runs) {
    for (; next < run.count; next += 1 + static_cast<long long>((random >> 33U) % (2 * gap + 1))) {
      random = random * 6364136223846793005ULL + 1442695040888963407ULL;
      const int position = run.position + static_cast<int>(next);
      const Site site = grid.siteAt(position);
      const Box& box = grid.boxes()[site.box];
      const int* around = source.index.nodeAt() + position;
      const std::size_t firstRow = static_cast<std::size_t>(*around) * n;
      for (const int slot : SlotList(box.inside(site.at) & ~found))
        for (std::size_t e = source.rows.start[firstRow]; e < source.rows.start[firstRow + n]; ++e)
          if (source.index.nodeOf(source.rows.column[e]) == around[box.shift(slot)] &&
              source.rows.value[e] != 0 && ++seen[slot] >= often)
            found |= bitOf(slot);
    }
    next -= run.count;
  }
  return found;
}

unsigned fillStencils(const FillSource& source, const std::vector<double>& shares,
                      const StencilMatrix& stencil, std::vector<Leftover>& leftovers) {
  const auto couplings = Kokkos::create_mirror_view(stencil.couplings().storage());
  const auto centers = Kokkos::create_mirror_view(stencil.centers().storage());
  unsigned found = 0;
  stencil.withView([&](auto view) {
    view.couplings = reinterpret_cast<decltype(view.couplings)>(couplings.data());
    view.centers = reinterpret_cast<decltype(view.centers)>(centers.data());
    found = fillOnThreads(source, shares, view, leftovers);
  });
  Kokkos::deep_copy(stencil.couplings().storage(), couplings);
  Kokkos::deep_copy(stencil.centers().storage(), centers);
  return found;
}

}  // namespace RegionMG::Details
