#include "RegionMG_StencilWeights.hpp"

namespace RegionMG::Details {
namespace {

KOKKOS_INLINE_FUNCTION constexpr int bit(int bits, int axis) { return (bits >> axis) & 1; }

/// Whether a collapsed row can have an entry in this slot.
KOKKOS_INLINE_FUNCTION constexpr bool survives(int slot, int axes) {
  return collapse(slot, axes) == slot;
}

/// The weights of one node under a geometric rule. Live corners share out a dead one's weight.
template <class Coef>
KOKKOS_INLINE_FUNCTION void setGeometric(const InterpolationView<Coef>& P, const char* coarseDead,
                                         const Site& site, int c, WeightRule rule) {
  constexpr int corners = StencilInterpolation::corners;
  Coef* target[corners];
  double weight[corners];
  double total = 0;
  int used = 0;
  for (int corner = 0; corner < corners; ++corner) {
    int position = 0;
    target[corner] = P.weightOf(site, c, corner, position);
    weight[corner] = 0;
    used += target[corner] == nullptr ? 0 : 1;
    if (target[corner] == nullptr || (coarseDead != nullptr && coarseDead[position] != 0)) continue;
    weight[corner] = 1;
    for (int axis = 0; axis < 3; ++axis) {
      const FineLayer& layer = P.geometry.layer(site.box, axis, site.at[axis]);
      const double upper = rule == WeightRule::Constant ? layer.constant : layer.linear;
      weight[corner] *= bit(corner, axis) != 0 ? upper : 1 - upper;
    }
    total += weight[corner];
  }
  if (rule == WeightRule::Star && used > 2) total = 0;
  for (int corner = 0; corner < corners; ++corner)
    if (target[corner] != nullptr)
      *target[corner] = static_cast<Coef>(total > 0 ? weight[corner] / total : 0);
}

/// The rows of fine nodes in neighbouring coarse cells, collapsed onto the dropped axes.
template <int Width, int Axes, Shape Slots = points27>
struct CollapsedRows {
  using Value = Pack<double, Width>;

  Value entry[slotCount] = {};
  Value diagonal = {};

  /// Turns the off-centre entries into nonnegative couplings, and returns the divisor's inverse.
  template <int Step>
  KOKKOS_FORCEINLINE_FUNCTION Value normalise(const Box& fine, const char* dead, int position) {
    const Value zero = {};
    const Value sign = diagonal < zero ? zero - 1 : zero + 1;
    Value rowSum = {};
    Value couplings = {};
    REGIONMG_UNROLL
    for (int slot = 0; slot < slotCount; ++slot) {
      if (!survives(slot, Axes) || !has(Slots, slot)) continue;
      const Value value = sign * entry[slot];
      rowSum += value;
      if (slot == centerSlot) continue;
      entry[slot] = value < zero ? -value : zero;
      if (dead != nullptr)
        entry[slot] *= 1 - load<double, Width, Step>(dead + position + fine.shift(slot));
      couplings += entry[slot];
    }
    const Value total = couplings + (rowSum > zero ? rowSum : zero);
    return total > zero ? 1 / total : zero;
  }

