#ifndef REGIONMG_STENCILINTERPOLATION_HPP
#define REGIONMG_STENCILINTERPOLATION_HPP

#include <utility>

#include "RegionMG_Coarsening.hpp"
#include "RegionMG_RepeatedPencils.hpp"

namespace RegionMG::Details {

/// What kernels see of a StencilInterpolation. Each coarse node stores its basis function: its
/// weight at every fine offset (ux, uy, uz) within reach, zero where no fine node uses it.
template <class Coef>
struct InterpolationView {
  CoarseningView geometry;
  Coef* data;
  int equations;
  RepeatsView repeats;  ///< Among the coarse pencils.

  /// The weights of equation c on the coarse pencil at `start`, at one fine offset.
  KOKKOS_FORCEINLINE_FUNCTION Coef* weights(const Box& coarse, int start, int c, int ux, int uy,
                                            int uz) const {
    const int support = geometry.support();
    return data + std::ptrdiff_t{start} * support * equations +
           std::ptrdiff_t{c * support + geometry.weightIndex(ux, uy, uz)} * coarse.pitch;
  }

  KOKKOS_FORCEINLINE_FUNCTION void prefetchPencil(int box, int j, int k) const {
    const Box& coarse = geometry.coarse.boxes[box];
    const std::ptrdiff_t perNode = geometry.support() * equations;
    prefetch(data + perNode * coarse.pencilStart(j, k), perNode * coarse.pitch);
  }

  /// The weight with which a fine node takes from a corner of the coarse cell around it. Bit a of
  /// `corner` picks the upper side of axis a. Null if the node lies on the lower side itself, or
  /// if there is no upper one.
  KOKKOS_INLINE_FUNCTION Coef* weightOf(const Site& fine, int c, int corner,
                                        int& coarsePosition) const {
    int at[3];
    int u[3];
    for (int axis = 0; axis < 3; ++axis) {
      at[axis] = geometry.layer(fine.box, axis, fine.at[axis]).coarse;
      if (((corner >> axis) & 1) != 0) {
        if (geometry.kept(fine.box, axis, at[axis]).fine == fine.at[axis] ||
            ++at[axis] == geometry.coarse.boxes[fine.box].extent[axis])
          return nullptr;
      }
      u[axis] = fine.at[axis] - geometry.kept(fine.box, axis, at[axis]).fine;
    }
    const Box& coarse = geometry.coarse.boxes[fine.box];
    coarsePosition = coarse.position(at);
    return weights(coarse, coarsePosition - at[0], c, u[0], u[1], u[2]) + at[0];
  }
};

/// The part of P that lies in boxes. Each equation interpolates from itself alone.
class StencilInterpolation {
 public:
  static constexpr int corners = 8;

  struct Entry {
    int coarsePosition;
    double weight;  ///< Zero for a corner that is not used.
  };

  /// Zero weights.
  StencilInterpolation(Coarsening coarsening, int equations, Precision precision)
      : StencilInterpolation(std::move(coarsening), equations, precision, false) {}

  /// No stored weights; see RegionMG_Midpoints.hpp. It has no view.
  static StencilInterpolation midpoints(Coarsening coarsening, Precision precision) {
    return {std::move(coarsening), 1, precision, true};
  }
  bool isMidpoints() const { return midpoints_; }

  const Coarsening& coarsening() const { return coarsening_; }

  template <class Coef>
  InterpolationView<Coef> view() const {
    return {coarsening_.view(), weights_.as<Coef>(), equations_, repeats_.view()};
  }

  const RepeatedPencils& repeats() const { return repeats_; }

  /// Once the weights are final.
  void findRepeats() {
    repeats_ = RepeatedPencils::inArray(coarsening_.coarse(), weights_, assemblyNoise);
  }

  /// coarse = P^T fine
  void restrictTo(const ConstValues& fine, const Values& coarse) const;

  /// fine += P coarse
  void prolongAndAdd(const ConstValues& coarse, const Values& fine) const;

  /// The rows of some fine nodes, on the host, indexed by site, equation and corner.
  std::vector<Entry> rowsAt(const std::vector<Site>& sites) const;

  /// Replaces such rows' weights.
  void setRows(const std::vector<Site>& sites, const std::vector<Entry>& rows) const;

  std::size_t bytes() const { return coarsening_.bytes() + weights_.bytes() + repeats_.bytes(); }
  double repeatedBytes() const { return repeats_.repeatedBytes(weights_); }

 private:
  StencilInterpolation(Coarsening coarsening, int equations, Precision precision, bool midpoints);

  Coarsening coarsening_;
  int equations_;
  Precision precision_;
  bool midpoints_;
  Values weights_;
  RepeatedPencils repeats_;
};

/// The fine offsets that a basis function covers on one side, given the gap there.
KOKKOS_FORCEINLINE_FUNCTION constexpr int reachOver(int gap) { return gap > 1 ? gap - 1 : 0; }

}  // namespace RegionMG::Details

#endif
