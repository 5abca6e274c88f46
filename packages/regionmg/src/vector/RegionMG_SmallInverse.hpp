#ifndef REGIONMG_SMALLINVERSE_HPP
#define REGIONMG_SMALLINVERSE_HPP

#include <Kokkos_Core.hpp>
#include <cmath>

namespace RegionMG::Details {

/// Inverts the row-major n x n block `a` into `inverse` by Gauss-Jordan elimination with row
/// pivoting, destroying `a`. An unknown without a pivot gets a zero row and column, so that a
/// smoother leaves it alone.
KOKKOS_INLINE_FUNCTION void invertSmall(int n, double* a, double* inverse) {
  for (int e = 0; e < n * n; ++e) inverse[e] = e % (n + 1) == 0 ? 1 : 0;
  for (int p = 0; p < n; ++p) {
    int best = p;
    for (int r = p + 1; r < n; ++r)
      if (std::abs(a[r * n + p]) > 1e3 * std::abs(a[best * n + p])) best = r;
    const double scale = a[best * n + p] == 0 ? 0 : 1 / a[best * n + p];
    for (int c = 0; c < n; ++c) {
      const double entry = a[best * n + c];
      const double inverseEntry = inverse[best * n + c];
      a[best * n + c] = a[p * n + c];
      inverse[best * n + c] = inverse[p * n + c];
      a[p * n + c] = entry * scale;
      inverse[p * n + c] = inverseEntry * scale;
    }
    for (int r = 0; r < n; ++r) {
      const double factor = r == p ? 0 : a[r * n + p];
      for (int c = 0; c < n; ++c) {
        a[r * n + c] -= factor * a[p * n + c];
        inverse[r * n + c] -= factor * inverse[p * n + c];
      }
    }
  }
}

/// The same for a pivot block. An unknown is left alone if elimination has left no more than
/// `noise` of its entry in `diagonal`.
KOKKOS_INLINE_FUNCTION void invertPivot(int n, double* pivot, const double* diagonal, double noise,
                                        double* inverse) {
  for (int r = 0; r < n; ++r) {
    if (diagonal[r] == 0 || pivot[r * n + r] / diagonal[r] > noise) continue;
    for (int c = 0; c < n; ++c) pivot[r * n + c] = pivot[c * n + r] = 0;
  }
  invertSmall(n, pivot, inverse);
}

/// product = a b
KOKKOS_INLINE_FUNCTION void multiplySmall(int n, const double* a, const double* b,
                                          double* product) {
  for (int r = 0; r < n; ++r)
    for (int c = 0; c < n; ++c) {
      double sum = 0;
      for (int k = 0; k < n; ++k) sum += a[r * n + k] * b[k * n + c];
      product[r * n + c] = sum;
    }
}

}  // namespace RegionMG::Details

#endif