  /// A node's weight to a corner gathers its neighbours' weights to that corner.
  template <class Coef>
  KOKKOS_FORCEINLINE_FUNCTION void solve(const InterpolationView<Coef>& P, const Site& cell, int c,
                                         Value scale, int count) const {
    const Box& coarse = P.geometry.coarse.boxes[cell.box];
    Coef* const origin =
        P.weights(coarse, coarse.pencilStart(cell.at[1], cell.at[2]), c, 0, 0, 0) + cell.at[0];
    const std::ptrdiff_t perNode = P.geometry.support() * P.equations;
    const std::ptrdiff_t toCorner[3] = {1, perNode * coarse.stride[1], perNode * coarse.stride[2]};
    const std::ptrdiff_t row = 2 * P.geometry.reach[0] + 1;
    const std::ptrdiff_t toWeight[3] = {coarse.pitch, row * coarse.pitch,
                                        row * (2 * P.geometry.reach[1] + 1) * coarse.pitch};
    // A corner's weight at the node that is still `away` from it along those axes.
    const auto weightAt = [&](int corner, int away) {
      Coef* weight = origin;
      REGIONMG_UNROLL
      for (int axis = 0; axis < 3; ++axis)
        weight += bit(corner, axis) * toCorner[axis] +
                  bit(away, axis) * (1 - 2 * bit(corner, axis)) * toWeight[axis];
      return weight;
    };
    // Along x, a corner beyond the box is padding, and gets a weight of zero.
    const int beyond =
        (cell.at[1] + 1 == coarse.extent[1] ? 2 : 0) | (cell.at[2] + 1 == coarse.extent[2] ? 4 : 0);
    Value sum[8] = {};
    REGIONMG_UNROLL
    for (int corner = 0; corner < 8; ++corner) {
      REGIONMG_UNROLL
      for (int move = 1; move < 8; ++move) {
        if (((corner | move) & ~Axes) != 0 || (corner & beyond) != 0) continue;
        const int slot =
            slotOf(bit(move, 0) * (2 * bit(corner, 0) - 1), bit(move, 1) * (2 * bit(corner, 1) - 1),
                   bit(move, 2) * (2 * bit(corner, 2) - 1));
        if (!has(Slots, slot)) continue;
        const Value& coupling = entry[slot];
        sum[corner] += move == Axes
                           ? coupling
                           : coupling * load<double, Width>(weightAt(corner, Axes & ~move));
      }
    }
    REGIONMG_UNROLL
    for (int corner = 0; corner < 8; ++corner)
      if ((corner & (~Axes | beyond)) == 0)
        Lanes<Width>::store(weightAt(corner, Axes), scale * sum[corner], count);
  }
};

template <class Coef, class Real>
struct WeightData {
  StencilView<Coef, Real> A;
  InterpolationView<Coef> P;
  const char* fineDead;
  const char* coarseDead;
  EquationGroups groups;
};

/// The fine nodes that are dropped along some axes, in one pencil of coarse cells. The stencil has
/// no more than the given slots.
template <class Coef, class Real, Shape Slots, int Axes>
class OperatorPencil {
 public:
  KOKKOS_INLINE_FUNCTION static void fill(const WeightData<Coef, Real>& data,
                                          const Pencil& pencil) {
    const CoarseningView& g = data.P.geometry;
    const KeptLayer& y = g.kept(pencil.box, 1, pencil.j);
    const KeptLayer& z = g.kept(pencil.box, 2, pencil.k);
    if (g.reach[0] < bit(Axes, 0) || reachOver(y.above) < bit(Axes, 1) ||
        reachOver(z.above) < bit(Axes, 2))
      return;
    const Box& fine = g.fine.boxes[pencil.box];
    const int start = fine.pencilStart(y.fine + bit(Axes, 1), z.fine + bit(Axes, 2));
    data.A.prefetchPencil(fine, start + y.above * fine.pitch, start + y.above * fine.pitch);
    for (int c = 0; c < data.P.equations; ++c)
      if (data.groups.leader[c] == c)
        g.forEachChunk(pencil.box, OperatorPencil(data, pencil, start, c));
  }

  template <int Width, int Step>
  KOKKOS_FORCEINLINE_FUNCTION void run(int first, int count) const {
    if constexpr (Step != 3 && (Step != 1 || bit(Axes, 0) == 0)) {
      const CoarseningView& g = data_.P.geometry;
      if (bit(Axes, 0) != 0 && g.kept(pencil_.box, 0, first + count - 1).above < 2) --count;
      if (count == 0) return;
      const int i = g.kept(pencil_.box, 0, first).fine + bit(Axes, 0);
      CollapsedRows<Width, Axes, Slots> rows;
      for (int b = 0; b < blocks_; ++b) {
        rows.diagonal += load<double, Width, Step>(center_[b] + i);
        REGIONMG_UNROLL
        for (int slot = 0; slot < slotCount; ++slot)
          if (has(Slots, slot) && a_[b][slot] != nullptr)
            rows.entry[collapse(slot, Axes)] += load<double, Width, Step>(a_[b][slot] + i);
      }
      rows.entry[centerSlot] += rows.diagonal;
      const auto scale =
          rows.template normalise<Step>(g.fine.boxes[pencil_.box], data_.fineDead, start_ + i);
      for (int c = c_; c < data_.P.equations; ++c)
        if (data_.groups.leader[c] == c_)
          rows.solve(data_.P, {pencil_.box, {first, pencil_.j, pencil_.k}}, c, scale, count);
    }
  }

 private:
  KOKKOS_INLINE_FUNCTION OperatorPencil(const WeightData<Coef, Real>& data, const Pencil& pencil,
                                        int start, int c)
      : data_(data), pencil_(pencil), start_(start), c_(c) {
    const Box& box = data.A.grid.boxes[pencil.box];
    data.groups.forEachBlock(c, data.A.equations, [&](int row, int column) {
      data.A.findCouplings(box, start, row, column, a_[blocks_]);
      center_[blocks_++] = data.A.center(box, start, row, column);
    });
  }

