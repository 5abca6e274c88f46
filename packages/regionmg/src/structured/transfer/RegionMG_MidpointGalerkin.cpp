#include "RegionMG_GalerkinChains.hpp"
#include "RegionMG_Midpoints.hpp"

/// A symmetric star is its row sums s on the diagonal plus, for each edge, -a (e_i - e_j)(e_i -
/// e_j)^T with a its coupling. P is a tensor product, so each term of P^T A P is one too: a
/// difference along the edge's axis, and products of two basis functions along the others.
namespace RegionMG::Details {
namespace {

/// The factors along one axis for the fine layers -1, 0 and 1 around a kept one.
struct AxisFactors {
  double weight[3];
  double lower[3];  ///< The squared slope of the basis function on a layer's lower edge,
  double upper[3];  ///< and on its upper one. An edge between two of the layers counts at layer 0.

  KOKKOS_INLINE_FUNCTION explicit AxisFactors(const KeptLayer& kept)
      : weight{kept.midpointWeight(-1), 1, kept.midpointWeight(1)},
        lower{weight[0] / 2, kept.below == 2 ? 0.25 : kept.below, 0},
        upper{0, kept.above == 2 ? 0.25 : kept.above, weight[2] / 2} {}
};

/// One coarse pencil. The fine pencils around it are summed across y and z first, a stretch at a
/// time.
template <Shape S, class Coef, class Real>
class MidpointPencil {
 public:
  KOKKOS_INLINE_FUNCTION MidpointPencil(const StencilView<Coef, Real>& A, const CoarseningView& g,
                                        const Pencil& pencil)
      : y_(g.kept(pencil.box, 1, pencil.j)),
        z_(g.kept(pencil.box, 2, pencil.k)),
        stored_(A.storedSlots) {
    const Box& box = A.grid.boxes[pencil.box];
    const int start =
        box.pencilStart(g.kept(pencil.box, 1, pencil.j).fine, g.kept(pencil.box, 2, pencil.k).fine);
    A.findCouplings(box, start, 0, 0, a_);
    center_ = A.center(box, start, 0, 0);
    ahead_ = 2 * box.pitch;
    for (int n = 0; n < 9; ++n)
      shift_[n] = y_.weight[n % 3] * z_.weight[n / 3] == 0
                      ? 0
                      : (n % 3 - 1) * box.stride[1] + (n / 3 - 1) * box.stride[2];
  }

  KOKKOS_INLINE_FUNCTION void run(const StencilView<Coef, Real>& C, const CoarseningView& g,
                                  const Pencil& pencil) const {
    const Box& box = C.grid.boxes[pencil.box];
    const int start = box.pencilStart(pencil.j, pencil.k);
    Coef* target[slotCount] = {};
    for (int slot = centerSlot + 1; slot < slotCount; ++slot)
      if (has(C.shape, slot)) target[slot] = C.coupling(box, start, 0, 0, slot);
    Real* center = C.center(box, start, 0, 0);
    const KeptLayer* kept = &g.kept(pencil.box, 0, 0);
    Sums sums;
    for (int first = 0; first < box.extent[0]; first += stretch) {
      const int end = first + stretch < box.extent[0] ? first + stretch : box.extent[0];
      const int origin = kept[first].fine - kept[first].below;
      for (int i = origin; i <= kept[end - 1].fine + reachOver(kept[end - 1].above); i += W)
        sumAcross(i, sums, i - origin);
      for (int I = first; I < end; ++I) {
        const AxisFactors x(kept[I]);
        const int at = kept[I].fine - origin;
        const int before = at - reachOver(kept[I].below);
        const int after = at + reachOver(kept[I].above);
        center[I] = static_cast<Real>(sums.rows[at] + x.weight[0] * sums.rows[before] +
                                      x.weight[2] * sums.rows[after]);
        REGIONMG_UNROLL
        for (int n = 0; n < upperPencils; ++n) {
          const int slot = centerSlot + 3 * n;
          if (!has(productShape, slot)) continue;
          const double* edges = sums.edges[n];
          const double* nodes = sums.nodes[n];
          const double west = kept[I].below == 0 ? 0
                                                 : x.lower[1] * edges[at - 1] +
                                                       x.lower[0] * edges[at - kept[I].below];
          const double east = x.upper[1] * edges[at] + x.upper[2] * edges[after];
          const double below = x.weight[0] / 2 * nodes[before];
          const double above = x.weight[2] / 2 * nodes[after];
          target[slot + 1][I] = static_cast<Coef>(east + above);
          if (n == 0) continue;
          target[slot - 1][I] = static_cast<Coef>(west + below);
          target[slot][I] = static_cast<Coef>(nodes[at] + below + above - west - east);
        }
      }
    }
  }

 private:
  static constexpr int W = packWidth;
  static constexpr Shape productShape = coarseShape(S);
  static constexpr int stretch = runsOnHost ? 72 : 1;
  static constexpr int upperPencils =
      5;  ///< Its own, and the four that half storage couples it to.
  using Value = Pack<double, W>;

