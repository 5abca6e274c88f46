#include "RegionMG_StencilFill.hpp"

#include <cmath>

#include "RegionMG_Pack.hpp"
#include "RegionMG_Pipeline.hpp"

namespace RegionMG::Details {
namespace {

/// Below this, after scaling, a diagonal entry's couplings or inverse would leave a float's range.
constexpr double smallestDiagonal = 1e-24;

/// An asymmetry below this share of the diagonal is rounding left by assembly.
constexpr double assemblyNoise = 1e-13;

/// Reads a line of rows into a buffer of doubles, then rounds the buffer into the stencil.
template <class Coef, class Real>
class LineFiller {
 public:
  LineFiller(const FillSource& source, const std::vector<double>& shares,
             const StencilView<Coef, Real>& A, std::vector<Leftover>& leftovers)
      : source_(source),
        shares_(shares.data()),
        A_(A),
        leftovers_(leftovers),
        slots_(A.shape),
        center_(slots_.size / 2) {}

  /// Fills some lines of a box. Those from `stored` on have their couplings already. Half storage
  /// finds the lower couplings in earlier lines, which must be there.
  unsigned fill(const Box& box, int first, int stored, int end) {
    begin(box, first);
    unsigned found = 0;
    for (int line = first; line < end && (found & ~entriesRounded) == 0; ++line) {
      read(box, line);
      if (line < stored) writeCouplings(box, box.start + line * box.pitch);
      found |= finishLine(box, box.start + line * box.pitch);
    }
    return found;
  }

  void fillCouplings(const Box& box, int first, int end) {
    begin(box, first);
    for (int line = first; line < end; ++line) {
      read(box, line);
      writeCouplings(box, box.start + line * box.pitch);
    }
  }

 private:
  /// Nodes this close to a line's ends often differ from the rest.
  static constexpr int margin = 2;

  std::size_t offsetOfRow(int r, int c, int s) const {
    return ((r * A_.equations + c) * slots_.size + s) * pitch_;
  }
  double* row(int r, int c, int s) { return &buffer_[offsetOfRow(r, c, s)]; }

  void begin(const Box& box, int line) {
    const int perNode = A_.equations * A_.equations * slots_.size;
    pitch_ = box.pitch;
    buffer_.resize(pitch_ * perNode);
    unscale_.assign(box.extent[0], 1 / source_.scale);
    unscale_.resize(pitch_);
    for (int s = 0; s < slots_.size; ++s) {
      shift_[s] = box.shift(slots_.slot[s]);
      bit_[s] = bitOf(slots_.slot[s]);
    }
    const std::vector<Placement::Routed>& routed = source_.placement.routed;
    routed_ = std::partition_point(routed.begin(), routed.end(), [&](const auto& copy) {
      return copy.position < box.start + line * box.pitch;
    });
    share_ = shares_ + (routed_ - routed.begin()) * perNode;
  }

  void read(const Box& box, int line) {
    std::fill(buffer_.begin(), buffer_.end(), 0.0);
    const int j = line % box.extent[1];
    const int k = line / box.extent[1];
    A_.equations == 1 ? readLine<true>(box, j, k) : readLine<false>(box, j, k);
  }

  template <bool Scalar>
  void readLine(const Box& box, int j, int k) {
    const int start = box.lineStart(j, k);
    const Shape lineInside = box.insideAlong<1>(j) & box.insideAlong<2>(k);
    const auto routedEnd = source_.placement.routed.end();
    const int perNode = A_.equations * A_.equations * slots_.size;
    for (int i = 0; i < box.extent[0]; ++i) {
      double* out = buffer_.data() + i;
      const int nextRouted = routed_ == routedEnd ? box.extent[0] : routed_->position - start;
      const int* around = source_.index.nodeAt() + start + i;
      if (nextRouted == i) {
        for (int e = 0; e < perNode; ++e) out[e * pitch_] = *share_++;
        ++routed_;
      } else if (*around >= 0) {
        const bool fits = readNode<Scalar>(around, lineInside & box.insideAlong<0>(i), out);
        const int followers = std::min(nextRouted, box.extent[0] - margin) - i - 1;
        if (fits && i == margin && followers > 0 && areAlike(around, followers)) {
          readFollowers(*around, followers, out);
          i += followers;
        }
      }
    }
  }