  const WeightData<Coef, Real>& data_;
  Pencil pencil_;
  int start_;
  int c_;
  int blocks_ = 0;
  const Real* center_[maxEquations * maxEquations];
  const Coef* a_[maxEquations * maxEquations][slotCount];
};

template <int Axes, class Coef, class Real>
KOKKOS_INLINE_FUNCTION void setSeamRow(const WeightData<Coef, Real>& data, const SeamRow& row) {
  if (isGeometric(row.rule))
    return setGeometric(data.P, data.coarseDead, row.site, row.equation, row.rule);
  const Box& fine = data.A.grid.boxes[row.site.box];
  CollapsedRows<1, Axes> rows;
  rows.diagonal = row.diagonal;
  for (int slot = 0; slot < slotCount; ++slot) rows.entry[slot] = row.collapsed[slot];
  Site cell{row.site.box, {}};
  for (int axis = 0; axis < 3; ++axis)
    cell.at[axis] = data.P.geometry.layer(cell.box, axis, row.site.at[axis]).coarse;
  const double scale = rows.template normalise<0>(fine, data.fineDead, fine.position(row.site.at));
  rows.solve(data.P, cell, row.equation, scale, 1);
}

/// All weights of boxes with a geometric rule, and the unit weights of kept nodes elsewhere.
template <class Coef, class Real>
void setKnownWeights(const WeightData<Coef, Real>& data, int finePencils, int coarsePencils) {
  Kokkos::parallel_for(
      "RMG::inject", Range(0, coarsePencils), KOKKOS_LAMBDA(int index) {
        const Pencil pencil = data.P.geometry.coarse.pencil(index);
        const Box& box = data.P.geometry.coarse.boxes[pencil.box];
        const int start = box.pencilStart(pencil.j, pencil.k);
        for (int c = 0; c < data.P.equations; ++c) {
          Coef* w = data.P.weights(box, start, c, 0, 0, 0);
          for (int i = 0; i < box.extent[0]; ++i)
            w[i] = data.coarseDead != nullptr && data.coarseDead[start + i] != 0 ? 0 : 1;
        }
      });
  Kokkos::parallel_for(
      "RMG::geometric", Range(0, finePencils), KOKKOS_LAMBDA(int index) {
        const Pencil pencil = data.A.grid.pencil(index);
        const WeightRule rule = data.P.geometry.tables[pencil.box].rule;
        if (!isGeometric(rule)) return;
        const Box& box = data.A.grid.boxes[pencil.box];
        const int start = box.pencilStart(pencil.j, pencil.k);
        for (int i = 0; i < box.extent[0]; ++i) {
          if (data.fineDead != nullptr && data.fineDead[start + i] != 0) continue;
          for (int c = 0; c < data.P.equations; ++c)
            setGeometric(data.P, data.coarseDead, {pencil.box, {i, pencil.j, pencil.k}}, c, rule);
        }
      });
}

/// The nodes that are dropped along any of the given sets of axes: first from their box's rows,
/// then those on seams again from their assembled rows.
template <class Coef, class Real, int... Axes>
void setStage(const WeightData<Coef, Real>& data, int coarsePencils,
              const Array<SeamRow>& seamRows) {
  Kokkos::parallel_for(
      "RMG::weights", Range(0, coarsePencils), KOKKOS_LAMBDA(int index) {
        const Pencil pencil = data.P.geometry.coarse.pencil(index);
        if (data.P.geometry.tables[pencil.box].rule != WeightRule::Operator) return;
        data.P.prefetchPencil(pencil.box, pencil.j + 2, pencil.k + 1);
        if ((data.A.shape & ~points7) == 0) {
          (OperatorPencil<Coef, Real, points7, Axes>::fill(data, pencil), ...);
        } else {
          (OperatorPencil<Coef, Real, points27, Axes>::fill(data, pencil), ...);
        }
      });
  Kokkos::parallel_for(
      "RMG::seamWeight", Range(0, seamRows.size()), KOKKOS_LAMBDA(int index) {
        const SeamRow& row = seamRows(index);
        ((row.droppedAxes == Axes ? setSeamRow<Axes>(data, row) : void()), ...);
      });
}

template <class Coef, class Real>
void computeAll(const StencilView<Coef, Real>& A, const EquationGroups& groups,
                const Array<SeamRow>& seamRows, const StencilInterpolation& P) {
  const Grid& fine = P.coarsening().fine();
  const Grid& coarse = P.coarsening().coarse();
  const WeightData<Coef, Real> data{A, P.view<Coef>(), fine.deadFlags(), coarse.deadFlags(),
                                    groups};
  setKnownWeights(data, fine.pencils(), coarse.pencils());
  setStage<Coef, Real, 1, 2, 4>(data, coarse.pencils(), seamRows);
  setStage<Coef, Real, 3, 5, 6>(data, coarse.pencils(), seamRows);
  setStage<Coef, Real, 7>(data, coarse.pencils(), seamRows);
}

}  // namespace

void computeWeights(const StencilMatrix& A, const EquationGroups& groups,
                    const std::vector<SeamRow>& seamRows, const StencilInterpolation& P) {
  A.withView([&](const auto& view) { computeAll(view, groups, upload(seamRows), P); });
}

}  // namespace RegionMG::Details