  /// For each of those pencils, at each fine node along x.
  struct Sums {
    static constexpr int length = 2 * stretch + 1 + W;
    double edges[upperPencils][length];  ///< The coupling to the next node.
    double nodes[upperPencils][length];  ///< All other terms, which are diagonal along x.
    double rows[length];
  };

  template <int Slot>
  KOKKOS_FORCEINLINE_FUNCTION Value coupling(std::ptrdiff_t shift, int i) const {
    if constexpr (has(S, Slot)) return load<double, W>(a_[Slot] + shift * stored_ + i);
    return Value{};
  }

  KOKKOS_FORCEINLINE_FUNCTION void sumAcross(int i, Sums& sums, int at) const {
    // Indexed by dy + 1 + 3 dz.
    Value edges[6] = {};
    Value nodes[6] = {};
    Value rows = {};
    REGIONMG_UNROLL
    for (int n = 0; n < 9; ++n) {
      const int uy = n % 3;
      const int uz = n / 3;
      if (S == points5 && uz != 1) continue;
      const std::ptrdiff_t shift = shift_[n];
      if (uy > 0 && uz > 0 && i % 8 < W) {
        prefetch(center_ + shift + ahead_ + i);
        prefetch(a_[slotOf(1, 0, 0)] + (shift + ahead_ + i) * stored_);
        prefetch(a_[slotOf(1, 0, 0)] + (shift + ahead_ + i) * stored_ + prefetchStride);
      }
      const Value east = coupling<slotOf(1, 0, 0)>(shift, i);
      const Value south = coupling<slotOf(0, -1, 0)>(shift, i);
      const Value north = coupling<slotOf(0, 1, 0)>(shift, i);
      const Value down = coupling<slotOf(0, 0, -1)>(shift, i);
      const Value up = coupling<slotOf(0, 0, 1)>(shift, i);
      const Value sum =
          load<double, W>(center_ + shift + i) +
          ((coupling<slotOf(-1, 0, 0)>(shift, i) + east) + (south + north) + (down + up));
      rows += y_.weight[uy] * z_.weight[uz] * sum;

      // A midpoint has one weight for both kept layers beside it.
      const double ySquare = y_.weight[uy] * y_.weight[uy];
      const double zSquare = z_.weight[uz] * z_.weight[uz];
      const Value edge = ySquare * zSquare * east;
      const Value node = ySquare * zSquare * sum;
      const Value toSouth = uy < 2 ? y_.lower[uy] * zSquare * south : Value{};
      const Value toNorth = uy > 0 ? y_.upper[uy] * zSquare * north : Value{};
      const Value toDown = uz < 2 ? z_.lower[uz] * ySquare * down : Value{};
      const Value toUp = uz > 0 ? z_.upper[uz] * ySquare * up : Value{};
      REGIONMG_UNROLL
      for (int d = 1; d < 6; ++d) {
        const int dy = d % 3;
        const bool overlapsY = dy == 1 || dy == uy;
        const bool overlapsZ = d < 3 || uz == 2;
        if (overlapsY && overlapsZ) {
          edges[d] += edge;
          nodes[d] += node;
        }
        if (overlapsZ && (dy == 1 || uy != 2 - dy))
          nodes[d] += dy == 0 ? toSouth : dy == 2 ? toNorth : -(toSouth + toNorth);
        if (overlapsY && (d < 3 || uz > 0)) nodes[d] += d < 3 ? -(toDown + toUp) : toUp;
      }
    }
    REGIONMG_UNROLL
    for (int n = 0; n < upperPencils; ++n) {
      Lanes<W>::store(sums.edges[n] + at, edges[n + 1], W);
      Lanes<W>::store(sums.nodes[n] + at, nodes[n + 1], W);
    }
    Lanes<W>::store(sums.rows + at, rows, W);
  }

  AxisFactors y_;
  AxisFactors z_;
  std::ptrdiff_t stored_;
  std::ptrdiff_t ahead_;
  const Coef* a_[slotCount];
  const Real* center_;
  int shift_[9];  ///< To each fine pencil; zero for one that has no weight.
};

template <Shape S, class Coef, class Real>
void galerkinKernel(const StencilView<Coef, Real>& A, const CoarseningView& g, RepeatsView repeats,
                    const StencilMatrix& product) {
  const StencilView<Coef, Real> C = product.view<Coef, Real>();
  Kokkos::parallel_for(
      "RMG::midProduct", Range(0, product.grid().pencils()), KOKKOS_LAMBDA(int index) {
        const Pencil pencil = g.coarse.pencil(index);
        if (!repeats.isRepeat(g.coarse.boxes[pencil.box], pencil))
          MidpointPencil<S, Coef, Real>(A, g, pencil).run(C, g, pencil);
      });
}

}  // namespace

void multiplyMidpoints(const StencilMatrix& A, const Coarsening& coarsening, RepeatsView repeats,
                       const StencilMatrix& product) {
  A.withView([&](const auto& view) {
    view.shape == points5 ? galerkinKernel<points5>(view, coarsening.view(), repeats, product)
                          : galerkinKernel<points7>(view, coarsening.view(), repeats, product);
  });
}

}  // namespace RegionMG::Details
