#include "RegionMG_LineSweep.hpp"

#include "RegionMG_LineTerms.hpp"

namespace RegionMG::Details {
namespace {

using Mode = LineSweep::Mode;

KOKKOS_INLINE_FUNCTION constexpr Shape bothSides(int axis) {
  return sideOf(axis, -1) | sideOf(axis, 1);
}

/// Turns a square of packs about its diagonal, by perfect shuffles.
template <class Value>
KOKKOS_FORCEINLINE_FUNCTION void transpose(Value (&rows)[packWidth]) {
  if constexpr (packWidth > 1) {
    REGIONMG_UNROLL
    for (int round = 1; round < packWidth; round *= 2) {
      Value mixed[packWidth];
      REGIONMG_UNROLL
      for (int l = 0; l < packWidth / 2; ++l) {
        mixed[2 * l] = Lanes<packWidth>::template interleave<0>(rows[l], rows[l + packWidth / 2]);
        mixed[2 * l + 1] =
            Lanes<packWidth>::template interleave<1>(rows[l], rows[l + packWidth / 2]);
      }
      REGIONMG_UNROLL
      for (int l = 0; l < packWidth; ++l) rows[l] = mixed[l];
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
        tile(n * (packWidth * box.pitch + 2 * linePadding)),
        bundle(n * slabs.bundleSize()) {}
};

/// Relaxes the slabs of one box. A slab's storage lines are its rows. The right-hand side t of a
/// slab leaves out the couplings between its colours, which each colour subtracts in its turn.
template <class Coef, class Real>
class SlabRelaxer {
 public:
  using Terms = LineTerms<Coef, Real>;
  using In = typename Terms::template Span<const Real>;
  using Out = typename Terms::template Span<Real>;

  KOKKOS_INLINE_FUNCTION SlabRelaxer(const StencilView<Coef, Real>& A,
                                     const LineFactorsView<Coef>& factors, const Slabs& slabs,
                                     Real damping, Real* scratch, Real* x)
      : A_(A),
        factors_(factors),
        slabs_(slabs),
        box_(A.grid.boxes[slabs.box]),
        rows_(box_.extent[slabs.rowAxis()]),
        rowStride_(box_.stride[slabs.rowAxis()]),
        length_(padded(box_.extent[0])),
        betweenColours_(bothSides(slabs.laneAxis) & ~bothSides(slabs.slabAxis)),
        across_(A, box_, betweenColours_),
        damping_(damping),
        slab_(scratch),
        tile_(slab_ + ScratchSizes(slabs, box_, A.equations).slab),
        z_(tile_ + ScratchSizes(slabs, box_, A.equations).tile),
        x_(x) {}

  KOKKOS_INLINE_FUNCTION void run(Mode mode, const Real* b, Real* r) const {
    const bool forward = mode != Mode::Backward;
    const bool fromZero = mode == Mode::FromZero;
    const Shape earlier = sideOf(slabs_.slabAxis, -1);
    const Terms first(A_, box_, fromZero ? earlier : points27 & ~betweenColours_);
    const Terms rest(A_, box_, points27 & ~earlier);
    const std::ptrdiff_t stride = A_.grid.positions;
    const int lead = fromZero ? 0 : (forward ? 1 : -1) * box_.stride[slabs_.slabAxis];
    TaskOrder(slabs_.count, 1, 1)
        .run(
            forward, 0,
            [&](int slab, int /*ahead*/) {
              const int start = startOf(slab);
              if (mode == Mode::Jacobi)
                return solveSlab(slab, mode, {b + start, stride}, rowStride_);
              const Out t = fromZero ? Out{r + start, stride} : Out{slab_, box_.pitch};
              const std::ptrdiff_t next = fromZero ? rowStride_ : A_.equations * box_.pitch;
              const Coef* factors = factors_.bundle(slabs_, slab, 0).data;
              const std::ptrdiff_t share =
                  (factors_.bundle(slabs_, slab + 1, 0).data - factors) / rows_;
              for (int row = 0; row < rows_; ++row) {
                const int at = start + row * rowStride_;
                const int ahead = row + 2 < rows_ ? 2 * rowStride_
                                                  : startOf(slab + (forward ? 1 : -1)) +
                                                        (row + 2 - rows_) * rowStride_ - at;
                prefetch(factors + row * share, share);
                if (fromZero) prefetch(r + at + ahead, length_);
                first.subtract(at, x_, {b + at, stride}, {t.data + row * next, t.stride},
                               {ahead, lead});
              }
              solveSlab(slab, mode, {t.data, t.stride}, next);
            },
            [&](int slab) {
              for (int row = 0, at = startOf(slab); fromZero && row < rows_;
                   ++row, at += rowStride_)
                rest.subtract(at, x_, {r + at, stride}, {r + at, stride});
            });
  }

 private:
  static constexpr int W = packWidth;
  using Value = Pack<Real, W>;

  KOKKOS_FORCEINLINE_FUNCTION int startOf(int slab) const {
    return box_.start + slab * box_.stride[slabs_.slabAxis];
  }

  /// The rows of t lie `next` apart.
  KOKKOS_INLINE_FUNCTION void solveSlab(int slab, Mode mode, In t, std::ptrdiff_t next) const {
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
      factors_.bundle(slabs_, slab, colour).solve(z_);
      if (slabs_.axis == 0) {
        addRows(start, colour, overwrite);
      } else {
        addLanes(start, colour, overwrite && turn == 0);
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION Real* stepOf(int p, int c) const {
    return z_ + std::ptrdiff_t{p * A_.equations + c} * slabs_.lanes;
  }

  /// Lines across x: a colour is every second entry of each row.
  template <class RowOf>
  KOKKOS_FORCEINLINE_FUNCTION void gatherLanes(int colour, const RowOf& rowOf) const {
    const int lanes = slabs_.lanes;
    for (int row = 0; row < rows_; ++row) {
      const In t = rowOf(row, 0);
      for (int c = 0; c < A_.equations; ++c) {
        const Real* from = t.data + c * t.stride + colour;
        Real* to = stepOf(row, c);
        for (int q = 0; q < lanes; q += W)
          Lanes<W>::store(to + q, load<Real, W, 2>(from + 2 * q), W);
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void addLanes(int start, int colour, bool overwrite) const {
    const int length = length_;
    const Real damping = damping_;
    for (int row = 0; row < rows_; ++row)
      for (int c = 0; c < A_.equations; ++c) {
        Real* x = x_ + c * A_.grid.positions + start + row * rowStride_;
        const Real* from = stepOf(row, c);
        for (int i = 0; i < length; i += 2 * W) {
          const Value change = damping * load<Real, W>(from + i / 2);
          Value even = colour == 0 ? change : Value{};
          Value odd = colour == 0 ? Value{} : change;
          zip(even, odd);
          add(x + i, even, overwrite);
          if (i + W < length) add(x + i + W, odd, overwrite);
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
    for (int q = 0; 2 * q + colour < rows_; q += W) {
      In t[W];
      for (int l = 0; l < W; ++l) {
        const int row = 2 * (q + l) + colour;
        t[l] = row < rows_ ? rowOf(row, l) : t[0];
      }
      for (int c = 0; c < A_.equations; ++c)
        for (int i = 0; i < length_; i += W) {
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
    for (int q = 0; 2 * q + colour < rows_; q += W)
      for (int c = 0; c < A_.equations; ++c) {
        Real* x = x_ + c * A_.grid.positions + start + (2 * q + colour) * rowStride_;
        for (int i = 0; i < length_; i += W) {
          Value square[W];
          REGIONMG_UNROLL
          for (int l = 0; l < W; ++l) square[l] = damping_ * load<Real, W>(stepOf(i + l, c) + q);
          transpose(square);
          REGIONMG_UNROLL
          for (int l = 0; l < W; ++l)
            if (2 * (q + l) + colour < rows_) add(x + 2 * l * rowStride_ + i, square[l], overwrite);
        }
      }
  }

  const StencilView<Coef, Real>& A_;
  const LineFactorsView<Coef>& factors_;
  Slabs slabs_;
  Box box_;
  int rows_;
  int rowStride_;
  int length_;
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
                 const Array<BoxTask>& tasks, Mode mode, double damping,
                 const std::array<const Values*, 4>& vectors) {
  const LineFactorsView<Coef> factors = lineFactors.view<Coef>();
  const BoxTask* task = tasks.data();
  const Real* b = vectors[0]->as<Real>();
  Real* x = vectors[1]->as<Real>();
  Real* r = vectors[2]->as<Real>();
  Real* scratch = vectors[3]->as<Real>();
  Kokkos::parallel_for(
      "RMG::lineSweep", Range(0, tasks.size()), KOKKOS_LAMBDA(int t) {
        const StencilView<Coef, Real> own = A;
        SlabRelaxer<Coef, Real>(own, factors, factors.slabs[t], static_cast<Real>(damping),
                                scratch + task[t].scratch, x)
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

void subtractAlongLines(const StencilMatrix& A, const Array<LineSite>& sites, const Values& x,
                        const Values& r) {
  A.withView([&](const auto& view) {
    using Real = std::remove_pointer_t<decltype(view.centers)>;
    alongLinesKernel(view, sites, x.as<Real>(), r.as<Real>());
  });
}

LineSweep::LineSweep(const StencilMatrix& A, double damping, const std::vector<int>& axes,
                     const std::vector<Site>& fixed)
    : factors_(A, axes, fixed), damping_(damping) {
  std::vector<BoxTask> tasks;
  std::ptrdiff_t scratch = 0;
  for (const Slabs& slabs : factors_.slabs()) {
    tasks.push_back({slabs.box, scratch});
    const ScratchSizes sizes(slabs, A.grid().boxes()[slabs.box], A.format().equations);
    scratch += sizes.slab + sizes.tile + sizes.bundle;
  }
  tasks_ = upload(tasks);
  scratch_ = Values(scratch, realBytes(A.format().precision));
}

void LineSweep::run(Mode mode, const StencilMatrix& A, const Values& b, const Values& x,
                    const Values& r) const {
  A.withView([&](const auto& view) {
    sweepKernel(view, factors_, tasks_, mode, damping_, {&b, &x, &r, &scratch_});
  });
}

void LineSweep::sweep(const StencilMatrix& A, const Values& b, const Values& x, const Values& work,
                      Direction direction) const {
  run(direction == Direction::Forward ? Mode::Forward : Mode::Backward, A, b, x, work);
}

void LineSweep::sweepFromZero(const StencilMatrix& A, const Values& b, const Values& x,
                              const Values& r) const {
  run(Mode::FromZero, A, b, x, r);
}

void LineSweep::solveLines(const StencilMatrix& A, const Values& b, const Values& x) const {
  run(Mode::Jacobi, A, b, x, x);
}

}  // namespace RegionMG::Details
