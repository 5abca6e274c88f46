#include "RegionMG_IluFactors.hpp"

#include "RegionMG_Simd.hpp"
#include "RegionMG_SmallInverse.hpp"

namespace RegionMG::Details {
namespace {

constexpr int skew = 2;

/// Eliminates the nodes of one box in turn. A node's pivot changes the entries between each pair of
/// its later neighbours; a change outside the mask is dropped.
template <class Coef, class Real>
class BoxFactoriser {
 public:
  KOKKOS_INLINE_FUNCTION BoxFactoriser(const StencilView<Coef, Real>& A,
                                       const StencilView<Coef, Real>& F, int box, const char* fixed,
                                       double compensation, double noise)
      : A_(A),
        F_(F),
        box_(A.grid.boxes[box]),
        fixed_(fixed),
        noise_(noise),
        later_(F.shape & ~(bitOf(centerSlot + 1) - 1)),
        compensation_(compensation) {}

  /// A pencil takes changes from pencils up to two apart in the plane before, so the skew is two.
  KOKKOS_INLINE_FUNCTION void eliminate(const Job& job) const {
    pencilOrder(box_, job, skew)
        .run(
            job, true, 0,
            [&](int pencil, int /*ahead*/) {
              const Shape inside = box_.template insideAlong<1>(pencil % box_.extent[1]) &
                                   box_.template insideAlong<2>(pencil / box_.extent[1]);
              const int start = box_.start + pencil * box_.pitch;
              A_.equations == 1 ? eliminateScalars(start, inside) : eliminateBlocks(start, inside);
            },
            [](int /*pencil*/) {});
  }

  KOKKOS_INLINE_FUNCTION void copy(int pencil) const {
    copyPencil(box_.start + pencil * box_.pitch);
  }

 private:
  static constexpr int mostLater = centerSlot;

  /// The magnitude in which a dropped entry reaches the diagonal of its row. Equations may differ
  /// in their units, so between two of them it is split in the ratio of their sizes.
  KOKKOS_FORCEINLINE_FUNCTION double share(double entry, double own, double other,
                                           bool mixed) const {
    const double ratio = mixed && other != 0 ? std::sqrt(std::abs(own / other)) : 1;
    return std::copysign(compensation_ * ratio * std::abs(entry), own);
  }

  KOKKOS_INLINE_FUNCTION void copyPencil(int start) const {
    const int n = A_.equations;
    const int count = box_.extent[0];
    const char* own = fixed_ + start;
    for (int e = 0; e < n * n; ++e) {
      const Real* from = A_.center(box_, start, 0, e);
      Real* to = F_.center(box_, start, 0, e);
      for (int i = 0; i < count; ++i) to[i] = from[i];
    }
    for (const int slot : SlotList(A_.shape & ~bitOf(centerSlot)))
      for (int e = 0; e < n * n; ++e) {
        const int r = e / n;
        const int c = e % n;
        const Coef* a = A_.coupling(box_, start, r, c, slot);
        const char* other = own + box_.shift(slot);
        if (has(F_.shape, slot)) {
          if (!F_.stores(slot)) continue;
          Coef* to = F_.coupling(box_, start, r, c, slot);
          REGIONMG_SIMD
          for (int i = 0; i < count; ++i) to[i] = a[i] * static_cast<Coef>(1 - (own[i] | other[i]));
          continue;
        }
        const Real* diagonal = A_.center(box_, start, r, r);
        Real* to = F_.center(box_, start, r, r);
        for (int i = 0; i < count; ++i)
          if (a[i] != 0 && other[i] == 0)
            to[i] += static_cast<Real>(
                share(a[i], diagonal[i],
                      A_.center(box_, start + box_.pencilShift(slot), c, c)[i + offsetOf(slot, 0)],
                      r != c));
      }
  }

  /// The slot from one later neighbour to another, or -1 if the mask lacks it.
  KOKKOS_INLINE_FUNCTION int slotBetween(int from, int to) const {
    int step[3];
    for (int axis = 0; axis < 3; ++axis) {
      step[axis] = offsetOf(to, axis) - offsetOf(from, axis);
      if (step[axis] < -1 || step[axis] > 1) return -1;
    }
    const int slot = slotOf(step[0], step[1], step[2]);
    return has(F_.shape, slot) ? slot : -1;
  }

