#include "RegionMG_StencilGalerkin.hpp"

#include <cmath>

#include "RegionMG_GalerkinChains.hpp"
#include "RegionMG_Midpoints.hpp"

namespace RegionMG::Details {
namespace {

template <class Coef, class Real>
struct GalerkinData {
  StencilView<Coef, Real> fine;
  StencilView<Coef, Real> coarse;
  InterpolationView<Coef> P;
};

/// Block (r, c) of the coarse rows on one pencil, as (R A) P with R A kept on the stack.
///
/// The chains across the pencil are listed once for all its nodes. Those along it are compile-time
/// constants for each kind of chunk, so their loops unroll and their sums stay in registers.
template <class Coef, class Real>
class GalerkinPencil {
 public:
  KOKKOS_INLINE_FUNCTION GalerkinPencil(const GalerkinData<Coef, Real>& data, const Pencil& pencil,
                                        int r, int c)
      : data_(data),
        box_(pencil.box),
        coarse_(data.coarse.grid.boxes[pencil.box]),
        start_(coarse_.pencilStart(pencil.j, pencil.k)),
        r_(r),
        c_(c) {
    const KeptLayer& y = data.P.geometry.kept(box_, 1, pencil.j);
    const KeptLayer& z = data.P.geometry.kept(box_, 2, pencil.k);
    listLeft(y, z);
    listRight(pencil, AxisChains(y.below, y.above), AxisChains(z.below, z.above));
  }

  /// A diagonal entry receives its row's sum, from which the rounded couplings are taken later.
  template <int Width, int Step>
  KOKKOS_FORCEINLINE_FUNCTION void run(int first, int count) const {
    using Sum = Pack<double, Width>;
    constexpr int widest = widestGap(Step);
    const KeptLayer x = data_.P.geometry.template alongPencil<Step>(box_, first);
    const std::ptrdiff_t pitch = coarse_.pitch;
    Sum product[window * window][2 * widest + 1];
    for (int g = 0, t = 0; g < leftGroups_; ++g) {
      Sum sum[2 * widest + 1] = {};
      for (; t < leftEnd_[g]; ++t) addLeft<Width, Step, widest>(left_[t], x, first, sum);
      REGIONMG_UNROLL
      for (int v = 0; v <= 2 * widest; ++v) product[leftPencil_[g]][v] = sum[v];
    }

    const AxisChains along(x.below, x.above);
    Sum center = {};
    for (int g = 0, t = 0; g < rightGroups_; ++g) {
      Sum sum[3] = {};
      for (; t < rightEnd_[g]; ++t) {
        REGIONMG_UNROLL
        for (int d = 0; d < 3; ++d) {
          REGIONMG_UNROLL
          for (int v = -widest; v <= widest; ++v)
            if (along.first[d] <= v && v <= along.last[d])
              sum[d] += product[right_[t].pencil][v + widest] *
                        load<double, Width>(right_[t].weights + (v - along.origin[d]) * pitch +
                                            first + d - 1);
        }
      }
      if (r_ == c_) center += sum[0] + sum[1] + sum[2];
      if (r_ != c_ && g == centerGroup_) center = sum[1];
      REGIONMG_UNROLL
      for (int d = 0; d < 3; ++d)
        if (target_[g][d] != nullptr) Lanes<Width>::store(target_[g][d] + first, sum[d], count);
    }
    Lanes<Width>::store(data_.coarse.center(coarse_, start_, r_, c_) + first, center, count);
  }

 private:
  static constexpr int window = 2 * maxGap + 1;
  static constexpr int support = 2 * maxGap - 1;

  /// A fine pencil under the basis function, and its couplings to one pencil next to it.
  struct Left {
    const Coef* weights;
    const Coef* couplings[3];
    const Real* center;
  };

  /// A pencil of R A, and a coarse pencil's weights on it.
  struct Right {
    int pencil;
    const Coef* weights;
  };

