#ifndef REGIONMGFOREST_TRANSFERKERNEL_HPP
#define REGIONMGFOREST_TRANSFERKERNEL_HPP

#include "RegionMGForest_Sweeps.hpp"

namespace RegionMG::Details::Adaptive {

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

}  // namespace RegionMG::Details::Adaptive

#endif
