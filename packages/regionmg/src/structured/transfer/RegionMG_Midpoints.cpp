#include "RegionMG_Midpoints.hpp"

namespace RegionMG::Details {
namespace {

/// One coarse pencil, from the nine fine pencils around it. A neighbour that is kept itself has no
/// weight.
template <class Real>
struct RestrictPencil {
  const CoarseningView& geometry;
  int box;
  int ahead;
  Real* coarse;
  const Real* values[9];
  Real weights[9];

  KOKKOS_INLINE_FUNCTION RestrictPencil(const CoarseningView& g, const Pencil& pencil,
                                        const Real* fine, Real* coarseVector)
      : geometry(g),
        box(pencil.box),
        ahead(2 * g.fine.boxes[box].pitch),
        coarse(coarseVector + g.coarse.boxes[box].pencilStart(pencil.j, pencil.k)) {
    const KeptLayer y = g.kept(box, 1, pencil.j);
    const KeptLayer z = g.kept(box, 2, pencil.k);
    REGIONMG_UNROLL
    for (int n = 0; n < 9; ++n) {
      const int uy = n % 3 - 1;
      const int uz = n / 3 - 1;
      weights[n] = static_cast<Real>(y.midpointWeight(uy) * z.midpointWeight(uz));
      values[n] =
          fine + (weights[n] == 0 ? g.fine.boxes[box].pencilStart(y.fine, z.fine)
                                  : g.fine.boxes[box].pencilStart(y.fine + uy, z.fine + uz));
    }
  }

  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION Pack<Real, Width> across(int i) const {
    Pack<Real, Width> sums[3] = {};
    REGIONMG_UNROLL
    for (int n = 0; n < 9; ++n) sums[n / 3] += weights[n] * load<Real, Width>(values[n] + i);
    return sums[0] + sums[1] + sums[2];
  }

  /// A chunk takes the padding at the ends of a pencil for nodes, so those two are done again
  /// alone.
  template <int Width, int Step>
  KOKKOS_FORCEINLINE_FUNCTION void run(int first, int count) const {
    const KeptLayer x = geometry.kept(box, 0, first);
    constexpr Real half = 0.5;
    if constexpr (Step == 2) {
      Real sums[2 * Width];
      // The next coarse pencil shares the lower pencils with those before it.
      for (const int n : {4, 5, 7, 8}) prefetch(values[n] + x.fine + ahead);
      REGIONMG_UNROLL
      for (int i = 0; i < 2 * Width; i += Width) {
        const int at = x.fine + i;
        Lanes<Width>::store(
            sums + i, across<Width>(at) + half * (across<Width>(at - 1) + across<Width>(at + 1)),
            Width);
      }
      Lanes<Width>::store(coarse + first, load<Real, Width, 2>(sums), count);
    } else if constexpr (Step == 1) {
      Lanes<Width>::store(coarse + first, across<Width>(x.fine), count);
    } else if constexpr (Step == 0) {
      coarse[first] = across<1>(x.fine) + half * ((x.below == 2 ? across<1>(x.fine - 1) : 0) +
                                                  (x.above == 2 ? across<1>(x.fine + 1) : 0));
    }
  }
};

/// One fine pencil, from the mean of four coarse pencils, which coincide along an axis that keeps
/// it.
template <class Real>
struct ProlongPencil {
  const CoarseningView& geometry;
  int box;
  int ahead;
  Real* fine;
  const Real* values[4];

  KOKKOS_INLINE_FUNCTION ProlongPencil(const CoarseningView& g, const Pencil& pencil,
                                       const Real* coarse, Real* fineVector)
      : geometry(g),
        box(pencil.box),
        ahead(2 * g.fine.boxes[box].pitch),
        fine(fineVector + g.fine.boxes[box].pencilStart(pencil.j, pencil.k)) {
    const int J = g.layer(box, 1, pencil.j).coarse;
    const int K = g.layer(box, 2, pencil.k).coarse;
    const int dj = pencil.j - g.kept(box, 1, J).fine;
    const int dk = pencil.k - g.kept(box, 2, K).fine;
    REGIONMG_UNROLL
    for (int n = 0; n < 4; ++n)
      values[n] = coarse + g.coarse.boxes[box].pencilStart(J + n % 2 * dj, K + n / 2 * dk);
  }

  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION Pack<Real, Width> across(int i) const {
    return Real(0.25) * ((load<Real, Width>(values[0] + i) + load<Real, Width>(values[1] + i)) +
                         (load<Real, Width>(values[2] + i) + load<Real, Width>(values[3] + i)));
  }