  /// Entry (r, c) in the row of a later neighbour, from the place of node 0 of the pencil.
  KOKKOS_FORCEINLINE_FUNCTION Coef* entryAt(int start, int neighbour, int r, int c,
                                            int slot) const {
    return F_.coupling(box_, start + box_.pencilShift(neighbour), r, c, slot) +
           offsetOf(neighbour, 0);
  }
  KOKKOS_FORCEINLINE_FUNCTION Real* centerAt(int start, int neighbour, int r, int c) const {
    return F_.center(box_, start + box_.pencilShift(neighbour), r, c) + offsetOf(neighbour, 0);
  }

  /// Changes that land on this pencil come from the step to the next node, and go node by node. All
  /// others land on later pencils, and follow as vectors. A neighbour beyond the pencil's ends has
  /// no coupling, and takes a zero in the padding.
  KOKKOS_INLINE_FUNCTION void eliminateScalars(int start, Shape inside) const {
    constexpr int east = centerSlot + 1;
    const int count = box_.extent[0];
    Real* w = F_.center(box_, start, 0, 0);
    const Real* diagonal = A_.center(box_, start, 0, 0);
    const Real beta = static_cast<Real>(compensation_);
    struct Pair {
      const Coef* lower;
      const Coef* upper;
      Coef* entry;  ///< Null on the diagonal, and where it is dropped.
      Real* own;
      Real* other;  ///< For a dropped entry of a symmetric matrix, the diagonal of its column.
      bool dropped;
    };
    Pair pairs[mostLater * mostLater];
    int near = 0;
    int size = 0;
    for (const bool onPencil : {true, false}) {
      for (const int from : later_)
        for (const int to : later_) {
          if (!has(inside, from) || !has(inside, to) || (F_.symmetric && to < from) ||
              (from == east || to == east) != onPencil)
            continue;
          const int slot = slotBetween(from, to);
          if (slot < 0 && beta == 0) continue;
          pairs[size++] = {entryAt(start, from, 0, 0, opposite(from)),
                           F_.coupling(box_, start, 0, 0, to),
                           slot < 0 || from == to ? nullptr : entryAt(start, from, 0, 0, slot),
                           centerAt(start, from, 0, 0),
                           slot < 0 && F_.symmetric ? centerAt(start, to, 0, 0) : nullptr,
                           slot < 0};
        }
      if (onPencil) near = size;
    }
    const auto apply = [&](const Pair& pair, int first, int end) {
      if (pair.entry != nullptr) {
        for (int i = first; i < end; ++i)
          pair.entry[i] -= static_cast<Coef>(pair.lower[i] * w[i] * pair.upper[i]);
      } else if (!pair.dropped) {
        for (int i = first; i < end; ++i) pair.own[i] -= pair.lower[i] * w[i] * pair.upper[i];
      } else {
        for (Real* to : {pair.own, pair.other})
          for (int i = first; i < end && to != nullptr; ++i)
            to[i] += beta * w[i] * std::abs(static_cast<Real>(pair.lower[i]) * pair.upper[i]);
      }
    };
    for (int i = 0; i < count; ++i) {
      const Real pivot =
          w[i] * diagonal[i] > noise_ * diagonal[i] * diagonal[i] ? w[i] : diagonal[i];
      w[i] = fixed_[start + i] != 0 || pivot == 0 ? 0 : 1 / pivot;
      for (int p = 0; p < near; ++p) apply(pairs[p], i, i + 1);
    }
    for (int p = near; p < size; ++p) apply(pairs[p], 0, count);
  }

  KOKKOS_INLINE_FUNCTION void eliminateBlocks(int start, Shape pencilInside) const {
    constexpr int most = maxEquations * maxEquations;
    const int n = A_.equations;
    for (int i = 0; i < box_.extent[0]; ++i) {
      const Shape inside = pencilInside & box_.template insideAlong<0>(i);
      double block[most];
      double w[most] = {};
      bool lost = false;
      for (int r = 0; r < n; ++r) {
        const double diagonal = A_.center(box_, start, r, r)[i];
        lost = lost || F_.center(box_, start, r, r)[i] * diagonal < noise_ * diagonal * diagonal;
      }
      for (int e = 0; e < n * n; ++e) block[e] = (lost ? A_ : F_).center(box_, start, 0, e)[i];
      if (fixed_[start + i] == 0) invertSmall(n, block, w);
      for (int e = 0; e < n * n; ++e) F_.center(box_, start, 0, e)[i] = static_cast<Real>(w[e]);
      for (const int to : later_) {
        if (!has(inside, to)) continue;
        double upper[most];
        for (int e = 0; e < n * n; ++e) block[e] = F_.coupling(box_, start, e / n, e % n, to)[i];
        multiplySmall(n, w, block, upper);
        for (const int from : later_) {
          if (!has(inside, from) || (F_.symmetric && to < from)) continue;
          double change[most];
          for (int r = 0; r < n; ++r)
            for (int c = 0; c < n; ++c)
              block[r * n + c] = entryAt(start, from, r, c, opposite(from))[i];
          multiplySmall(n, block, upper, change);
          applyBlock(start, i, from, to, change);
        }
      }
    }
  }

