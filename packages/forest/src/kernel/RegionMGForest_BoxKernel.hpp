#ifndef REGIONMGFOREST_BOXKERNEL_HPP
#define REGIONMGFOREST_BOXKERNEL_HPP

#include "RegionMGForest_Sweeps.hpp"

namespace RegionMG::Details::Adaptive {

/// In place along each line, from the nodes to multiples of Legendre's coefficients, or the
/// transpose. The entries of a line are Inner apart.
template <class S, int Inner, bool Transposed, class V>
KOKKOS_FORCEINLINE_FUNCTION void legendre(V* u) {
  REGIONMG_UNROLL
  for (int line = 0; line < S::perSide; ++line) {
    V* at = u + line / Inner * Inner * S::n + line % Inner;
    const V first = at[0];
    const V second = at[Inner];
    const V last = at[(S::n - 1) * Inner];
    if constexpr (S::n == 2) {
      at[0] = Transposed ? first - last : first + last;
      at[Inner] = Transposed ? first + last : last - first;
    } else if constexpr (Transposed) {
      at[0] = first + last - second;
      at[Inner] = 4 * first - 2 * last;
      at[2 * Inner] = first + last + second;
    } else {
      at[0] = first + last + 4 * second;
      at[Inner] = last - first;
      at[2 * Inner] = first + last - 2 * second;
    }
  }
}

/// Up to degree 2, Legendre's polynomials and their slopes are both orthogonal, so in that basis a
/// box's matrix is diagonal. Besides the vectors, a cell moves only its indices.
template <class S, class T = typename S::T>
void boxKernel(const Batches& boxes, const T* x, T* r) {
  const int* allNodes = boxes.nodes();
  const T* data = boxes.data().as<T>();
  boxes.forEach(
      "RMG::boxes", KOKKOS_LAMBDA(std::size_t batch) {
        using V = typename S::V;
        constexpr int n = S::n;
        constexpr double mass[3] = {n == 2 ? 1.0 / 4 : 1.0 / 36, 1.0 / 12, 1.0 / 45};
        constexpr T stiffnessOverMass[3] = {0, 12, 60};
        const int* nodes = allNodes + batch * S::perCell * S::lanes;
        V weights[3] = {};
        for (int a = 0; a < S::dimension; ++a)
          weights[a] = S::datum(data + batch * S::dimension * S::lanes, a);
        V u[S::perCell];
        S::template gather<1>(x, nodes, u);
        legendre<S, 1, false>(u);
        legendre<S, n, false>(u);
        if (S::dimension == 3) legendre<S, S::perSide, false>(u);
        REGIONMG_UNROLL
        for (int mode = 0; mode < S::perCell; ++mode) {
          V sum{};
          double product = 1;
          REGIONMG_UNROLL
          for (int a = 0; a < S::dimension; ++a) {
            const int degree = mode / (a == 0 ? 1 : a == 1 ? n : n * n) % n;
            if (degree > 0) sum += stiffnessOverMass[degree] * weights[a];
            product *= mass[degree];
          }
          u[mode] *= static_cast<T>(product) * sum;
        }
        if (S::dimension == 3) legendre<S, S::perSide, true>(u);
        legendre<S, n, true>(u);
        legendre<S, 1, true>(u);
        S::template subtract<1>(u, nodes, r);
      });
}

}  // namespace RegionMG::Details::Adaptive

#endif
