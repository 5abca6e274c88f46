#ifndef REGIONMGFOREST_SWEEPS_HPP
#define REGIONMGFOREST_SWEEPS_HPP

#include "RegionMGForest_Kernels.hpp"

#ifdef __CUDACC__
#define REGIONMG_NOINLINE
#else
#define REGIONMG_NOINLINE [[gnu::noinline]]
#endif

namespace RegionMG::Details::Adaptive {

/// What a kernel knows at compile time.
template <class Real, int Dimension, int PerAxis>
struct Tile {
  using T = Real;
  static constexpr int lanes = lanesFor(sizeof(T));
  using V = Pack<T, lanes>;
  static constexpr int dimension = Dimension;
  static constexpr int n = PerAxis;
  static constexpr int perSide = Dimension == 3 ? n * n : n;
  static constexpr int perCell = perSide * n;

  KOKKOS_FORCEINLINE_FUNCTION static V datum(const T* data, int index) {
    return load<T, lanes>(data + index * lanes);
  }

  /// One component at the nodes of a cell in each lane.
  template <int Components>
  KOKKOS_FORCEINLINE_FUNCTION static void gather(const T* x, const int* nodes, V* u) {
    for (int i = 0; i < perCell; ++i, nodes += lanes)
      u[i] = pack<Components>(x, nodes, std::make_integer_sequence<int, lanes>());
  }

  /// Lane by lane, since cells of a batch share nodes.
  template <int Components>
  KOKKOS_FORCEINLINE_FUNCTION static void subtract(const V* u, const int* nodes, T* r) {
    for (int i = 0; i < perCell; ++i, nodes += lanes) {
      const T* values = reinterpret_cast<const T*>(u + i);
      REGIONMG_UNROLL
      for (int l = 0; l < lanes; ++l)
        r[static_cast<std::size_t>(nodes[l]) * Components] -= values[l];
    }
  }

  static Line<T> rounded(const Line<double>& line) {
    constexpr int count = sizeof line / sizeof(double);
    double from[count];
    T to[count];
    std::memcpy(from, &line, sizeof line);
    for (int i = 0; i < count; ++i) to[i] = static_cast<T>(from[i]);
    Line<T> result;
    std::memcpy(&result, to, sizeof result);
    return result;
  }

 private:
  template <int Components, int... L>
  KOKKOS_FORCEINLINE_FUNCTION static V pack(const T* x, const int* nodes,
                                            std::integer_sequence<int, L...> /*lanes*/) {
    return V{x[static_cast<std::size_t>(nodes[L]) * Components]...};
  }
};

/// Multiplies each line of a tensor by a matrix, or its transpose, taking From entries to To. The
/// entries of a line are Inner apart, and there are Outer such slabs. With From equal to To it may
/// work in place.
template <int From, int To, int Inner, int Outer, bool Transposed, bool Add, class M, class V>
KOKKOS_FORCEINLINE_FUNCTION void sweep(const M (*matrix)[3], const V* in, V* out) {
  for (int slab = 0; slab < Outer; ++slab, in += From * Inner, out += To * Inner) {
    for (int line = 0; line < Inner; ++line) {
      V u[From];
      REGIONMG_UNROLL
      for (int j = 0; j < From; ++j) u[j] = in[j * Inner + line];
      REGIONMG_UNROLL
      for (int i = 0; i < To; ++i) {
        V sum = matrix[Transposed ? 0 : i][Transposed ? i : 0] * u[0];
        if constexpr (Add) sum += out[i * Inner + line];
        REGIONMG_UNROLL
        for (int j = 1; j < From; ++j) sum += matrix[Transposed ? j : i][Transposed ? i : j] * u[j];
        out[i * Inner + line] = sum;
      }
    }
  }
}

/// In place from N^Axes nodes to as many Gauss points, with the slope along each axis behind.
template <int Axes, int N, class T, class V>
REGIONMG_NOINLINE KOKKOS_FUNCTION void toGaussPoints(const Line<T>& shared, V* u, V* slopes) {
  constexpr int size = Axes == 3 ? N * N * N : Axes == 2 ? N * N : N;
  const Line<T> line = shared;
  sweep<N, N, 1, size / N, false, false>(line.value, u, u);
  if constexpr (Axes > 1) sweep<N, N, N, size / N / N, false, false>(line.value, u, u);
  if constexpr (Axes > 2) sweep<N, N, N * N, 1, false, false>(line.value, u, u);
  if (slopes == nullptr) return;
  sweep<N, N, 1, size / N, false, false>(line.slope, u, slopes);
  if constexpr (Axes > 1) sweep<N, N, N, size / N / N, false, false>(line.slope, u, slopes + size);
  if constexpr (Axes > 2) sweep<N, N, N * N, 1, false, false>(line.slope, u, slopes + 2 * size);
}

/// Its transpose.
template <int Axes, int N, class T, class V>
REGIONMG_NOINLINE KOKKOS_FUNCTION void toNodes(const Line<T>& shared, V* u, const V* slopes) {
  constexpr int size = Axes == 3 ? N * N * N : Axes == 2 ? N * N : N;
  const Line<T> line = shared;
  if (slopes != nullptr) {
    sweep<N, N, 1, size / N, true, true>(line.slope, slopes, u);
    if constexpr (Axes > 1) sweep<N, N, N, size / N / N, true, true>(line.slope, slopes + size, u);
    if constexpr (Axes > 2) sweep<N, N, N * N, 1, true, true>(line.slope, slopes + 2 * size, u);
  }
  sweep<N, N, 1, size / N, true, false>(line.value, u, u);
  if constexpr (Axes > 1) sweep<N, N, N, size / N / N, true, false>(line.value, u, u);
  if constexpr (Axes > 2) sweep<N, N, N * N, 1, true, false>(line.value, u, u);
}

/// Calls f with the Tile for an element and a vector.
template <class F>
void withTile(const Element& element, const ConstValues& vector, const F& f) {
  withType(vector.elementBytes(), [&](auto real) {
    using T = decltype(real);
    if (element.dimension == 2)
      return element.perAxis == 2 ? f(Tile<T, 2, 2>()) : f(Tile<T, 2, 3>());
    return element.perAxis == 2 ? f(Tile<T, 3, 2>()) : f(Tile<T, 3, 3>());
  });
}

}  // namespace RegionMG::Details::Adaptive

#endif
