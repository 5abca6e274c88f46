#ifndef REGIONMGFOREST_CELLKERNEL_HPP
#define REGIONMGFOREST_CELLKERNEL_HPP

#include "RegionMGForest_Sweeps.hpp"

namespace RegionMG::Details::Adaptive {

/// The law of the material at a point with the data J⁻¹, μ and λ, for C components.
template <class S, int C>
struct Law {
  using V = typename S::V;
  using T = typename S::T;
  static constexpr int d = S::dimension;
  static constexpr int data = d * d + 2;

  /// σ, from the slopes along the cell's axes.
  KOKKOS_FORCEINLINE_FUNCTION static void stressOf(const T* point, const V (&slopes)[C][d],
                                                   V (&result)[C][d]) {
    V gradient[C][d] = {};
    for (int c = 0; c < C; ++c)
      for (int a = 0; a < d; ++a)
        for (int i = 0; i < d; ++i) gradient[c][i] += slopes[c][a] * S::datum(point, a * d + i);
    stress(point, gradient, result);
  }

  KOKKOS_FORCEINLINE_FUNCTION static void stress(const T* point, const V (&gradient)[C][d],
                                                 V (&result)[C][d]) {
    const V mu = S::datum(point, d * d);
    if constexpr (C == 1) {
      for (int i = 0; i < d; ++i) result[0][i] = mu * gradient[0][i];
    } else {
      V trace{};
      for (int c = 0; c < C; ++c) trace += gradient[c][c];
      for (int c = 0; c < C; ++c)
        for (int i = 0; i < d; ++i) result[c][i] = mu * (gradient[c][i] + gradient[i][c]);
      for (int c = 0; c < C; ++c) result[c][c] += S::datum(point, d * d + 1) * trace;
    }
  }

  /// What multiplies a test function's slope along axis a.
  KOKKOS_FORCEINLINE_FUNCTION static V tested(const T* point, const V (&stress)[d], int a) {
    V sum{};
    for (int i = 0; i < d; ++i) sum += S::datum(point, a * d + i) * stress[i];
    return sum;
  }
};

template <class S, int C, class T, class V>
KOKKOS_FORCEINLINE_FUNCTION void atCellPoint(const T* point,
                                             V (&slopes)[C][S::dimension][S::perCell], int q) {
  constexpr int d = S::dimension;
  V local[C][d];
  for (int c = 0; c < C; ++c)
    for (int a = 0; a < d; ++a) local[c][a] = slopes[c][a][q];
  if constexpr (C == 1) {
    for (int a = 0; a < d; ++a) {
      V sum{};
      for (int b = 0; b < d; ++b)
        sum += S::datum(point, a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a) * local[0][b];
      slopes[0][a][q] = sum;
    }
  } else {
    V stress[C][d];
    Law<S, C>::stressOf(point, local, stress);
    for (int c = 0; c < C; ++c)
      for (int a = 0; a < d; ++a) slopes[c][a][q] = Law<S, C>::tested(point, stress[c], a);
  }
}

template <class S, int C, class T = typename S::T>
void cellKernel(const Line<T>& line, const Batches& cells, const T* x, T* r) {
  constexpr int perPoint = cellPointData(S::dimension, C) * S::lanes;
  const int* allNodes = cells.nodes();
  const T* data = cells.data().as<T>();
  cells.forEach(
      "RMG::cells", KOKKOS_LAMBDA(std::size_t batch) {
        using V = typename S::V;
        const int* nodes = allNodes + batch * S::perCell * S::lanes;
        V u[S::perCell];
        V slopes[C][S::dimension][S::perCell];
        for (int c = 0; c < C; ++c) {
          S::template gather<C>(x + c, nodes, u);
          toGaussPoints<S::dimension, S::n>(line, u, reinterpret_cast<V*>(slopes[c]));
        }
        for (int q = 0; q < S::perCell; ++q)
          atCellPoint<S, C>(data + (batch * S::perCell + q) * perPoint, slopes, q);
        for (int c = 0; c < C; ++c) {
          for (V& entry : u) entry = V{};
          toNodes<S::dimension, S::n>(line, u, reinterpret_cast<V*>(slopes[c]));
          S::template subtract<C>(u, nodes, r + c);
        }
      });
}

}  // namespace RegionMG::Details::Adaptive

#endif