  /// Each coarse node handles the fine nodes from itself up to the next coarse node.
  template <int Width, int Step>
  KOKKOS_FORCEINLINE_FUNCTION void run(int first, int count) const {
    using L = Lanes<Width>;
    const KeptLayer x = geometry.kept(box, 0, first);
    Real* to = fine + x.fine;
    const auto here = across<Width>(first);
    if constexpr (Step == 1) {
      L::store(to, load<Real, Width>(to) + here, count);
    } else if constexpr (Step != 3) {
      const auto between = Real(0.5) * (here + across<Width>(first + 1));
      const int nodes = 2 * count - (geometry.kept(box, 0, first + count - 1).above == 2 ? 0 : 1);
      prefetch(to + ahead);
      const auto second = load<Real, Width>(to + Width) + L::template interleave<1>(here, between);
      L::store(to, load<Real, Width>(to) + L::template interleave<0>(here, between), nodes);
      if (nodes > Width) L::store(to + Width, second, nodes - Width);
    }
  }
};

template <class Real>
void restrictKernel(const CoarseningView& g, int pencils, const Real* fine, Real* coarse) {
  Kokkos::parallel_for(
      "RMG::midDown", Range(0, pencils), KOKKOS_LAMBDA(int index) {
        const Pencil pencil = g.coarse.pencil(index);
        const RestrictPencil<Real> kernel(g, pencil, fine, coarse);
        g.forEachChunk<widthOf<Real>>(pencil.box, kernel);
        kernel.template run<1, 0>(0, 1);
        kernel.template run<1, 0>(g.coarse.boxes[pencil.box].extent[0] - 1, 1);
      });
}

template <class Real>
void prolongKernel(const CoarseningView& g, int pencils, const Real* coarse, Real* fine) {
  Kokkos::parallel_for(
      "RMG::midUp", Range(0, pencils), KOKKOS_LAMBDA(int index) {
        const Pencil pencil = g.fine.pencil(index);
        g.forEachChunk<widthOf<Real>>(pencil.box, ProlongPencil<Real>(g, pencil, coarse, fine));
      });
}

}  // namespace

bool suitsMidpoints(const StencilMatrix& A, const Coarsening& coarsening) {
  bool suits = A.isPlainStar();
  for (int b = 0; b < A.grid().boxCount(); ++b) {
    suits = suits && coarsening.rule(b) == WeightRule::Linear;
    for (int axis = 0; axis < 3; ++axis)
      for (int layer = 0; layer < coarsening.coarse().boxes()[b].extent[axis] && suits; ++layer) {
        const KeptLayer& kept = coarsening.kept(b, axis, layer);
        suits = kept.above < 2 ||
                (kept.above == 2 && coarsening.layer(b, axis, kept.fine + 1).linear == 0.5);
      }
  }
  return suits;
}

void restrictMidpoints(const Coarsening& coarsening, const ConstValues& fine,
                       const Values& coarse) {
  withType(fine.elementBytes(), [&](auto real) {
    using Real = decltype(real);
    restrictKernel(coarsening.view(), coarsening.coarse().pencils(), fine.as<Real>(),
                   coarse.as<Real>());
  });
}

void prolongMidpoints(const Coarsening& coarsening, const ConstValues& coarse, const Values& fine) {
  withType(fine.elementBytes(), [&](auto real) {
    using Real = decltype(real);
    prolongKernel(coarsening.view(), coarsening.fine().pencils(), coarse.as<Real>(),
                  fine.as<Real>());
  });
}

std::vector<StencilInterpolation::Entry> midpointRows(const Coarsening& coarsening,
                                                      const std::vector<Site>& sites) {
  std::vector<StencilInterpolation::Entry> rows;
  rows.reserve(sites.size() * StencilInterpolation::corners);
  for (const Site& site : sites) {
    const int dropped = coarsening.droppedAxes(site);
    const Site cell = coarsening.cellOf(site);
    for (int corner = 0; corner < StencilInterpolation::corners; ++corner) {
      Site coarse = cell;
      double weight = 1;
      for (int axis = 0; axis < 3; ++axis) {
        coarse.at[axis] += (corner >> axis) & 1;
        weight /= 1 + ((dropped >> axis) & 1);
      }
      const bool used = (corner & ~dropped) == 0;
      rows.push_back({used ? coarsening.coarse().positionOf(coarse) : 0, used ? weight : 0});
    }
  }
  return rows;
}

}  // namespace RegionMG::Details