  KOKKOS_INLINE_FUNCTION void applyBlock(int start, int i, int from, int to,
                                         const double* change) const {
    const int slot = slotBetween(from, to);
    for (int r = 0; r < A_.equations; ++r)
      for (int c = 0; c < A_.equations; ++c, ++change) {
        if (from == to) {
          centerAt(start, from, r, c)[i] -= static_cast<Real>(*change);
        } else if (slot >= 0) {
          entryAt(start, from, r, c, slot)[i] -= static_cast<Coef>(*change);
        } else {
          Real& own = centerAt(start, from, r, r)[i];
          Real& other = centerAt(start, to, c, c)[i];
          const double back = F_.symmetric ? share(*change, other, own, r != c) : 0;
          own += static_cast<Real>(share(*change, own, other, r != c));
          other += static_cast<Real>(back);
        }
      }
  }

  const StencilView<Coef, Real>& A_;
  const StencilView<Coef, Real>& F_;
  Box box_;
  const char* fixed_;
  double noise_;
  SlotList later_;
  double compensation_;
};

template <class Coef, class Real>
bool hasPositiveCouplings(const StencilView<Coef, Real>& A, const Box& box) {
  const SlotList slots(A.shape & ~bitOf(centerSlot));
  int pencils = 0;
  Kokkos::parallel_reduce(
      "RMG::iluSigns", Range(0, box.pencils()),
      KOKKOS_LAMBDA(int pencil, int& count) {
        const int start = box.start + pencil * box.pitch;
        const Real* center = A.center(box, start, 0, 0);
        int found = 0;
        for (int s = 0; s < slots.size && found + count == 0; ++s) {
          const Coef* a = A.coupling(box, start, 0, 0, slots.slot[s]);
          for (int i = 0; i < box.extent[0]; ++i) found |= a[i] * center[i] > 0 ? 1 : 0;
        }
        count += found;
      },
      pencils);
  return pencils > 0;
}

template <class Coef, class Real>
void factorKernel(const StencilView<Coef, Real>& A, const StencilMatrix& factors,
                  const std::vector<char>& active, const Array<char>& fixed,
                  const IluOptions& options) {
  const StencilView<Coef, Real> F = factors.view<Coef, Real>();
  const double noise = pivotNoise(factors.format().precision);
  std::vector<double> shares(active.size(), -1);
  for (std::size_t b = 0; b < active.size(); ++b)
    if (active[b] != 0)
      shares[b] = options.compensation ? *options.compensation
                  : A.equations > 1 || hasPositiveCouplings(A, factors.grid().boxes()[b]) ? 1
                                                                                          : 0;
  const Array<double> compensation = upload(shares);
  Kokkos::parallel_for(
      "RMG::copyToIlu", Range(0, factors.grid().pencils()), KOKKOS_LAMBDA(int pencil) {
        const int box = A.grid.boxOfPencil[pencil];
        if (compensation(box) >= 0)
          BoxFactoriser<Coef, Real>(A, F, box, fixed.data(), compensation(box), noise)
              .copy(pencil - A.grid.boxes[box].firstPencil);
      });
  pipelineOfPencils(factors, active, 0, skew)
      .run(
          "RMG::factorIlu", KOKKOS_LAMBDA(const Job& job) {
            BoxFactoriser<Coef, Real>(A, F, job.box, fixed.data(), compensation(job.box), noise)
                .eliminate(job);
          });
  ExecutionSpace().fence();
}

}  // namespace

StencilMatrix factorIncompletely(const StencilMatrix& A, const IluOptions& options,
                                 const std::vector<char>& active, const std::vector<Site>& fixed) {
  StencilMatrix::Format format = A.format();
  format.shape = iluShape(format.shape, options);
  StencilMatrix factors(A.grid(), format);
  A.withView([&](const auto& view) {
    factorKernel(view, factors, active, upload(flagSites(A.grid(), fixed)), options);
  });
  factors.findRepeats(0);
  return factors;
}

}  // namespace RegionMG::Details
