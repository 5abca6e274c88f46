#include "RegionMG_StencilInterpolation.hpp"

#include <utility>

namespace RegionMG::Details {
namespace {

/// One coarse line of one equation: each node sums the fine values under its basis function.
template <class Coef, class Real>
struct RestrictLine {
  const InterpolationView<Coef>& P;
  Line line;
  int c;
  const Real* fine;
  Real* coarse;

  template <int Width, int Step>
  KOKKOS_FORCEINLINE_FUNCTION void run(int first, int count) const {
    const CoarseningView& g = P.geometry;
    const Box& fineBox = g.fine.boxes[line.box];
    const Box& coarseBox = g.coarse.boxes[line.box];
    const KeptLayer x = g.alongLine<Step>(line.box, first);
    const KeptLayer y = g.kept(line.box, 1, line.j);
    const KeptLayer z = g.kept(line.box, 2, line.k);
    const int start = coarseBox.lineStart(line.j, line.k);
    Real sum[Width] = {};
    for (int uz = -reachOver(z.below); uz <= reachOver(z.above); ++uz)
      for (int uy = -reachOver(y.below); uy <= reachOver(y.above); ++uy) {
        const Real* from = fine + fineBox.lineStart(y.fine + uy, z.fine + uz) + x.fine;
        const Coef* w = P.weights(coarseBox, start, c, 0, uy, uz) + first;
        for (int ux = -reachOver(x.below); ux <= reachOver(x.above); ++ux) {
          const Coef* weight = w + std::ptrdiff_t{ux} * coarseBox.pitch;
          REGIONMG_SIMD
          for (int l = 0; l < Width; ++l) sum[l] += weight[l] * from[Step * l + ux];
        }
      }
    storeLanes<Width>(coarse + start + first, sum, count);
  }
};

/// One fine line of one equation, from the one, two or four coarse lines around it.
template <class Coef, class Real>
struct ProlongLine {
  const InterpolationView<Coef>& P;
  int box;
  Real* fine;
  int parents = 0;
  const Coef* weights[4] = {};
  const Real* values[4] = {};

  KOKKOS_INLINE_FUNCTION ProlongLine(const InterpolationView<Coef>& view, const Line& line, int c,
                                     const Real* coarse, Real* fineVector)
      : P(view),
        box(line.box),
        fine(fineVector + view.geometry.fine.boxes[box].lineStart(line.j, line.k)) {
    const CoarseningView& g = P.geometry;
    const Box& coarseBox = g.coarse.boxes[box];
    const int J = g.layer(box, 1, line.j).coarse;
    const int K = g.layer(box, 2, line.k).coarse;
    for (int k = K; k <= K + (g.kept(box, 2, K).fine == line.k ? 0 : 1); ++k)
      for (int j = J; j <= J + (g.kept(box, 1, J).fine == line.j ? 0 : 1); ++j) {
        const int start = coarseBox.lineStart(j, k);
        weights[parents] = P.weights(coarseBox, start, c, 0, line.j - g.kept(box, 1, j).fine,
                                     line.k - g.kept(box, 2, k).fine);
        values[parents++] = coarse + start;
      }
  }

