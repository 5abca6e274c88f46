#include "RegionMG_LineFactors.hpp"

#include "RegionMG_SmallInverse.hpp"

namespace RegionMG::Details {
namespace {

/// Factors one slab, a step of all its lines at a time.
template <class Coef, class Real>
struct SlabFactoriser {
  using Field = typename Bundle<Coef>::Field;

  const StencilView<Coef, Real>& A;
  const Slabs& slabs;
  const Box& box;
  const char* fixed;
  double noise;
  int first;      ///< The slab's first position.
  double* carry;  ///< Per line, what elimination takes from the next diagonal block.
  Bundle<Coef> bundles[2];

  /// The start of the pencil, and the place in it, of step p of line q.
  KOKKOS_FORCEINLINE_FUNCTION int startOf(int p, int q) const {
    return first + (slabs.axis == 0 ? q : p) * box.stride[slabs.rowAxis()];
  }
  KOKKOS_FORCEINLINE_FUNCTION int placeOf(int p, int q) const { return slabs.axis == 0 ? p : q; }

  /// `Along` says that the lines run along x, so that a colour's lanes lie in different pencils.
  template <bool Along>
  KOKKOS_FORCEINLINE_FUNCTION void scalarStep(int p, int colour) const {
    const int start = startOf(p, colour);
    const int i = placeOf(p, colour);
    const int next = p + 1 < box.extent[slabs.axis] ? 1 : 0;
    const std::ptrdiff_t apart = Along ? 2 * box.stride[1] : 2;
    const std::ptrdiff_t couplingsApart = Along ? apart * A.storedSlots : 2;
    const char* flags = fixed + start + i;
    const char* nextFlags = flags + next * box.stride[slabs.axis];
    const Real* center = A.centers + start + i;
    const Coef* up = A.coupling(box, start, 0, 0, slabs.step(1)) + i;
    const Coef* down = next == 0 ? up
                                 : A.coupling(box, startOf(p + 1, colour), 0, 0, slabs.step(-1)) +
                                       placeOf(p + 1, colour);
    Coef* inverse = bundles[colour].at(p, Field::Inverse, 0, 0);
    Coef* upper = bundles[colour].at(p, Field::Upper, 0, 0);
    Coef* lower = bundles[colour].at(p, Field::Lower, 0, 0);
    double* taken = carry + colour * slabs.lanes;
    const int count = (slabs.lines + 1 - colour) / 2;
    const double least = noise;
    REGIONMG_SIMD
    for (int q = 0; q < count; ++q) {
      const double diagonal = center[q * apart];
      const double pivot = diagonal - taken[q];
      const double w =
          (std::abs(pivot) > least * std::abs(diagonal) ? 1 / pivot : 0) * (1 - flags[q * apart]);
      const double onward = w * (next - next * nextFlags[q * apart]);
      const double u = up[q * couplingsApart];
      const double l = onward * down[q * couplingsApart];
      inverse[q] = static_cast<Coef>(w);
      lower[q] = static_cast<Coef>(l);
      upper[q] = static_cast<Coef>(onward * u);
      taken[q] = l * u;
    }
  }

