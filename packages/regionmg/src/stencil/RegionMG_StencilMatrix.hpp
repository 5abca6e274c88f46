#ifndef REGIONMG_STENCILMATRIX_HPP
#define REGIONMG_STENCILMATRIX_HPP

#include "RegionMG_RepeatedPencils.hpp"

namespace RegionMG::Details {

/// The most unknowns per node that boxes hold.
constexpr int maxEquations = 8;

/// What kernels see of a StencilMatrix. Each pencil keeps its coefficients together, one row of
/// `pitch` numbers per stored slot and pair (r, c) of equations.
template <class Coef, class Real>
struct StencilView {
  GridView grid;
  Coef* couplings;
  Real* centers;
  RepeatsView repeats;  ///< Pencils with the same rows, their half-stored couplings included.
  Shape shape;
  int equations;
  int storedSlots;  ///< Per pair of equations.
  bool symmetric;
  unsigned char row[slotCount];  ///< A slot's place among the stored ones.

  KOKKOS_INLINE_FUNCTION bool stores(int slot) const { return !symmetric || slot > centerSlot; }

  /// The couplings of the pencil at `start` through an off-centre slot. Half storage finds a lower
  /// slot at the neighbour, which holds the transposed entry.
  KOKKOS_FORCEINLINE_FUNCTION Coef* coupling(const Box& box, int start, int r, int c,
                                             int slot) const {
    const std::ptrdiff_t perNode = equations * equations * storedSlots;
    if (stores(slot))
      return couplings + perNode * start +
             std::ptrdiff_t{(r * equations + c) * storedSlots + row[slot]} * box.pitch;
    return couplings + perNode * (start + box.pencilShift(slot)) + offsetOf(slot, 0) +
           std::ptrdiff_t{(c * equations + r) * storedSlots + row[opposite(slot)]} * box.pitch;
  }

  /// Where entry (r, c) of a pencil's centre blocks starts, here or in an array laid out alike.
  KOKKOS_FORCEINLINE_FUNCTION std::ptrdiff_t blockOffset(const Box& box, int start, int r,
                                                         int c) const {
    return std::ptrdiff_t{start} * equations * equations +
           std::ptrdiff_t{r * equations + c} * box.pitch;
  }

  KOKKOS_FORCEINLINE_FUNCTION Real* center(const Box& box, int start, int r, int c) const {
    return centers + blockOffset(box, start, r, c);
  }

  /// All of a pencil's couplings; null for the centre and for slots outside the shape.
  KOKKOS_FORCEINLINE_FUNCTION void findCouplings(const Box& box, int start, int r, int c,
                                                 const Coef* (&found)[slotCount]) const {
    REGIONMG_UNROLL
    for (int slot = 0; slot < slotCount; ++slot)
      found[slot] =
          slot != centerSlot && has(shape, slot) ? coupling(box, start, r, c, slot) : nullptr;
  }

  KOKKOS_FORCEINLINE_FUNCTION void prefetchPencil(const Box& box, int start,
                                                  int centerStart) const {
    const std::ptrdiff_t blocks = equations * equations;
    prefetch(couplings + blocks * storedSlots * start, blocks * storedSlots * box.pitch);
    prefetch(centers + blocks * centerStart, blocks * box.pitch);
  }

  KOKKOS_FORCEINLINE_FUNCTION double entry(const Box& box, int start, int i, int r, int c,
                                           int slot) const {
    if (slot == centerSlot) return center(box, start, r, c)[i];
    return coupling(box, start, r, c, slot)[i];
  }
};

/// The block-diagonal part of a level's matrix: one stencil per box, with no index arrays.
///
/// Couplings may be floats while the centre is a double that absorbs their rounding. Each row sum
/// is then exact, so a definite or singular matrix stays so at any contrast.
class StencilMatrix {
 public:
  struct Format {
    Shape shape = points3;
    int equations = 1;
    bool symmetric = false;
    Precision precision = Precision::Mixed;
  };

  StencilMatrix() = default;

  /// Zeros.
  StencilMatrix(Grid grid, const Format& format);

  const Grid& grid() const { return grid_; }
  const Format& format() const { return format_; }
  const Values& couplings() const { return couplings_; }
  const Values& centers() const { return centers_; }
  const RepeatedPencils& repeats() const { return repeats_; }

  /// Whether it is scalar and symmetric, with 5 or 7 points and no dead copies.
  bool isPlainStar() const {
    return format_.equations == 1 && format_.symmetric && !grid_.hasDead() &&
           (format_.shape == points5 || format_.shape == points7);
  }

  /// Once the entries are final, finds the pencils whose entries agree to this share of the
  /// diagonal.
  void findRepeats(double noise);

  template <class Coef, class Real>
  StencilView<Coef, Real> view() const {
    StencilView<Coef, Real> view{grid_.view(),
                                 couplings_.as<Coef>(),
                                 centers_.as<Real>(),
                                 repeats_.view(),
                                 format_.shape,
                                 format_.equations,
                                 0,
                                 format_.symmetric,
                                 {}};
    for (const int slot : SlotList(format_.shape))
      if (slot != centerSlot && view.stores(slot))
        view.row[slot] = static_cast<unsigned char>(view.storedSlots++);
    return view;
  }

  /// Calls f with the view of this matrix's precision.
  template <class F>
  void withView(const F& f) const {
    withTypes(format_.precision,
              [&](auto coef, auto real) { f(view<decltype(coef), decltype(real)>()); });
  }

  /// The same for a kernel on vectors of this one's type. If they hold floats and the centres are
  /// doubles, the view has a rounded copy of the centres, which is made when it is first needed.
  template <class F>
  void withViewFor(const ConstValues& vector, const F& f) const {
    withTypes(precisionFor(format_.precision, vector.elementBytes()),
              [&](auto coef, auto real) { f(viewFor<decltype(coef), decltype(real)>()); });
  }

  template <class Coef, class Real>
  StencilView<Coef, Real> viewFor() const {
    StencilView<Coef, Real> result = view<Coef, Real>();
    if (sizeof(Real) < centers_.elementBytes())
      result.centers = singleCenters().template as<Real>();
    return result;
  }

  /// The entries at some nodes, on the host, indexed by site, r, c and then the shape's slots.
  std::vector<double> rowsAt(const std::vector<Site>& sites) const;

  /// Writes each row's diagonal entry, and the sum of its other entries' magnitudes.
  void diagonals(const Values& diagonal, const Values& offDiagonalSum) const;

  /// Turns diagonal entries that hold row sums into true diagonal entries.
  void subtractCouplingsFromDiagonal() const;

  long long countNonzeros() const;
  std::size_t bytes() const {
    return grid_.bytes() + couplings_.bytes() + centers_.bytes() + singleCenters_.bytes() +
           repeats_.bytes();
  }

 private:
  const Values& singleCenters() const;

  Grid grid_;
  Format format_;
  Values couplings_;
  Values centers_;
  RepeatedPencils repeats_;
  mutable Values singleCenters_;
};

}  // namespace RegionMG::Details

#endif
