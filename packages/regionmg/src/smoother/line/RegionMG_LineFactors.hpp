#ifndef REGIONMG_LINEFACTORS_HPP
#define REGIONMG_LINEFACTORS_HPP

#include "RegionMG_Pack.hpp"
#include "RegionMG_TriangularSolve.hpp"

namespace RegionMG::Details {

/// A box seen as slabs of lines that run along one axis. Even and odd lines of a slab are its two
/// colours. The lines of one colour form a bundle, and are solved together, one in each lane.
struct Slabs {
  int box;
  int axis;
  int laneAxis;
  int slabAxis;
  int count;               ///< Of slabs.
  int lines;               ///< In a slab.
  int length;              ///< Of a line; along x, with its padding.
  int lanes;               ///< Of a bundle, padded.
  std::ptrdiff_t factors;  ///< Where the box's factors start.

  Slabs() = default;
  Slabs(const Box& shape, int index, int along, std::ptrdiff_t firstFactor)
      : box(index),
        axis(along),
        laneAxis(along == 0 ? 1 : 0),
        slabAxis(along == 2 ? 1 : 2),
        count(shape.extent[slabAxis]),
        lines(shape.extent[laneAxis]),
        length(along == 0 ? padded(shape.extent[0]) : shape.extent[along]),
        lanes(padded((lines + 1) / 2)),
        factors(firstFactor) {}

  /// The axis along which a slab's pencils follow each other.
  KOKKOS_INLINE_FUNCTION int rowAxis() const { return axis == 0 ? 1 : axis; }

  /// The slot that steps along the lines.
  KOKKOS_INLINE_FUNCTION int step(int side) const { return slotAlong(axis, side); }

  /// The numbers in one of a bundle's arrays, per entry of a node.
  KOKKOS_INLINE_FUNCTION std::ptrdiff_t bundleSize() const {
    return std::ptrdiff_t{length} * lanes;
  }
};

/// The factors T = L D U of one bundle, with unit L and U, as n x n blocks. Step p holds D^-1, the
/// block of U in row p and, unless T is symmetric, the block of L in column p.
template <class Coef>
struct Bundle {
  enum Field { Inverse, Upper, Lower };

  Coef* data;
  int n;
  int fields;
  int length;
  std::ptrdiff_t lanes;

  KOKKOS_FORCEINLINE_FUNCTION Coef* at(int p, Field field, int r, int c) const {
    if (field == fields) return data + (((p * fields + Upper) * n + c) * n + r) * lanes;
    return data + (((p * fields + field) * n + r) * n + c) * lanes;
  }

  /// z = T^-1 z, where z is indexed by step, equation and lane.
  template <class Real>
  KOKKOS_INLINE_FUNCTION void solve(Real* z) const {
    solve(z, 0, static_cast<int>(lanes));
  }

  /// The same for some of the lanes.
  template <class Real>
  KOKKOS_INLINE_FUNCTION void solve(Real* z, int first, int end) const {
    constexpr int W = widthOf<Real>;
    if (n == 1) return solveScalar(z, first, end);
    const auto entry = [&](int p, int r, int q) { return z + (p * n + r) * lanes + q; };
    const auto times = [&](int p, Field field, int r, int from, int q) {
      Pack<Real, W> sum = {};
      for (int c = 0; c < n; ++c)
        sum += load<Real, W>(at(p, field, r, c) + q) * load<Real, W>(entry(from, c, q));
      return sum;
    };
    for (int p = 1; p < length; ++p)
      for (int r = 0; r < n; ++r)
        for (int q = first; q < end; q += W)
          Lanes<W>::store(entry(p, r, q),
                          load<Real, W>(entry(p, r, q)) - times(p - 1, Lower, r, p - 1, q), W);
    for (int p = length - 1; p >= 0; --p)
      for (int q = first; q < end; q += W) {
        Pack<Real, W> result[maxEquations];
        for (int r = 0; r < n; ++r) {
          result[r] = times(p, Inverse, r, p, q);
          if (p + 1 < length) result[r] -= times(p, Upper, r, p + 1, q);
        }
        for (int r = 0; r < n; ++r) Lanes<W>::store(entry(p, r, q), result[r], W);
      }
  }

