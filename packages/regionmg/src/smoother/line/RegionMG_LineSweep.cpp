#include "RegionMG_LineSweep.hpp"

#include <algorithm>

#include "RegionMG_PencilTerms.hpp"

namespace RegionMG::Details {
namespace {

using Mode = LineSweep::Mode;

KOKKOS_INLINE_FUNCTION constexpr Shape bothSides(int axis) {
  return sideOf(axis, -1) | sideOf(axis, 1);
}

/// Transposes a square of packs, by perfect shuffles.
template <class Value, int Width>
KOKKOS_FORCEINLINE_FUNCTION void transpose(Value (&rows)[Width]) {
  if constexpr (Width > 1) {
    REGIONMG_UNROLL
    for (int round = 1; round < Width; round *= 2) {
      Value mixed[Width];
      REGIONMG_UNROLL
      for (int l = 0; l < Width / 2; ++l) {
        mixed[2 * l] = Lanes<Width>::template interleave<0>(rows[l], rows[l + Width / 2]);
        mixed[2 * l + 1] = Lanes<Width>::template interleave<1>(rows[l], rows[l + Width / 2]);
      }
      REGIONMG_UNROLL
      for (int l = 0; l < Width; ++l) rows[l] = mixed[l];
    }
  }
}

/// The work space of a box: a slab's right-hand side, the rows of one tile, and a bundle.
struct ScratchSizes {
  std::ptrdiff_t slab;
  std::ptrdiff_t tile;
  std::ptrdiff_t bundle;

  KOKKOS_INLINE_FUNCTION ScratchSizes(const Slabs& slabs, const Box& box, std::ptrdiff_t n)
      : slab(n * box.extent[slabs.rowAxis()] * box.pitch),
        tile(n * (pencilPadding * box.pitch + 2 * pencilPadding)),
        bundle(n * slabs.bundleSize()) {}
};

/// Relaxes the slabs of one box. A slab's rows are pencils. The right-hand side t of a
/// slab leaves out the couplings between its colours, which each colour subtracts in its turn.
///
/// A job takes the same lines of every slab. Before each colour it waits until the jobs on either
/// side have finished the one before.
template <class Coef, class Real>
class SlabRelaxer {
 public:
  using Terms = PencilTerms<Coef, Real>;
  using In = typename Terms::template Span<const Real>;
  using Out = typename Terms::template Span<Real>;

  KOKKOS_INLINE_FUNCTION SlabRelaxer(const StencilView<Coef, Real>& A,
                                     const LineFactorsView<Coef>& factors, const Slabs& slabs,
                                     const Job& job, Real damping, Real* scratch, Real* x)
      : A_(A),
        factors_(factors),
        slabs_(slabs),
        box_(A.grid.boxes[slabs.box]),
        job_(job),
        lanes_{job.part * job.width / 2, least((job.part + 1) * job.width / 2, slabs.lanes)},
        rows_(shareOf(slabs.axis == 0, box_.extent[slabs.rowAxis()])),
        along_(shareOf(slabs.axis != 0, padded(box_.extent[0]))),
        rowStride_(box_.stride[slabs.rowAxis()]),
        betweenColours_(bothSides(slabs.laneAxis) & ~bothSides(slabs.slabAxis)),
        across_(termsOf(betweenColours_)),
        damping_(damping),
        slab_(scratch),
        tile_(slab_ + ScratchSizes(slabs, box_, A.equations).slab),
        z_(tile_ + ScratchSizes(slabs, box_, A.equations).tile),
        x_(x) {}