  KOKKOS_FORCEINLINE_FUNCTION static constexpr int pencilOf(int vy, int vz) {
    return (vz + maxGap) * window + vy + maxGap;
  }

  /// sum(v) += P(u) A(u, v - u) along the pencil.
  template <int Width, int Step, int Widest>
  KOKKOS_FORCEINLINE_FUNCTION void addLeft(const Left& term, const KeptLayer& x, int first,
                                           Pack<double, Width>* sum) const {
    Pack<double, Width> weights[2 * Widest - 1] = {};
    const auto forEachOffset = [&](const auto& f) {
      REGIONMG_UNROLL
      for (int u = 1 - Widest; u < Widest; ++u)
        if (u >= -reachOver(x.below) && u <= reachOver(x.above)) f(u, weights[Widest - 1 + u]);
    };
    const auto addSlot = [&](const auto* a, int dx) {
      forEachOffset([&](int u, const auto& weight) {
        sum[Widest + u + dx] += weight * load<double, Width, Step>(a + x.fine + u);
      });
    };
    forEachOffset([&](int u, auto& weight) {
      weight = load<double, Width>(term.weights + std::ptrdiff_t{u} * coarse_.pitch + first);
    });
    term.center != nullptr ? addSlot(term.center, 0) : addSlot(term.couplings[1], 0);
    if (term.couplings[0] == nullptr) return;
    addSlot(term.couplings[0], -1);
    addSlot(term.couplings[2], 1);
  }

  KOKKOS_INLINE_FUNCTION void listLeft(const KeptLayer& y, const KeptLayer& z) {
    const StencilView<Coef, Real>& A = data_.fine;
    const Box& fine = A.grid.boxes[box_];
    const int start = fine.pencilStart(y.fine, z.fine);
    const std::ptrdiff_t blocks = A.equations * A.equations;
    const Coef* a[slotCount];
    A.findCouplings(fine, start, r_, c_, a);
    int terms = 0;
    for (int vz = -z.below; vz <= z.above; ++vz)
      for (int vy = -y.below; vy <= y.above; ++vy) {
        const int before = terms;
        REGIONMG_UNROLL
        for (int slot = 0; slot < slotCount; slot += 3) {
          const int uy = vy - offsetOf(slot, 1);
          const int uz = vz - offsetOf(slot, 2);
          if (!has(A.shape, slot + 1) || uy < -reachOver(y.below) || uy > reachOver(y.above) ||
              uz < -reachOver(z.below) || uz > reachOver(z.above))
            continue;
          const std::ptrdiff_t shift = blocks * (uy * fine.stride[1] + uz * fine.stride[2]);
          Left& term = left_[terms++];
          term.weights = data_.P.weights(coarse_, start_, r_, 0, uy, uz);
          for (int d = 0; d < 3; ++d)
            term.couplings[d] =
                a[slot + d] == nullptr ? nullptr : a[slot + d] + shift * A.storedSlots;
          term.center = slot + 1 == centerSlot ? A.center(fine, start, r_, c_) + shift : nullptr;
        }
        reached_[pencilOf(vy, vz)] = terms > before;
        if (terms == before) continue;
        leftPencil_[leftGroups_] = pencilOf(vy, vz);
        leftEnd_[leftGroups_++] = terms;
      }
  }

