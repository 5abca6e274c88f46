#ifndef REGIONMGFOREST_FACEKERNEL_HPP
#define REGIONMGFOREST_FACEKERNEL_HPP

#include "RegionMGForest_CellKernel.hpp"

namespace RegionMG::Details::Adaptive {

/// One component on one side of a face, at the Gauss points. The last slope is into the cell.
template <class S>
struct Trace {
  using V = typename S::V;
  using T = typename S::T;
  static constexpr int last = S::dimension - 1;

  V value[S::perSide];
  V slopes[S::dimension][S::perSide];

  template <int C>
  REGIONMG_NOINLINE KOKKOS_FUNCTION void read(const Line<T>& line, const T* x, const int* nodes) {
    V u[S::perCell];
    S::template gather<C>(x, nodes, u);
    for (int i = 0; i < S::perSide; ++i) {
      value[i] = u[i];
      slopes[last][i] = V{};
      for (int k = 0; k < S::n; ++k) slopes[last][i] += line.firstSlope[k] * u[k * S::perSide + i];
    }
    toGaussPoints<last, S::n>(line, value, reinterpret_cast<V*>(slopes));
    toGaussPoints<last, S::n, T, V>(line, slopes[last], nullptr);
  }

  template <int C>
  REGIONMG_NOINLINE KOKKOS_FUNCTION void subtract(const Line<T>& line, const int* nodes, T* r) {
    toNodes<last, S::n>(line, value, reinterpret_cast<V*>(slopes));
    toNodes<last, S::n, T, V>(line, slopes[last], nullptr);
    V u[S::perCell];
    for (int i = 0; i < S::perSide; ++i) {
      for (int k = 0; k < S::n; ++k) u[k * S::perSide + i] = line.firstSlope[k] * slopes[last][i];
      u[i] += value[i];
    }
    S::template subtract<C>(u, nodes, r);
  }
};

template <class S, int C, class T>
KOKKOS_FORCEINLINE_FUNCTION void atFacePoint(const T* point, Trace<S> (&traces)[2][C], int q) {
  using V = typename S::V;
  using L = Law<S, C>;
  constexpr int d = S::dimension;
  const T* normal = point + 2 * L::data * S::lanes;
  V flux[C];
  V jumps[C][d];  // -[u] ⊗ normal
  for (int c = 0; c < C; ++c) {
    const V jump = traces[0][c].value[q] - traces[1][c].value[q];
    flux[c] = S::datum(normal, d) * jump;
    for (int i = 0; i < d; ++i) jumps[c][i] = -jump * S::datum(normal, i);
  }
  for (int s = 0; s < 2; ++s) {
    const T* side = point + s * L::data * S::lanes;
    V local[C][d];
    V stress[C][d];
    for (int c = 0; c < C; ++c)
      for (int a = 0; a < d; ++a) local[c][a] = traces[s][c].slopes[a][q];
    L::stressOf(side, local, stress);
    for (int c = 0; c < C; ++c)
      for (int i = 0; i < d; ++i) flux[c] -= stress[c][i] * S::datum(normal, i);
    L::stress(side, jumps, stress);
    for (int c = 0; c < C; ++c)
      for (int a = 0; a < d; ++a) traces[s][c].slopes[a][q] = L::tested(side, stress[c], a);
  }
  for (int c = 0; c < C; ++c) {
    traces[0][c].value[q] = flux[c];
    traces[1][c].value[q] = -flux[c];
  }
}

template <class S, int C, class T = typename S::T>
void faceKernel(const Line<T>& line, const Batches& faces, const T* x, T* r) {
  constexpr int perPoint = facePointData(S::dimension) * S::lanes;
  constexpr int perCell = S::perCell * S::lanes;
  const int* nodes = faces.nodes();
  const T* data = faces.data().as<T>();
  faces.forEach(
      "RMG::faces", KOKKOS_LAMBDA(std::size_t batch) {
        Trace<S> traces[2][C];
        for (int s = 0; s < 2; ++s)
          for (int c = 0; c < C; ++c)
            traces[s][c].template read<C>(line, x + c, nodes + (2 * batch + s) * perCell);
        for (int q = 0; q < S::perSide; ++q)
          atFacePoint<S, C>(data + (batch * S::perSide + q) * perPoint, traces, q);
        for (int s = 0; s < 2; ++s)
          for (int c = 0; c < C; ++c)
            traces[s][c].template subtract<C>(line, nodes + (2 * batch + s) * perCell, r + c);
      });
}

}  // namespace RegionMG::Details::Adaptive

#endif