  KOKKOS_INLINE_FUNCTION void run(Mode mode, const Real* b, Real* r) const {
    const bool forward = mode != Mode::Backward;
    const bool fromZero = mode == Mode::FromZero;
    const Shape earlier = sideOf(slabs_.slabAxis, -1);
    const Terms first = termsOf(fromZero ? earlier : points27 & ~betweenColours_);
    const Terms rest = termsOf(points27 & ~earlier);
    const std::ptrdiff_t stride = A_.grid.positions;
    const int step = forward ? 1 : -1;
    const int lead = fromZero ? 0 : step * box_.stride[slabs_.slabAxis];
    const int rows = rows_.end - rows_.first;
    const auto finish = [&](int slab) {
      for (int row = rows_.first; row < rows_.end; ++row) {
        const int at = startOf(slab) + row * rowStride_;
        rest.subtract(at, x_, {r + at, stride}, {r + at, stride});
      }
    };
    for (int done = 0; done < slabs_.count; ++done) {
      const int slab = forward ? done : slabs_.count - 1 - done;
      const int start = startOf(slab);
      if (mode == Mode::Jacobi) {
        solveSlab(slab, done, mode, {b + start, stride}, rowStride_);
        continue;
      }
      const Out t = fromZero ? Out{r + start, stride} : Out{slab_, box_.pitch};
      const std::ptrdiff_t next = fromZero ? rowStride_ : A_.equations * box_.pitch;
      const Coef* factors = factors_.bundle(slabs_, slab, 0).data;
      const std::ptrdiff_t share =
          job_.parts > 1 ? 0 : (factors_.bundle(slabs_, slab + 1, 0).data - factors) / rows;
      for (int row = rows_.first; row < rows_.end; ++row) {
        const int at = start + row * rowStride_;
        const int ahead = row + 2 < rows_.end
                              ? 2 * rowStride_
                              : startOf(slab + step) + (row + 2 - rows) * rowStride_ - at;
        prefetch(factors + row * share, share);
        if (fromZero) prefetch(r + at + ahead + along_.first, along_.end - along_.first);
        first.subtract(at, x_, {b + at, stride}, {t.data + row * next, t.stride}, {ahead, lead});
      }
      solveSlab(slab, done, mode, {t.data, t.stride}, next);
      if (fromZero && slab > 0) finish(slab - 1);
    }
    if (fromZero) finish(slabs_.count - 1);
  }

 private:
  static constexpr int W = widthOf<Real>;
  using Value = Pack<Real, W>;

  struct Stretch {
    int first;
    int end;
  };

  KOKKOS_FORCEINLINE_FUNCTION static int least(int a, int b) { return a < b ? a : b; }

  /// This job's part of an axis of a slab; all of it unless the lines lie side by side along it.
  KOKKOS_INLINE_FUNCTION Stretch shareOf(bool cut, int extent) const {
    if (!cut) return {0, extent};
    return {job_.part * job_.width, least((job_.part + 1) * job_.width, extent)};
  }

  KOKKOS_INLINE_FUNCTION Terms termsOf(Shape slots) const {
    return {A_, box_, slots, along_.first, along_.end};
  }

  KOKKOS_FORCEINLINE_FUNCTION int startOf(int slab) const {
    return box_.start + slab * box_.stride[slabs_.slabAxis];
  }