  KOKKOS_INLINE_FUNCTION void listRight(const Pencil& pencil, const AxisChains& y,
                                        const AxisChains& z) {
    const StencilView<Coef, Real>& C = data_.coarse;
    int terms = 0;
    REGIONMG_UNROLL
    for (int slot = 0; slot < slotCount; slot += 3) {
      const int dy = offsetOf(slot, 1) + 1;
      const int dz = offsetOf(slot, 2) + 1;
      if (!has(coarse_.insideAlong<1>(pencil.j) & coarse_.insideAlong<2>(pencil.k), slot + 1) ||
          !has(C.shape, slot + 1) || (r_ != c_ && !C.stores(slot + 2)))
        continue;
      const int start = coarse_.pencilStart(pencil.j + dy - 1, pencil.k + dz - 1);
      for (int vz = z.first[dz]; vz <= z.last[dz]; ++vz)
        for (int vy = y.first[dy]; vy <= y.last[dy]; ++vy)
          if (reached_[pencilOf(vy, vz)])
            right_[terms++] = {
                pencilOf(vy, vz),
                data_.P.weights(coarse_, start, c_, 0, vy - y.origin[dy], vz - z.origin[dz])};
      for (int d = 0; d < 3; ++d) {
        const bool stored = slot + d != centerSlot && has(C.shape, slot + d) && C.stores(slot + d);
        target_[rightGroups_][d] = stored ? C.coupling(coarse_, start_, r_, c_, slot + d) : nullptr;
      }
      if (slot + 1 == centerSlot) centerGroup_ = rightGroups_;
      rightEnd_[rightGroups_++] = terms;
    }
  }

  const GalerkinData<Coef, Real>& data_;
  int box_;
  Box coarse_;
  int start_;
  int r_;
  int c_;

  Left left_[support * support * 9];  ///< Grouped by the pencil of R A that they add to.
  int leftPencil_[window * window];
  int leftEnd_[window * window];
  int leftGroups_ = 0;
  bool reached_[window * window];