  /// Each coarse node serves the fine nodes from itself up to the next coarse node.
  template <int Width, int Step>
  KOKKOS_FORCEINLINE_FUNCTION void run(int first, int count) const {
    constexpr int most = Step == 0 ? 3 : Step;
    const KeptLayer x = P.geometry.template alongLine<Step>(box, first);
    const std::ptrdiff_t pitch = P.geometry.coarse.boxes[box].pitch;
    Real sum[most][Width] = {};
    for (int p = 0; p < parents; ++p) {
      const Coef* w = weights[p] + first;
      const Real* value = values[p] + first;
      REGIONMG_SIMD
      for (int l = 0; l < Width; ++l) sum[0][l] += w[l] * value[l];
      for (int u = 1; u < most && u < x.above; ++u) {
        REGIONMG_SIMD
        for (int l = 0; l < Width; ++l)
          sum[u][l] +=
              w[u * pitch + l] * value[l] + w[(u - x.above) * pitch + l + 1] * value[l + 1];
      }
    }
    Real merged[most * Width];
    REGIONMG_SIMD
    for (int l = 0; l < Width; ++l)
      for (int u = 0; u < most; ++u) merged[most * l + u] = sum[u][l];
    const KeptLayer& last = P.geometry.kept(box, 0, first + count - 1);
    const int nodes = last.fine + reachOver(last.above) + 1 - x.fine;
    Real* to = fine + x.fine;
    REGIONMG_SIMD
    for (int i = 0; i < most * Width; ++i)
      if (i < nodes) to[i] += merged[i];
  }
};

template <class Coef, class Real>
void restrictKernel(const InterpolationView<Coef>& P, int lines, const Real* fine, Real* coarse) {
  Kokkos::parallel_for(
      "RMG::restrict", Range(0, lines), KOKKOS_LAMBDA(int index) {
        const CoarseningView& g = P.geometry;
        const Line line = g.coarse.line(index);
        for (int c = 0; c < P.equations; ++c)
          g.forEachChunk(line.box, RestrictLine<Coef, Real>{P, line, c, fine + c * g.fine.positions,
                                                            coarse + c * g.coarse.positions});
      });
}

template <class Coef, class Real>
void prolongKernel(const InterpolationView<Coef>& P, int lines, const Real* coarse, Real* fine) {
  Kokkos::parallel_for(
      "RMG::prolong", Range(0, lines), KOKKOS_LAMBDA(int index) {
        const CoarseningView& g = P.geometry;
        const Line line = g.fine.line(index);
        for (int c = 0; c < P.equations; ++c)
          g.forEachChunk(line.box,
                         ProlongLine<Coef, Real>(P, line, c, coarse + c * g.coarse.positions,
                                                 fine + c * g.fine.positions));
      });
}

template <class Coef>
void readRows(const InterpolationView<Coef>& P, const Array<Site>& sites,
              const Array<StencilInterpolation::Entry>& rows) {
  Kokkos::parallel_for(
      "RMG::weightsAt", Range(0, sites.size()), KOKKOS_LAMBDA(std::size_t index) {
        std::size_t out = index * P.equations * StencilInterpolation::corners;
        for (int c = 0; c < P.equations; ++c)
          for (int corner = 0; corner < StencilInterpolation::corners; ++corner) {
            int position = 0;
            const Coef* weight = P.weightOf(sites(index), c, corner, position);
            rows(out++) = {position, weight == nullptr ? 0.0 : *weight};
          }
      });
}

}  // namespace

StencilInterpolation::StencilInterpolation(Coarsening coarsening, int equations,
                                           Precision precision)
    : coarsening_(std::move(coarsening)),
      equations_(equations),
      precision_(precision),
      weights_(static_cast<std::size_t>(coarsening_.coarse().positions()) * equations *
                   coarsening_.view().support(),
               coefBytes(precision)) {}

void StencilInterpolation::restrictTo(const Values& fine, const Values& coarse) const {
  withTypes(precision_, [&](auto coef, auto real) {
    using Real = decltype(real);
    restrictKernel(view<decltype(coef)>(), coarsening_.coarse().lines(), fine.as<Real>(),
                   coarse.as<Real>());
  });
}

void StencilInterpolation::prolongAndAdd(const Values& coarse, const Values& fine) const {
  withTypes(precision_, [&](auto coef, auto real) {
    using Real = decltype(real);
    prolongKernel(view<decltype(coef)>(), coarsening_.fine().lines(), coarse.as<Real>(),
                  fine.as<Real>());
  });
}

std::vector<StencilInterpolation::Entry> StencilInterpolation::rowsAt(
    const std::vector<Site>& sites) const {
  const auto rows = allocate<Entry>(sites.size() * equations_ * corners);
  withType(coefBytes(precision_),
           [&](auto coef) { readRows(view<decltype(coef)>(), upload(sites), rows); });
  return download(rows);
}

}  // namespace RegionMG::Details