 private:
  template <class Real>
  KOKKOS_INLINE_FUNCTION void solveScalar(Real* z, int q, int end) const {
    for (; q + 4 * widthOf<Real> <= end; q += 4 * widthOf<Real>) solvePacks<4>(z + q, q);
    if (q + 2 * widthOf<Real> <= end) {
      solvePacks<2>(z + q, q);
      q += 2 * widthOf<Real>;
    }
    if (q < end) solvePacks<1>(z + q, q);
  }

  /// Thomas's algorithm, with the recurrences of several packs in registers.
  template <int Packs, class Real>
  KOKKOS_FORCEINLINE_FUNCTION void solvePacks(Real* z, int q) const {
    constexpr int W = widthOf<Real>;
    const std::ptrdiff_t next = fields * lanes;
    const Coef* inverse = at(0, Inverse, 0, 0) + q;
    const Coef* upper = at(0, Upper, 0, 0) + q;
    const Coef* lower = at(0, Lower, 0, 0) + q;
    Pack<Real, W> carry[Packs] = {};
    for (int p = 0; p < length; ++p) {
      REGIONMG_UNROLL
      for (int l = 0; l < Packs; ++l) {
        const auto value = load<Real, W>(z + p * lanes + l * W) - carry[l];
        carry[l] = load<Real, W>(lower + p * next + l * W) * value;
        Lanes<W>::store(z + p * lanes + l * W, load<Real, W>(inverse + p * next + l * W) * value,
                        W);
      }
    }
    for (int p = length - 1; p >= 0; --p) {
      REGIONMG_UNROLL
      for (int l = 0; l < Packs; ++l) {
        carry[l] = load<Real, W>(z + p * lanes + l * W) -
                   load<Real, W>(upper + p * next + l * W) * carry[l];
        Lanes<W>::store(z + p * lanes + l * W, carry[l], W);
      }
    }
  }
};

/// What kernels see of LineFactors.
template <class Coef>
struct LineFactorsView {
  const Slabs* slabs;
  Coef* data;
  int equations;
  int fields;

  KOKKOS_FORCEINLINE_FUNCTION Bundle<Coef> bundle(const Slabs& box, int slab, int colour) const {
    const std::ptrdiff_t size = box.bundleSize() * fields * equations * equations;
    return {data + box.factors + (2 * slab + colour) * size, equations, fields, box.length,
            box.lanes};
  }
};

/// The factored block-tridiagonal part of a stencil along one axis of each box. Fixed sites break
/// the lines: a solve leaves zeros there.
class LineFactors {
 public:
  /// `axes` has an axis or noAxis for each box.
  LineFactors(const StencilMatrix& A, const std::vector<int>& axes, const std::vector<Site>& fixed);

  /// The boxes that have lines.
  const std::vector<Slabs>& slabs() const { return slabs_; }

  /// The axis of each box, or noAxis.
  std::vector<int> axes(const Grid& grid) const {
    std::vector<int> all(grid.boxCount(), noAxis);
    for (const Slabs& own : slabs_) all[own.box] = own.axis;
    return all;
  }

  template <class Coef>
  LineFactorsView<Coef> view() const {
    return {deviceSlabs_.data(), values_.as<Coef>(), equations_, fields_};
  }

  std::size_t bytes() const { return 2 * bytesOf(slabs_) + values_.bytes(); }

 private:
  int equations_;
  int fields_;
  std::vector<Slabs> slabs_;
  Array<Slabs> deviceSlabs_;
  Values values_;
};

}  // namespace RegionMG::Details

#endif
