#include "RegionMG_StencilInterpolation.hpp"

#include <utility>

#include "RegionMG_GalerkinChains.hpp"
#include "RegionMG_Midpoints.hpp"

namespace RegionMG::Details {
namespace {

/// One coarse pencil of one equation: each node sums the fine values under its basis function.
template <class Coef, class Real>
struct RestrictPencil {
  const CoarseningView& geometry;
  int box;
  std::ptrdiff_t pitch;
  Real* coarse;
  std::ptrdiff_t nextWeights;
  int nextValues;
  int pencils = 0;
  const Coef* weights[25];
  const Real* values[25];

  KOKKOS_INLINE_FUNCTION RestrictPencil(const InterpolationView<Coef>& P, const Pencil& pencil,
                                        int c, const Real* fine, Real* coarseVector)
      : geometry(P.geometry), box(pencil.box), pitch(geometry.coarse.boxes[box].pitch) {
    const Box& fineBox = geometry.fine.boxes[box];
    const Box& coarseBox = geometry.coarse.boxes[box];
    const KeptLayer y = geometry.kept(box, 1, pencil.j);
    const KeptLayer z = geometry.kept(box, 2, pencil.k);
    const int start = coarseBox.pencilStart(pencil.j, pencil.k);
    coarse = coarseVector + start;
    const Source source(P.repeats, coarseBox, start, coarseBox.pitch);
    nextWeights = std::ptrdiff_t{source.ahead} * geometry.support() * P.equations;
    nextValues = (y.above + 1) * fineBox.pitch;
    int count = 0;
    for (int uz = -reachOver(z.below); uz <= reachOver(z.above); ++uz)
      for (int uy = -reachOver(y.below); uy <= reachOver(y.above); ++uy) {
        weights[count] = P.weights(coarseBox, source.start, c, 0, uy, uz);
        values[count++] = fine + fineBox.pencilStart(y.fine + uy, z.fine + uz);
      }
    pencils = count;
  }

  template <int Width, int Step>
  KOKKOS_FORCEINLINE_FUNCTION void run(int first, int count) const {
    constexpr int reach = widestGap(Step) - 1;
    const KeptLayer x = geometry.alongPencil<Step>(box, first);
    Pack<Real, Width> sum[2 * reach + 1] = {};
    for (int pencil = 0; pencil < pencils; ++pencil) {
      prefetch(values[pencil] + nextValues + x.fine, Step * Width);
      REGIONMG_UNROLL
      for (int u = -reach; u <= reach; ++u) {
        if (u < -reachOver(x.below) || u > reachOver(x.above)) continue;
        const Coef* weight = weights[pencil] + u * pitch + first;
        if (nextWeights != 0) prefetch(weight + nextWeights);
        sum[reach + u] +=
            load<Real, Width>(weight) * load<Real, Width, Step>(values[pencil] + x.fine + u);
      }
    }
    REGIONMG_UNROLL
    for (int u = 1; u <= 2 * reach; ++u) sum[0] += sum[u];
    Lanes<Width>::store(coarse + first, sum[0], count);
  }
};

/// One fine pencil of one equation, from the one, two or four coarse pencils around it.
template <class Coef, class Real>
struct ProlongPencil {
  const InterpolationView<Coef>& P;
  int box;
  Real* fine;
  int parents = 0;
  const Coef* weights[4] = {};
  const Real* values[4] = {};
  std::ptrdiff_t nextWeights[4] = {};

  KOKKOS_INLINE_FUNCTION ProlongPencil(const InterpolationView<Coef>& view, const Pencil& pencil,
                                       int c, const Real* coarse, Real* fineVector)
      : P(view),
        box(pencil.box),
        fine(fineVector + view.geometry.fine.boxes[box].pencilStart(pencil.j, pencil.k)) {
    const CoarseningView& g = P.geometry;
    const Box& coarseBox = g.coarse.boxes[box];

    const int J = g.layer(box, 1, pencil.j).coarse;
    const int K = g.layer(box, 2, pencil.k).coarse;
    for (int k = K;
         k <= K + (g.kept(box, 2, K).fine == pencil.k || K + 1 == coarseBox.extent[2] ? 0 : 1); ++k)
      for (int j = J;
           j <= J + (g.kept(box, 1, J).fine == pencil.j || J + 1 == coarseBox.extent[1] ? 0 : 1);
           ++j) {
        const int start = coarseBox.pencilStart(j, k);
        const Source source(P.repeats, coarseBox, start, coarseBox.pitch);
        nextWeights[parents] = std::ptrdiff_t{source.ahead} * g.support() * P.equations;
        weights[parents] =
            P.weights(coarseBox, source.start, c, 0, pencil.j - g.kept(box, 1, j).fine,
                      pencil.k - g.kept(box, 2, k).fine);
        values[parents++] = coarse + start;
      }
  }