  Right right_[(support + 2 * maxGap) * (support + 2 * maxGap)];  ///< Grouped by coarse pencil.
  Coef* target_[9][3];
  int rightEnd_[9];
  int rightGroups_ = 0;
  int centerGroup_ = 0;
};

/// The coarse pencils that are made of the same fine rows and the same weights.
RepeatedPencils findEqualProducts(const StencilMatrix& A, const StencilInterpolation& P) {
  const bool stored = !P.isMidpoints();
  if (A.repeats().empty() || (stored && P.repeats().empty())) return {};
  const CoarseningView g = P.coarsening().view();
  const RepeatsView rows = A.repeats().view();
  const RepeatsView weights = P.repeats().view();
  return RepeatedPencils::find(
      P.coarsening().coarse(), KOKKOS_LAMBDA(const Pencil& pencil, const Pencil& earlier) {
        const KeptLayer y[2] = {g.kept(pencil.box, 1, pencil.j), g.kept(pencil.box, 1, earlier.j)};
        const KeptLayer z[2] = {g.kept(pencil.box, 2, pencil.k), g.kept(pencil.box, 2, earlier.k)};
        const Box& fine = g.fine.boxes[pencil.box];
        const Box& coarse = g.coarse.boxes[pencil.box];
        // The last layer may have a gap above it, but has no neighbour there.
        const Shape inside = coarse.insideAlong<1>(pencil.j) & coarse.insideAlong<2>(pencil.k);
        bool alike =
            y[0].below == y[1].below && y[0].above == y[1].above && z[0].below == z[1].below &&
            z[0].above == z[1].above &&
            inside == (coarse.insideAlong<1>(earlier.j) & coarse.insideAlong<2>(earlier.k));
        for (int slot = 1; slot < slotCount && alike && stored; slot += 3)
          alike = !has(inside, slot) ||
                  weights.firstOccurrence(
                      coarse, coarse.pencilStart(pencil.j, pencil.k) + coarse.pencilShift(slot)) ==
                      weights.firstOccurrence(coarse, coarse.pencilStart(earlier.j, earlier.k) +
                                                          coarse.pencilShift(slot));
        for (int uz = -reachOver(z[0].below); uz <= reachOver(z[0].above); ++uz)
          for (int uy = -reachOver(y[0].below); uy <= reachOver(y[0].above) && alike; ++uy)
            alike = rows.firstOccurrence(fine, fine.pencilStart(y[0].fine + uy, z[0].fine + uz)) ==
                    rows.firstOccurrence(fine, fine.pencilStart(y[1].fine + uy, z[1].fine + uz));
        return alike;
      });
}

/// It leaves out the repeated pencils.
template <class Coef, class Real>
void galerkinKernel(const StencilView<Coef, Real>& fine, const StencilMatrix& product,
                    const StencilInterpolation& P, RepeatsView repeats) {
  const GalerkinData<Coef, Real> data{fine, product.view<Coef, Real>(), P.view<Coef>()};
  Kokkos::parallel_for(
      "RMG::galerkin", Range(0, product.grid().pencils()), KOKKOS_LAMBDA(int index) {
        const CoarseningView& g = data.P.geometry;
        const Pencil pencil = g.coarse.pencil(index);
        if (repeats.isRepeat(g.coarse.boxes[pencil.box], pencil)) return;
        const KeptLayer y = g.kept(pencil.box, 1, pencil.j);
        const KeptLayer z = g.kept(pencil.box, 2, pencil.k);
        const Box& box = g.fine.boxes[pencil.box];
        for (int k = z.fine; k <= z.fine + reachOver(z.above); ++k)
          for (int j = y.fine + y.above; j < y.fine + 2 * y.above; ++j)
            data.fine.prefetchPencil(box, box.pencilStart(j, k), box.pencilStart(j, k));
        data.P.prefetchPencil(pencil.box, pencil.j + 2, pencil.k + 1);
        for (int r = 0; r < data.fine.equations; ++r)
          for (int c = 0; c < data.fine.equations; ++c)
            g.forEachChunk(pencil.box, GalerkinPencil<Coef, Real>(data, pencil, r, c));
      });
}

/// Smoothers and the coarse solver leave a node with a zero diagonal alone.
template <class Coef, class Real>
void clearNoise(const StencilView<Coef, Real>& fine, const StencilMatrix& product,
                const CoarseningView& g) {
  const StencilView<Coef, Real> coarse = product.view<Coef, Real>();
  const double noise = roundingNoise(product.format().precision);
  Kokkos::parallel_for(
      "RMG::clearNoise", Range(0, product.grid().pencils()), KOKKOS_LAMBDA(int index) {
        const Pencil pencil = g.coarse.pencil(index);
        const Box& from = g.fine.boxes[pencil.box];
        const Box& box = g.coarse.boxes[pencil.box];
        const int start = from.pencilStart(g.kept(pencil.box, 1, pencil.j).fine,
                                           g.kept(pencil.box, 2, pencil.k).fine);
        const KeptLayer* kept = &g.kept(pencil.box, 0, 0);
        for (int c = 0; c < fine.equations; ++c) {
          const Real* before = fine.center(from, start, c, c);
          Real* after = coarse.center(box, box.pencilStart(pencil.j, pencil.k), c, c);
          for (int i = 0; i < box.extent[0]; ++i)
            if (std::abs(after[i]) < noise * std::abs(before[kept[i].fine])) after[i] = 0;
        }
      });
}

}  // namespace

StencilMatrix galerkinProduct(const StencilMatrix& A, const StencilInterpolation& P, bool narrow) {
  StencilMatrix::Format format = A.format();
  if (!narrow || (format.shape & ~points7) != 0) format.shape = coarseShape(format.shape);
  StencilMatrix product(P.coarsening().coarse(), format);
  const RepeatedPencils repeated = findEqualProducts(A, P);
  if (P.isMidpoints()) {
    multiplyMidpoints(A, P.coarsening(), repeated.view(), product);
  } else {
    A.withView([&](const auto& fine) { galerkinKernel(fine, product, P, repeated.view()); });
  }
  repeated.copyFirstOccurrences(product.grid(), product.couplings());
  repeated.copyFirstOccurrences(product.grid(), product.centers());
  product.subtractCouplingsFromDiagonal();
  A.withView([&](const auto& fine) { clearNoise(fine, product, P.coarsening().view()); });
  if (!A.repeats().empty()) product.findRepeats(assemblyNoise);
  return product;
}

}  // namespace RegionMG::Details