  /// Neighbouring rows list their entries alike, so the slot of an entry is guessed from the node
  /// before and checked against the node that lies there. Returns whether all entries fit.
  template <bool Scalar>
  bool readNode(const int* around, Shape inside, double* out) {
    const int n = Scalar ? 1 : A_.equations;
    const CompositeRows& rows = source_.rows;
    const std::size_t first = rows.start[*around * n];
    const std::size_t entries = rows.start[(*around + 1) * n] - first;
    if (guess_.size() < entries) {
      guess_.resize(entries);
      target_.resize(entries);
    }
    bool fits = true;
    for (int r = 0; r < n; ++r) {
      const int at = *around * n + r;
      for (std::size_t e = rows.start[at], end = rows.start[at + 1]; e < end; ++e) {
        const int column = rows.column[e];
        const int node = Scalar ? column : source_.index.nodeOf(column);
        const int c = Scalar ? 0 : source_.index.equationOf(column);
        int s = guess_[e - first];
        if (around[shift_[s]] != node || (inside & bit_[s]) == 0) {
          s = search(around, inside, node, s);
          if (s < 0) {
            leaveOver({at, column, rows.value[e]}, r == c, out + offsetOfRow(r, r, center_));
            fits = false;
            continue;
          }
          guess_[e - first] = s;
        }
        target_[e - first] = offsetOfRow(r, c, s);
        out[target_[e - first]] += rows.value[e];
      }
    }
    return fits;
  }

  /// Whether the next nodes have the rows of the one just read, moved on by one node each.
  bool areAlike(const int* around, int followers) const {
    const CompositeRows& rows = source_.rows;
    const int n = A_.equations;
    const auto ascends = [&](const int* nodes) {
      int differs = 0;
      for (int t = 1; t <= followers; ++t) differs |= nodes[t] ^ (nodes[0] + t);
      return differs == 0;
    };
    if (!ascends(around) || (*around + followers + 1) * n > rows.rows) return false;
    const std::size_t* start = rows.start + *around * n;
    const std::size_t entries = start[n] - start[0];
    std::size_t uneven = 0;
    for (int row = n; row <= (followers + 1) * n; ++row)
      uneven |= start[row] - start[row - n] - entries;
    if (uneven != 0) return false;

    const int* columns = rows.column + start[0];
    int differs = 0;
    for (std::size_t e = 0; e < followers * entries; ++e)
      differs |= columns[e + entries] - columns[e] - n;
    Shape used = 0;
    for (std::size_t e = 0; e < entries; ++e) {
      used |= bit_[guess_[e]];
      // Other ranks' columns need not keep a node's equations together.
      if (n > 1 && columns[followers * entries + e] >= rows.rows) return false;
    }
    for (int s = 0; s < slots_.size && differs == 0; ++s)
      if ((used & bit_[s]) != 0 && !ascends(around + shift_[s])) return false;
    return differs == 0;
  }

  /// Turns the followers' rows about, two entries of two nodes at a time. The rows of the next
  /// line are fetched on the way.
  void readFollowers(int node, int followers, double* out) const {
    const CompositeRows& rows = source_.rows;
    const std::size_t* start = rows.start + node * A_.equations;
    const std::size_t entries = start[A_.equations] - start[0];
    const std::size_t line = followers + 2 * margin + 1;
    const std::size_t later = start[0] + line * entries;
    prefetch(start + line * A_.equations, line * A_.equations);
    for (std::size_t e = 0; e < entries; e += 2) {
      const std::size_t other = std::min(e + 1, entries - 1);
      double* first = out + target_[e];
      double* second = out + target_[other];
      const double* from = rows.value + start[0] + e + entries;
      int t = 1;
#ifdef REGIONMG_HAVE_PACKS
      constexpr int batch = 8;
      const auto add = [](double* to, Pack<double, 2> value) {
        Lanes<2>::store(to, load<double, 2>(to) + value, 2);
      };
      // An odd last entry takes the next row's first along, and leaves it unused.
      for (; t + batch <= followers; t += batch) {
        prefetchStretch(rows.value + later + e * line + 2 * t);
        prefetch(rows.column + later + e * line + 2 * t);
        REGIONMG_UNROLL
        for (int l = 0; l < batch; l += 2, from += 2 * entries) {
          const auto a = load<double, 2>(from);
          const auto b = load<double, 2>(from + entries);
          add(first + t + l, Lanes<2>::interleave<0>(a, b));
          if (other != e) add(second + t + l, Lanes<2>::interleave<1>(a, b));
        }
      }
#endif
      for (; t <= followers; ++t, from += entries) {
        first[t] += from[0];
        if (other != e) second[t] += from[1];
      }
    }
  }