  /// The rows of t lie `next` apart.
  KOKKOS_INLINE_FUNCTION void solveSlab(int slab, int done, Mode mode, In t,
                                        std::ptrdiff_t next) const {
    const bool overwrite = mode == Mode::FromZero || mode == Mode::Jacobi;
    const int start = startOf(slab);
    for (int turn = 0; turn < 2; ++turn) {
      const int colour = mode == Mode::Backward ? 1 - turn : turn;
      const bool coupled = mode != Mode::Jacobi && (!overwrite || turn == 1);
      // A row's whole right-hand side, which may take a place in the tile.
      const auto rowOf = [&](int row, int place) {
        const In own{t.data + row * next, t.stride};
        if (!coupled) return own;
        Real* to = tile_ + place * A_.equations * box_.pitch;
        across_.subtract(start + row * rowStride_, x_, own, {to, box_.pitch});
        return In{to, box_.pitch};
      };
      if (slabs_.axis == 0) {
        gatherRows(colour, rowOf);
      } else {
        gatherLanes(colour, rowOf);
      }
      factors_.bundle(slabs_, slab, colour).solve(z_, lanes_.first, lanes_.end);
      if (slabs_.axis == 0) {
        addRows(start, colour, overwrite);
      } else {
        addLanes(start, colour, overwrite && turn == 0);
      }
      job_.publish(2 * done + turn + 1);
      job_.await(-1, 2 * done + turn + 1);
      job_.await(1, 2 * done + turn + 1);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION Real* stepOf(int p, int c) const {
    return z_ + std::ptrdiff_t{p * A_.equations + c} * slabs_.lanes;
  }

  /// Lines across x: a colour is every second entry of each row.
  template <class RowOf>
  KOKKOS_FORCEINLINE_FUNCTION void gatherLanes(int colour, const RowOf& rowOf) const {
    const Stretch lanes = lanes_;
    for (int row = 0; row < rows_.end; ++row) {
      const In t = rowOf(row, 0);
      for (int c = 0; c < A_.equations; ++c) {
        const Real* from = t.data + c * t.stride + colour;
        Real* to = stepOf(row, c);
        for (int q = lanes.first; q < lanes.end; q += W)
          Lanes<W>::store(to + q, load<Real, W, 2>(from + 2 * q), W);
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void addLanes(int start, int colour, bool overwrite) const {
    const Stretch along = along_;
    const Real damping = damping_;
    for (int row = 0; row < rows_.end; ++row)
      for (int c = 0; c < A_.equations; ++c) {
        Real* x = x_ + c * A_.grid.positions + start + row * rowStride_;
        const Real* from = stepOf(row, c);
        for (int i = along.first; i < along.end; i += 2 * W) {
          const Value change = damping * load<Real, W>(from + i / 2);
          Value even = colour == 0 ? change : Value{};
          Value odd = colour == 0 ? Value{} : change;
          zip(even, odd);
          add(x + i, even, overwrite);
          if (i + W < along.end) add(x + i + W, odd, overwrite);
        }
      }
  }

  /// Two packs become the two halves of a[0], b[0], a[1], b[1], ...
  KOKKOS_FORCEINLINE_FUNCTION static void zip(Value& a, Value& b) {
    if constexpr (W > 1) {
      const Value low = Lanes<W>::template interleave<0>(a, b);
      b = Lanes<W>::template interleave<1>(a, b);
      a = low;
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION static void add(Real* x, Value change, bool overwrite) {
    Lanes<W>::store(x, overwrite ? change : load<Real, W>(x) + change, W);
  }

  /// Lines along x: a colour is every second row, and tiles of rows are turned into lanes.
  template <class RowOf>
  KOKKOS_FORCEINLINE_FUNCTION void gatherRows(int colour, const RowOf& rowOf) const {
    for (int q = lanes_.first; 2 * q + colour < rows_.end; q += W) {
      In t[W];
      for (int l = 0; l < W; ++l) {
        const int row = 2 * (q + l) + colour;
        t[l] = row < rows_.end ? rowOf(row, l) : t[0];
      }
      for (int c = 0; c < A_.equations; ++c)
        for (int i = 0; i < along_.end; i += W) {
          Value square[W];
          REGIONMG_UNROLL
          for (int l = 0; l < W; ++l) square[l] = load<Real, W>(t[l].data + c * t[l].stride + i);
          transpose(square);
          REGIONMG_UNROLL
          for (int l = 0; l < W; ++l) Lanes<W>::store(stepOf(i + l, c) + q, square[l], W);
        }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void addRows(int start, int colour, bool overwrite) const {
    for (int q = lanes_.first; 2 * q + colour < rows_.end; q += W)
      for (int c = 0; c < A_.equations; ++c) {
        Real* x = x_ + c * A_.grid.positions + start + (2 * q + colour) * rowStride_;
        for (int i = 0; i < along_.end; i += W) {
          Value square[W];
          REGIONMG_UNROLL
          for (int l = 0; l < W; ++l) square[l] = damping_ * load<Real, W>(stepOf(i + l, c) + q);
          transpose(square);
          REGIONMG_UNROLL
          for (int l = 0; l < W; ++l)
            if (2 * (q + l) + colour < rows_.end)
              add(x + 2 * l * rowStride_ + i, square[l], overwrite);
        }
      }
  }

  const StencilView<Coef, Real>& A_;
  const LineFactorsView<Coef>& factors_;
  Slabs slabs_;
  Box box_;
  Job job_;
  Stretch lanes_;
  Stretch rows_;
  Stretch along_;  ///< Each row.
  int rowStride_;
  Shape betweenColours_;
  Terms across_;
  Real damping_;
  Real* slab_;
  Real* tile_;
  Real* z_;  ///< A bundle's right-hand side, and then its solution.
  Real* x_;
};

template <class Coef, class Real>
void sweepKernel(const StencilView<Coef, Real>& A, const LineFactors& lineFactors,
                 const Pipeline& jobs, Mode mode, double damping, const ConstValues& rightSide,
                 const std::array<const Values*, 3>& vectors) {
  const LineFactorsView<Coef> factors = lineFactors.view<Coef>();
  const Real* b = rightSide.as<Real>();
  Real* x = vectors[0]->as<Real>();
  Real* r = vectors[1]->as<Real>();
  Real* scratch = vectors[2]->as<Real>();
  jobs.run(
      "RMG::lineSweep", KOKKOS_LAMBDA(const Job& job) {
        const StencilView<Coef, Real> own = A;
        SlabRelaxer<Coef, Real>(own, factors, factors.slabs[job.task], job,
                                static_cast<Real>(damping), scratch + job.scratch, x)
            .run(mode, b, r);
      });
}

template <class Coef, class Real>
void alongLinesKernel(const StencilView<Coef, Real>& A, const Array<LineSite>& sites, const Real* x,
                      Real* r) {
  Kokkos::parallel_for(
      "RMG::lineSites", Range(0, sites.size()), KOKKOS_LAMBDA(std::size_t index) {
        const Site site = sites(index).site;
        const int axis = sites(index).axis;
        const Box& box = A.grid.boxes[site.box];
        const int position = box.position(site.at);
        for (int side = -1; side <= 1; side += 2) {
          const int slot = slotAlong(axis, side);
          for (int e = 0; e < A.equations * A.equations && has(box.inside(site.at), slot); ++e) {
            const int row = e / A.equations;
            const int c = e % A.equations;
            r[row * A.grid.positions + position] -=
                A.coupling(box, position - site.at[0], row, c, slot)[site.at[0]] *
                x[c * A.grid.positions + position + box.shift(slot)];
          }
        }
      });
}

}  // namespace

void subtractAlongLines(const StencilMatrix& A, const Array<LineSite>& sites, const ConstValues& x,
                        const Values& r) {
  A.withViewFor(x, [&](const auto& view) {
    using Real = std::remove_pointer_t<decltype(view.centers)>;
    alongLinesKernel(view, sites, x.as<Real>(), r.as<Real>());
  });
}

LineSweep::LineSweep(const StencilMatrix& A, double damping, const std::vector<int>& axes,
                     const std::vector<Site>& fixed)
    : factors_(A, axes, fixed), damping_(damping) {
  constexpr int grain = 2 * pencilPadding;
  const int n = A.format().equations;
  std::vector<Pipeline::Task> tasks;
  for (const Slabs& slabs : factors_.slabs()) {
    const Box& box = A.grid().boxes()[slabs.box];
    const int threads = std::min(Pipeline::threadsFor(box.nodes() * n, A.grid().liveNodes() * n),
                                 concurrentPieces());
    const int width = (slabs.lines + threads * grain - 1) / (threads * grain) * grain;
    const ScratchSizes sizes(slabs, box, n);
    tasks.push_back({slabs.box, (slabs.lines + width - 1) / width, width,
                     sizes.slab + sizes.tile + sizes.bundle});
  }
  jobs_ = Pipeline(tasks);
  scratch_ = Scratch(jobs_.scratchSize(), realBytes(A.format().precision));
}

void LineSweep::run(Mode mode, const StencilMatrix& A, const ConstValues& b, const Values& x,
                    const Values& r) const {
  A.withViewFor(x, [&](const auto& view) {
    sweepKernel(view, factors_, jobs_, mode, damping_, b, {&x, &r, &scratch_.like(x)});
  });
}

void LineSweep::sweep(const StencilMatrix& A, const ConstValues& b, const Values& x,
                      const Values& work, Direction direction) const {
  run(direction == Direction::Forward ? Mode::Forward : Mode::Backward, A, b, x, work);
}

void LineSweep::sweepFromZero(const StencilMatrix& A, const ConstValues& b, const Values& x,
                              const Values& r) const {
  run(Mode::FromZero, A, b, x, r);
}

void LineSweep::solveLines(const StencilMatrix& A, const ConstValues& b, const Values& x) const {
  run(Mode::Jacobi, A, b, x, x);
}

}  // namespace RegionMG::Details