  KOKKOS_INLINE_FUNCTION void blockStep(int p, int q) const {
    constexpr int most = maxEquations * maxEquations;
    const int n = A.equations;
    const int start = startOf(p, q);
    const int i = placeOf(p, q);
    double* taken = carry + q * n * n;
    double pivot[most];
    double w[most];
    double diagonal[maxEquations];
    for (int e = 0; e < n * n; ++e) {
      const double entry = A.center(box, start, 0, e)[i];
      if (e % (n + 1) == 0) diagonal[e / n] = entry;
      pivot[e] = entry - taken[e];
      taken[e] = 0;
    }
    if (fixed[start + i] != 0) return;
    invertPivot(n, pivot, diagonal, noise, w);
    const bool onward =
        p + 1 < box.extent[slabs.axis] && fixed[start + i + box.stride[slabs.axis]] == 0;
    double u[most] = {};
    double l[most] = {};
    for (int e = 0; e < n * n && onward; ++e) {
      u[e] = A.coupling(box, start, e / n, e % n, slabs.step(1))[i];
      l[e] = A.coupling(box, startOf(p + 1, q), e / n, e % n, slabs.step(-1))[placeOf(p + 1, q)];
    }
    double upper[most];
    double lower[most];
    multiplySmall(n, w, u, upper);
    multiplySmall(n, l, w, lower);
    multiplySmall(n, l, upper, taken);
    const Bundle<Coef>& bundle = bundles[q % 2];
    for (int r = 0; r < n; ++r)
      for (int c = 0; c < n; ++c) {
        bundle.at(p, Field::Inverse, r, c)[q / 2] = static_cast<Coef>(w[r * n + c]);
        bundle.at(p, Field::Upper, r, c)[q / 2] = static_cast<Coef>(upper[r * n + c]);
        if (!A.symmetric)
          bundle.at(p, Field::Lower, r, c)[q / 2] = static_cast<Coef>(lower[r * n + c]);
      }
  }

  KOKKOS_INLINE_FUNCTION void run() const {
    for (int e = 0; e < 2 * slabs.lanes * A.equations * A.equations; ++e) carry[e] = 0;
    for (int p = 0; p < box.extent[slabs.axis]; ++p) {
      if (slabs.axis != 0) A.prefetchPencil(box, startOf(p + 2, 0), startOf(p + 2, 0));
      for (int q = 0; q < slabs.lines && A.equations > 1; ++q) blockStep(p, q);
      for (int colour = 0; colour < 2 && A.equations == 1; ++colour)
        slabs.axis == 0 ? scalarStep<true>(p, colour) : scalarStep<false>(p, colour);
    }
  }
};

template <class Coef, class Real>
void factorBox(const StencilView<Coef, Real>& A, const LineFactors& factors, const Slabs& slabs,
               const Array<char>& fixed, double noise) {
  const LineFactorsView<Coef> view = factors.view<Coef>();
  const std::ptrdiff_t perSlab = 2 * slabs.lanes * A.equations * A.equations;
  const Array<double> carry = allocate<double>(slabs.count * perSlab);
  Kokkos::parallel_for(
      "RMG::factorLine", Range(0, slabs.count), KOKKOS_LAMBDA(int slab) {
        const Box box = A.grid.boxes[slabs.box];
        SlabFactoriser<Coef, Real>{A,
                                   slabs,
                                   box,
                                   fixed.data(),
                                   noise,
                                   box.start + slab * box.stride[slabs.slabAxis],
                                   carry.data() + slab * perSlab,
                                   {view.bundle(slabs, slab, 0), view.bundle(slabs, slab, 1)}}
            .run();
      });
}

}  // namespace

LineFactors::LineFactors(const StencilMatrix& A, const std::vector<int>& axes,
                         const std::vector<Site>& fixed)
    : equations_(A.format().equations), fields_(A.format().symmetric ? 2 : 3) {
  std::ptrdiff_t size = 0;
  for (int b = 0; b < A.grid().boxCount(); ++b) {
    if (axes[b] == noAxis) continue;
    const Slabs& slabs = slabs_.emplace_back(A.grid().boxes()[b], b, axes[b], size);
    size += slabs.bundleSize() * 2 * slabs.count * fields_ * equations_ * equations_;
  }
  if (slabs_.empty()) return;
  deviceSlabs_ = upload(slabs_);
  values_ = Values(size, coefBytes(A.format().precision));
  const Array<char> flags = upload(flagSites(A.grid(), fixed));
  A.withView([&](const auto& view) {
    for (const Slabs& slabs : slabs_)
      factorBox(view, *this, slabs, flags, pivotNoise(A.format().precision));
  });
}

}  // namespace RegionMG::Details