  int search(const int* around, Shape inside, int node, int near) const {
    for (int step = 0, s = std::max(near - 1, 0); step < slots_.size; ++step) {
      if (around[shift_[s]] == node && (inside & bit_[s]) != 0) return s;
      s = s + 1 == slots_.size ? 0 : s + 1;
    }
    return -1;
  }

  /// U takes the entry and its negative on the diagonal, so that the stencil keeps the row's sum.
  void leaveOver(const Leftover& entry, bool sameEquation, double* diagonal) {
    if (entry.value == 0) return;
    leftovers_.push_back(entry);
    if (sameEquation) *diagonal += entry.value;
  }

  void writeCouplings(const Box& box, int start) {
    const int n = A_.equations;
    const int count = padded(box.extent[0]);
    const double scale = source_.scale;
    for (int r = 0; r < n; ++r)
      for (int c = 0; c < n; ++c)
        for (int s = 0; s < slots_.size; ++s) {
          if (s == center_ || !A_.stores(slots_.slot[s])) continue;
          const double* from = row(r, c, s);
          Coef* to = A_.coupling(box, start, r, c, slots_.slot[s]);
          REGIONMG_SIMD
          for (int i = 0; i < count; ++i) to[i] = static_cast<Coef>(scale * from[i]);
        }
  }

  /// Compares the entries with the couplings as they are stored, and writes the centres. A diagonal
  /// entry takes up the differences within its equation, so that their sum is kept.
  unsigned finishLine(const Box& box, int start) {
    constexpr int W = packWidth;
    constexpr double rounding = 2 * std::numeric_limits<Coef>::epsilon();
    using Value = Pack<double, W>;
    const auto larger = [](Value a, Value b) { return a > b ? a : b; };
    const auto magnitude = [&](Value a) { return larger(a, -a); };
    const int n = A_.equations;
    const int count = padded(box.extent[0]);
    const int half = center_;
    const std::size_t pitch = pitch_;
    const double scale = source_.scale;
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
        const double* exact = row(r, c, half);
        const double* mirrored = row(c, r, half);
        const double* diagonals = row(r, r, half);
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

  const FillSource& source_;
  const double* shares_;
  const double* share_ = nullptr;
  StencilView<Coef, Real> A_;
  std::vector<Leftover>& leftovers_;
  SlotList slots_;
  int center_;  ///< The centre's place among the slots.
  std::vector<Placement::Routed>::const_iterator routed_;
  std::vector<double> buffer_;
  std::vector<double> unscale_;  ///< Along a line; zero in its padding.
  std::size_t pitch_ = 0;
  int shift_[slotCount] = {};
  Shape bit_[slotCount] = {};
  std::vector<int> guess_;           ///< For each entry of the last node: its slot,
  std::vector<std::size_t> target_;  ///< and its row of the buffer.
};

/// Each thread takes a range of lines. The couplings that the next range reads are written first.
template <class Coef, class Real>
unsigned fillOnThreads(const FillSource& source, const std::vector<double>& shares,
                       const StencilView<Coef, Real>& A, std::vector<Leftover>& leftovers) {
  const Grid& grid = source.placement.grid;
  const int pieces = hostPieces(grid.liveNodes() * A.equations);
  const auto forEachStretch = [&](int piece, const auto& f) {
    for (const Box& box : grid.boxes()) {
      const auto lineAt = [&](long long cut) {
        return static_cast<int>(std::clamp<long long>(
            (cut * grid.positions() / pieces - box.start) / box.pitch, 0, box.lines()));
      };
      const int first = lineAt(piece);
      const int end = lineAt(piece + 1);
      const bool read = A.symmetric && end < box.lines();
      const int reach = box.extent[2] > 1 ? box.extent[1] + 2 : 2;
      if (first < end) f(box, first, read ? std::max(first, end - reach) : end, end);
    }
  };
  onHostThreads("RMG::fillEnds", pieces - 1, [&](int piece) {
    std::vector<Leftover> later;
    LineFiller filler(source, shares, A, later);
    forEachStretch(piece, [&](const Box& box, int /*first*/, int tail, int end) {
      filler.fillCouplings(box, tail, end);
    });
  });
  std::vector<std::vector<Leftover>> left(pieces);
  std::atomic<unsigned> found{0};
  onHostThreads("RMG::fill", pieces, [&](int piece) {
    LineFiller filler(source, shares, A, left[piece]);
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
