#include "RegionMG_StencilGalerkin.hpp"

#include "RegionMG_GalerkinChains.hpp"

namespace RegionMG::Details {
namespace {

template <class Coef, class Real>
struct GalerkinData {
  StencilView<Coef, Real> fine;
  StencilView<Coef, Real> coarse;
  InterpolationView<Coef> P;
  SlotList fineSlots;  ///< Without the centre.
};

/// Block (r, c) of the coarse rows on one line. Along the line the chains of a vector chunk are
/// compile-time constants, so those loops unroll and the lanes vectorise.
template <class Coef, class Real>
struct GalerkinLine {
  static constexpr int window = 2 * maxGap + 1;

  const GalerkinData<Coef, Real>& data;
  Line line;
  int r;
  int c;
  KeptLayer y;
  KeptLayer z;

  KOKKOS_FORCEINLINE_FUNCTION static constexpr int shiftOf(int vx, int vy, int vz) {
    return (vz * window + vy) * window + vx;
  }

  /// row(v) = sum over u of P(u) A(u, v - u): one row of R A per lane.
  template <int Width, int Step>
  KOKKOS_FORCEINLINE_FUNCTION void multiplyLeft(const KeptLayer& x, int first,
                                                double (*row)[Width]) const {
    const Box& fine = data.fine.grid.boxes[line.box];
    const Box& coarse = data.coarse.grid.boxes[line.box];
    const int left = reachOver(x.below);
    const int right = reachOver(x.above);
    for (int vz = -reachOver(z.below) - 1; vz <= reachOver(z.above) + 1; ++vz)
      for (int vy = -reachOver(y.below) - 1; vy <= reachOver(y.above) + 1; ++vy)
        for (int vx = -left - 1; vx <= right + 1; ++vx) {
          REGIONMG_SIMD
          for (int l = 0; l < Width; ++l) row[shiftOf(vx, vy, vz)][l] = 0;
        }
    for (int uz = -reachOver(z.below); uz <= reachOver(z.above); ++uz)
      for (int uy = -reachOver(y.below); uy <= reachOver(y.above); ++uy) {
        const int start = fine.lineStart(y.fine + uy, z.fine + uz);
        const Coef* w = data.P.weights(coarse, coarse.lineStart(line.j, line.k), r, 0, uy, uz);
        double weight[2 * maxGap - 1][Width];
        for (int ux = -left; ux <= right; ++ux) {
          const Coef* from = w + std::ptrdiff_t{ux} * coarse.pitch + first;
          REGIONMG_SIMD
          for (int l = 0; l < Width; ++l) weight[ux + left][l] = from[l];
        }
        accumulate<Width, Step>(row + shiftOf(0, uy, uz), weight,
                                data.fine.center(fine, start, r, c) + x.fine, left, right);
        for (const int slot : data.fineSlots)
          accumulate<Width, Step>(
              row + shiftOf(offsetOf(slot, 0), uy + offsetOf(slot, 1), uz + offsetOf(slot, 2)),
              weight, data.fine.coupling(fine, start, r, c, slot) + x.fine, left, right);
      }
  }

  template <int Width, int Step, class T>
  KOKKOS_FORCEINLINE_FUNCTION static void accumulate(double (*row)[Width],
                                                     const double (*weight)[Width], const T* a,
                                                     int left, int right) {
    for (int ux = -left; ux <= right; ++ux) {
      REGIONMG_SIMD
      for (int l = 0; l < Width; ++l) row[ux][l] += weight[ux + left][l] * a[Step * l + ux];
    }
  }