  /// Each coarse node handles the fine nodes from itself up to the next coarse node.
  template <int Width, int Step>
  KOKKOS_FORCEINLINE_FUNCTION void run(int first, int count) const {
    constexpr int most = widestGap(Step);
    const KeptLayer x = P.geometry.template alongPencil<Step>(box, first);
    const std::ptrdiff_t pitch = P.geometry.coarse.boxes[box].pitch;
    prefetch(fine + x.fine + 2 * P.geometry.fine.boxes[box].pitch, Step * Width);
    Pack<Real, Width> sum[most] = {};
    for (int p = 0; p < parents; ++p) {
      const Coef* w = weights[p] + first;
      if (nextWeights[p] != 0) {
        REGIONMG_UNROLL
        for (int u = 1 - most; u < most; ++u) prefetch(w + u * pitch + nextWeights[p]);
      }
      const auto here = load<Real, Width>(values[p] + first);
      sum[0] += load<Real, Width>(w) * here;
      REGIONMG_UNROLL
      for (int u = 1; u < most; ++u)
        if (u < x.above)
          sum[u] += load<Real, Width>(w + u * pitch) * here +
                    load<Real, Width>(w + (u - x.above) * pitch + 1) *
                        load<Real, Width>(values[p] + first + 1);
    }
    const KeptLayer& last = P.geometry.kept(box, 0, first + count - 1);
    const int nodes = last.fine + reachOver(last.above) + 1 - x.fine;
    Real* to = fine + x.fine;
    using L = Lanes<Width>;
    if constexpr (Step == 1) {
      L::store(to, load<Real, Width>(to) + sum[0], nodes);
    } else if constexpr (Step == 2 && Width > 1) {
      const auto second = load<Real, Width>(to + Width) + L::template interleave<1>(sum[0], sum[1]);
      L::store(to, load<Real, Width>(to) + L::template interleave<0>(sum[0], sum[1]), nodes);
      L::store(to + Width, second, nodes - Width);
    } else {
      REGIONMG_UNROLL
      for (int i = 0; i < most * Width; ++i)
        if (i < nodes) to[i] += L::at(sum[i % most], i / most);
    }
  }
};

template <class Coef, class Real>
void restrictKernel(const InterpolationView<Coef>& P, int pencils, const Real* fine, Real* coarse) {
  Kokkos::parallel_for(
      "RMG::restrict", Range(0, pencils), KOKKOS_LAMBDA(int index) {
        const CoarseningView& g = P.geometry;
        const Pencil pencil = g.coarse.pencil(index);

        for (int c = 0; c < P.equations; ++c)
          g.forEachChunk<widthOf<Real>>(
              pencil.box, RestrictPencil<Coef, Real>(P, pencil, c, fine + c * g.fine.positions,
                                                     coarse + c * g.coarse.positions));
      });
}

template <class Coef, class Real>
void prolongKernel(const InterpolationView<Coef>& P, int pencils, const Real* coarse, Real* fine) {
  Kokkos::parallel_for(
      "RMG::prolong", Range(0, pencils), KOKKOS_LAMBDA(int index) {
        const CoarseningView& g = P.geometry;
        const Pencil pencil = g.fine.pencil(index);
        for (int c = 0; c < P.equations; ++c)
          g.forEachChunk<widthOf<Real>>(
              pencil.box, ProlongPencil<Coef, Real>(P, pencil, c, coarse + c * g.coarse.positions,
                                                    fine + c * g.fine.positions));
      });
}

template <class Coef>
void copyRows(const InterpolationView<Coef>& P, const Array<Site>& sites,
              const Array<StencilInterpolation::Entry>& rows, bool write) {
  Kokkos::parallel_for(
      "RMG::weightsAt", Range(0, sites.size()), KOKKOS_LAMBDA(std::size_t index) {
        std::size_t out = index * P.equations * StencilInterpolation::corners;
        for (int c = 0; c < P.equations; ++c)
          for (int corner = 0; corner < StencilInterpolation::corners; ++corner) {
            int position = 0;
            Coef* weight = P.weightOf(sites(index), c, corner, position);
            if (write && weight != nullptr) *weight = static_cast<Coef>(rows(out).weight);
            rows(out++) = {position, weight == nullptr ? 0.0 : *weight};
          }
      });
}

}  // namespace

StencilInterpolation::StencilInterpolation(Coarsening coarsening, int equations,
                                           Precision precision, bool midpoints)
    : coarsening_(std::move(coarsening)),
      equations_(equations),
      precision_(precision),
      midpoints_(midpoints),
      weights_(static_cast<std::size_t>(coarsening_.coarse().positions()) * equations *
                   (midpoints ? 0 : coarsening_.view().support()),
               coefBytes(precision)) {}

void StencilInterpolation::restrictTo(const ConstValues& fine, const Values& coarse) const {
  if (midpoints_) return restrictMidpoints(coarsening_, fine, coarse);
  withTypes(precisionFor(precision_, fine.elementBytes()), [&](auto coef, auto real) {
    using Real = decltype(real);
    restrictKernel(view<decltype(coef)>(), coarsening_.coarse().pencils(), fine.as<Real>(),
                   coarse.as<Real>());
  });
}

void StencilInterpolation::prolongAndAdd(const ConstValues& coarse, const Values& fine) const {
  if (midpoints_) return prolongMidpoints(coarsening_, coarse, fine);
  withTypes(precisionFor(precision_, fine.elementBytes()), [&](auto coef, auto real) {
    using Real = decltype(real);
    prolongKernel(view<decltype(coef)>(), coarsening_.fine().pencils(), coarse.as<Real>(),
                  fine.as<Real>());
  });
}

std::vector<StencilInterpolation::Entry> StencilInterpolation::rowsAt(
    const std::vector<Site>& sites) const {
  if (midpoints_) return midpointRows(coarsening_, sites);
  const auto rows = allocate<Entry>(sites.size() * equations_ * corners);
  withType(coefBytes(precision_),
           [&](auto coef) { copyRows(view<decltype(coef)>(), upload(sites), rows, false); });
  return download(rows);
}

void StencilInterpolation::setRows(const std::vector<Site>& sites,
                                   const std::vector<Entry>& rows) const {
  withType(coefBytes(precision_),
           [&](auto coef) { copyRows(view<decltype(coef)>(), upload(sites), upload(rows), true); });
}

}  // namespace RegionMG::Details
