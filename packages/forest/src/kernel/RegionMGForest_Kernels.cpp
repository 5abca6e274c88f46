#include "RegionMGForest_Sweeps.hpp"

namespace RegionMG::Details::Adaptive {
namespace {

/// A = a₀ M ⊗ M ⊗ K + a₁ M ⊗ K ⊗ M + a₂ K ⊗ M ⊗ M in seven sweeps. Besides the vectors, a cell
/// moves only its indices.
template <class S, class T = typename S::T>
void boxKernel(const Line<T>& line, const Batches& boxes, const T* x, T* r) {
  const int* allNodes = boxes.nodes();
  const T* data = boxes.data().as<T>();
  boxes.forEach(
      "RMG::boxes", KOKKOS_LAMBDA(std::size_t batch) {
        using V = typename S::V;
        constexpr int n = S::n;
        const int* nodes = allNodes + batch * S::perCell * S::lanes;
        V K[S::dimension][3][3];
        T M[3][3];
        for (int i = 0; i < n; ++i) {
          for (int j = 0; j < n; ++j) {
            M[i][j] = line.mass[i][j];
            for (int a = 0; a < S::dimension; ++a)
              K[a][i][j] =
                  line.stiffness[i][j] * S::datum(data + batch * S::dimension * S::lanes, a);
          }
        }
        V u[S::perCell];
        V v[S::perCell];
        S::template gather<1>(x, nodes, u);
        sweep<n, n, 1, S::perSide, false, false>(K[0], u, v);
        sweep<n, n, 1, S::perSide, false, false>(M, u, u);
        sweep<n, n, n, S::perSide / n, false, false>(M, v, v);
        sweep<n, n, n, S::perSide / n, false, true>(K[1], u, v);
        if (S::dimension == 3) {
          sweep<n, n, n, S::perSide / n, false, false>(M, u, u);
          sweep<n, n, S::perSide, 1, false, false>(M, v, v);
          sweep<n, n, S::perSide, 1, false, true>(K[S::dimension - 1], u, v);
        }
        S::template subtract<1>(v, nodes, r);
      });
}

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

/// A batch of parents and all the nodes of their children, for one component at a time.
template <class S>
struct FamilyWork {
  using V = typename S::V;
  using T = typename S::T;
  static constexpr int n = S::n;
  static constexpr int m = 2 * n;
  static constexpr int lines = S::perSide;

  V parents[S::perCell];
  V once[2 * S::perCell];
  V twice[4 * S::perCell];
  V children[S::perCell << S::dimension];

  KOKKOS_FORCEINLINE_FUNCTION void interpolate(const T (*halves)[3]) {
    sweep<n, m, 1, lines, false, false>(halves, parents, once);
    sweep<n, m, m, lines / n, false, false>(halves, once, S::dimension == 3 ? twice : children);
    if constexpr (S::dimension == 3) sweep<n, m, m * m, 1, false, false>(halves, twice, children);
  }
  KOKKOS_FORCEINLINE_FUNCTION void transposed(const T (*halves)[3]) {
    if constexpr (S::dimension == 3) sweep<m, n, m * m, 1, true, false>(halves, children, twice);
    sweep<m, n, m, lines / n, true, false>(halves, S::dimension == 3 ? twice : children, once);
    sweep<m, n, 1, lines, true, false>(halves, once, parents);
  }
};

template <class S, class T = typename S::T>
void transferKernel(const Line<T>& line, const FamilyBatches& families, std::size_t components,
                    bool upward, T* coarse, T* fine) {
  const int* allNodes = families.parents.nodes();
  const int* start = families.start.data();
  const std::uint16_t* place = families.place.data();
  const int* node = families.node.data();
  families.parents.forEach(
      "RMG::families", KOKKOS_LAMBDA(std::size_t batch) {
        const int* nodes = allNodes + batch * S::perCell * S::lanes;
        const int end = start[batch + 1];
        FamilyWork<S> work;
        T* parents = reinterpret_cast<T*>(work.parents);
        T* children = reinterpret_cast<T*>(work.children);
        for (std::size_t c = 0; c < components; ++c) {
          if (upward) {
            for (int e = 0; e < S::perCell * S::lanes; ++e)
              parents[e] = coarse[nodes[e] * components + c];
            work.interpolate(line.halves);
            for (int e = start[batch]; e < end; ++e)
              fine[node[e] * components + c] += children[place[e]];
          } else {
            for (auto& entry : work.children) entry = typename S::V{};
            for (int e = start[batch]; e < end; ++e)
              children[place[e]] = fine[node[e] * components + c];
            work.transposed(line.halves);
            for (int e = 0; e < S::perCell * S::lanes; ++e)
              coarse[nodes[e] * components + c] += parents[e];
          }
        }
      });
}

}  // namespace

void subtractBoxes(const Element& element, const Batches& boxes, const Values& x, const Values& r) {
  withTile(element, x, [&](auto tile) {
    using S = decltype(tile);
    boxKernel<S>(S::rounded(element.line), boxes, x.as<typename S::T>(), r.as<typename S::T>());
  });
}

void subtractCells(const Element& element, const Batches& cells, const Values& x, const Values& r) {
  withTile(element, x, [&](auto tile) {
    using S = decltype(tile);
    const auto kernel = element.components == 1 ? cellKernel<S, 1> : cellKernel<S, S::dimension>;
    kernel(S::rounded(element.line), cells, x.as<typename S::T>(), r.as<typename S::T>());
  });
}

void subtractFaces(const Element& element, const Batches& faces, const Values& x, const Values& r) {
  withTile(element, x, [&](auto tile) {
    using S = decltype(tile);
    const auto kernel = element.components == 1 ? faceKernel<S, 1> : faceKernel<S, S::dimension>;
    kernel(S::rounded(element.line), faces, x.as<typename S::T>(), r.as<typename S::T>());
  });
}

void transfer(const Element& element, const FamilyBatches& families, bool upward,
              const Values& coarse, const Values& fine) {
  withTile(element, fine, [&](auto tile) {
    using S = decltype(tile);
    transferKernel<S>(S::rounded(element.line), families, element.components, upward,
                      coarse.as<typename S::T>(), fine.as<typename S::T>());
  });
}

}  // namespace RegionMG::Details::Adaptive