  /// The entries towards the three coarse nodes of the line at (dy - 1, dz - 1).
  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION void multiplyRight(const AxisChains& alongX, int first, int dy,
                                                 int dz, const double (*row)[Width],
                                                 double (*sum)[Width]) const {
    const Box& coarse = data.coarse.grid.boxes[line.box];
    const AxisChains alongY(y.below, y.above);
    const AxisChains alongZ(z.below, z.above);
    const int start = coarse.lineStart(line.j + dy - 1, line.k + dz - 1);
    for (int vz = alongZ.first[dz]; vz <= alongZ.last[dz]; ++vz)
      for (int vy = alongY.first[dy]; vy <= alongY.last[dy]; ++vy) {
        const Coef* w =
            data.P.weights(coarse, start, c, 0, vy - alongY.origin[dy], vz - alongZ.origin[dz]);
        for (int dx = 0; dx < 3; ++dx)
          for (int vx = alongX.first[dx]; vx <= alongX.last[dx]; ++vx) {
            const Coef* from =
                w + std::ptrdiff_t{vx - alongX.origin[dx]} * coarse.pitch + first + dx - 1;
            const double* left = row[shiftOf(vx, vy, vz)];
            REGIONMG_SIMD
            for (int l = 0; l < Width; ++l) sum[dx][l] += left[l] * from[l];
          }
      }
  }

  /// A diagonal entry receives its row's sum, from which the rounded couplings are taken later.
  template <int Width, int Step>
  KOKKOS_FORCEINLINE_FUNCTION void run(int first, int count) const {
    const KeptLayer x = data.P.geometry.template alongLine<Step>(line.box, first);
    const Box& coarse = data.coarse.grid.boxes[line.box];
    const int start = coarse.lineStart(line.j, line.k);
    alignas(64) double storage[window * window * window][Width];
    double(*row)[Width] = storage + shiftOf(maxGap, maxGap, maxGap);
    multiplyLeft<Width, Step>(x, first, row);

    const AxisChains alongX(x.below, x.above);
    double center[Width] = {};
    for (int dz = z.below > 0 ? 0 : 1; dz <= (z.above > 0 ? 2 : 1); ++dz)
      for (int dy = y.below > 0 ? 0 : 1; dy <= (y.above > 0 ? 2 : 1); ++dy) {
        if (r != c && !data.coarse.stores(slotOf(1, dy - 1, dz - 1))) continue;
        double sum[3][Width] = {};
        multiplyRight<Width>(alongX, first, dy, dz, row, sum);
        for (int dx = 0; dx < 3; ++dx) {
          const int slot = slotOf(dx - 1, dy - 1, dz - 1);
          if (r == c || slot == centerSlot) {
            REGIONMG_SIMD
            for (int l = 0; l < Width; ++l) center[l] += sum[dx][l];
          }
          if (slot != centerSlot && has(data.coarse.shape, slot) && data.coarse.stores(slot))
            storeLanes<Width>(data.coarse.coupling(coarse, start, r, c, slot) + first, sum[dx],
                              count);
        }
      }
    storeLanes<Width>(data.coarse.center(coarse, start, r, c) + first, center, count);
  }
};

template <class Coef, class Real>
void galerkinKernel(const StencilView<Coef, Real>& fine, const StencilMatrix& product,
                    const StencilInterpolation& P) {
  const GalerkinData<Coef, Real> data{fine, product.view<Coef, Real>(), P.view<Coef>(),
                                      SlotList(fine.shape & ~bitOf(centerSlot))};
  Kokkos::parallel_for(
      "RMG::galerkin", Range(0, product.grid().lines()), KOKKOS_LAMBDA(int index) {
        const CoarseningView& g = data.P.geometry;
        const Line line = g.coarse.line(index);
        const KeptLayer y = g.kept(line.box, 1, line.j);
        const KeptLayer z = g.kept(line.box, 2, line.k);
        for (int r = 0; r < data.fine.equations; ++r)
          for (int c = 0; c < data.fine.equations; ++c)
            g.forEachChunk(line.box, GalerkinLine<Coef, Real>{data, line, r, c, y, z});
      });
}

}  // namespace

StencilMatrix galerkinProduct(const StencilMatrix& A, const StencilInterpolation& P) {
  StencilMatrix::Format format = A.format();
  format.shape = coarseShape(format.shape);
  StencilMatrix product(P.coarsening().coarse(), format);
  A.withView([&](const auto& fine) { galerkinKernel(fine, product, P); });
  product.subtractCouplingsFromDiagonal();
  return product;
}

}  // namespace RegionMG::Details
