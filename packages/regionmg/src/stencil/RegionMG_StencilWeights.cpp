#include "RegionMG_StencilWeights.hpp"

namespace RegionMG::Details {
namespace {

KOKKOS_INLINE_FUNCTION constexpr int bit(int bits, int axis) { return (bits >> axis) & 1; }

KOKKOS_INLINE_FUNCTION constexpr int axisCount(int axes) {
  return bit(axes, 0) + bit(axes, 1) + bit(axes, 2);
}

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
  for (int corner = 0; corner < corners; ++corner) {
    int position = 0;
    target[corner] = P.weightOf(site, c, corner, position);
    weight[corner] = 0;
    if (target[corner] == nullptr || (coarseDead != nullptr && coarseDead[position] != 0)) continue;
    weight[corner] = 1;
    for (int axis = 0; axis < 3; ++axis) {
      const FineLayer& layer = P.geometry.layer(site.box, axis, site.at[axis]);
      const double upper = rule == WeightRule::Linear ? layer.linear : layer.constant;
      weight[corner] *= bit(corner, axis) != 0 ? upper : 1 - upper;
    }
    total += weight[corner];
  }
  for (int corner = 0; corner < corners; ++corner)
    if (target[corner] != nullptr)
      *target[corner] = static_cast<Coef>(total > 0 ? weight[corner] / total : 0);
}

/// Collapsed rows of fine nodes in neighbouring coarse cells, and their solution for weights.
template <int Width>
struct CollapsedRows {
  double entry[slotCount][Width];
  double diagonal[Width];

  /// Turns the off-centre entries into each neighbour's share of the node's value.
  KOKKOS_FORCEINLINE_FUNCTION void normalise(const SlotList& slots, const Box& fine,
                                             const char* dead, int position, int step) {
    double rowSum[Width] = {};
    double pull[Width] = {};
    for (const int slot : slots) {
      double* a = entry[slot];
      REGIONMG_SIMD
      for (int l = 0; l < Width; ++l) {
        const double value = diagonal[l] < 0 ? -a[l] : a[l];
        rowSum[l] += value;
        a[l] = value < 0 ? -value : 0;
      }
      if (slot == centerSlot) continue;
      if (dead != nullptr)
        for (int l = 0; l < Width; ++l)
          if (dead[position + step * l + fine.shift(slot)] != 0) a[l] = 0;
      REGIONMG_SIMD
      for (int l = 0; l < Width; ++l) pull[l] += a[l];
    }
    REGIONMG_SIMD
    for (int l = 0; l < Width; ++l) {
      const double total = pull[l] + (rowSum[l] > 0 ? rowSum[l] : 0);
      pull[l] = total > 0 ? 1 / total : 0;
    }
    for (const int slot : slots) {
      REGIONMG_SIMD
      for (int l = 0; l < Width; ++l) entry[slot][l] *= pull[l];
    }
  }

  /// A node's weight to a corner gathers its neighbours' weights to that corner.
  template <class Coef>
  KOKKOS_FORCEINLINE_FUNCTION void solve(const InterpolationView<Coef>& P, const Site& cell, int c,
                                         int axes, int count) const {
    const Box& coarse = P.geometry.coarse.boxes[cell.box];
    for (int corner = 0; corner <= axes; ++corner) {
      if ((corner & ~axes) != 0) continue;
      const int start = coarse.lineStart(cell.at[1] + bit(corner, 1), cell.at[2] + bit(corner, 2));
      const int first = cell.at[0] + bit(corner, 0);
      int u[3];
      for (int axis = 0; axis < 3; ++axis) u[axis] = bit(axes, axis) - 2 * bit(corner, axis);
      double sum[Width] = {};
      for (int move = axes; move != 0; move = (move - 1) & axes) {
        const int dx = -u[0] * bit(move, 0);
        const int dy = -u[1] * bit(move, 1);
        const int dz = -u[2] * bit(move, 2);
        const Coef* w = P.weights(coarse, start, c, u[0] + dx, u[1] + dy, u[2] + dz) + first;
        const double* share = entry[slotOf(dx, dy, dz)];
        REGIONMG_SIMD
        for (int l = 0; l < Width; ++l) sum[l] += share[l] * w[l];
      }
      storeLanes<Width>(P.weights(coarse, start, c, u[0], u[1], u[2]) + first, sum, count);
    }
  }
};

/// The slots of collapsed rows, for each set of dropped axes.
struct CollapsedSlots {
  SlotList of[8] = {list(0), list(1), list(2), list(3), list(4), list(5), list(6), list(7)};

  static constexpr SlotList list(int axes) {
    Shape shape = 0;
    for (int slot = 0; slot < slotCount; ++slot)
      if (survives(slot, axes)) shape |= bitOf(slot);
    return SlotList(shape);
  }
};

template <class Coef, class Real>
struct WeightData {
  StencilView<Coef, Real> A;
  InterpolationView<Coef> P;
  const char* fineDead;
  const char* coarseDead;
  SlotList slots;
  CollapsedSlots collapsed;
};

/// The fine nodes that are dropped along `axes`, in one line of coarse cells.
template <class Coef, class Real>
struct OperatorLine {
  const WeightData<Coef, Real>& data;
  Line line;
  int c;
  int axes;

  template <int Width, int Step>
  KOKKOS_FORCEINLINE_FUNCTION void run(int first, int count) const {
    if constexpr (Step != 3) {
      const CoarseningView& g = data.P.geometry;
      if (bit(axes, 0) != 0 && g.kept(line.box, 0, first + count - 1).above < 2) --count;
      if (count == 0 || (bit(axes, 0) != 0 && Step == 1)) return;
      const Box& fine = g.fine.boxes[line.box];
      const int start = fine.lineStart(g.kept(line.box, 1, line.j).fine + bit(axes, 1),
                                       g.kept(line.box, 2, line.k).fine + bit(axes, 2));
      const int i = g.kept(line.box, 0, first).fine + bit(axes, 0);
      CollapsedRows<Width> rows;
      for (const int slot : data.collapsed.of[axes])
        for (int l = 0; l < Width; ++l) rows.entry[slot][l] = 0;
      const Real* center = data.A.center(fine, start, c, c) + i;
      REGIONMG_SIMD
      for (int l = 0; l < Width; ++l)
        rows.entry[centerSlot][l] = rows.diagonal[l] = center[Step * l];
      for (const int slot : data.slots) {
        const Coef* a = data.A.coupling(fine, start, c, c, slot) + i;
        double* to = rows.entry[collapse(slot, axes)];
        REGIONMG_SIMD
        for (int l = 0; l < Width; ++l) to[l] += a[Step * l];
      }
      rows.normalise(data.collapsed.of[axes], fine, data.fineDead, start + i, Step);
      rows.solve(data.P, {line.box, {first, line.j, line.k}}, c, axes, count);
    }
  }
};

/// All weights of boxes with a geometric rule, and the unit weights of kept nodes elsewhere.
template <class Coef, class Real>
void setKnownWeights(const WeightData<Coef, Real>& data, int fineLines, int coarseLines) {
  Kokkos::parallel_for(
      "RMG::inject", Range(0, coarseLines), KOKKOS_LAMBDA(int index) {
        const Line line = data.P.geometry.coarse.line(index);
        const Box& box = data.P.geometry.coarse.boxes[line.box];
        const int start = box.lineStart(line.j, line.k);
        for (int c = 0; c < data.P.equations; ++c) {
          Coef* w = data.P.weights(box, start, c, 0, 0, 0);
          for (int i = 0; i < box.extent[0]; ++i)
            w[i] = data.coarseDead != nullptr && data.coarseDead[start + i] != 0 ? 0 : 1;
        }
      });
  Kokkos::parallel_for(
      "RMG::geometric", Range(0, fineLines), KOKKOS_LAMBDA(int index) {
        const Line line = data.A.grid.line(index);
        const WeightRule rule = data.P.geometry.tables[line.box].rule;
        if (rule == WeightRule::Operator) return;
        const Box& box = data.A.grid.boxes[line.box];
        const int start = box.lineStart(line.j, line.k);
        for (int i = 0; i < box.extent[0]; ++i) {
          if (data.fineDead != nullptr && data.fineDead[start + i] != 0) continue;
          for (int c = 0; c < data.P.equations; ++c)
            setGeometric(data.P, data.coarseDead, {line.box, {i, line.j, line.k}}, c, rule);
        }
      });
}

/// The nodes that are dropped along `stage` axes: first from their box's rows, then those on
/// seams again from their assembled rows.
template <class Coef, class Real>
void setStage(const WeightData<Coef, Real>& data, int coarseLines, const Array<SeamRow>& seamRows,
              int stage) {
  Kokkos::parallel_for(
      "RMG::weights", Range(0, coarseLines), KOKKOS_LAMBDA(int index) {
        const CoarseningView& g = data.P.geometry;
        const Line line = g.coarse.line(index);
        if (g.tables[line.box].rule != WeightRule::Operator) return;
        const int possible = 1 + (g.kept(line.box, 1, line.j).above == 2 ? 2 : 0) +
                             (g.kept(line.box, 2, line.k).above == 2 ? 4 : 0);
        for (int axes = 1; axes < 8; ++axes) {
          if (axisCount(axes) != stage || (axes & ~possible) != 0) continue;
          for (int c = 0; c < data.P.equations; ++c)
            g.forEachChunk(line.box, OperatorLine<Coef, Real>{data, line, c, axes});
        }
      });
  Kokkos::parallel_for(
      "RMG::seamWeight", Range(0, seamRows.size()), KOKKOS_LAMBDA(int index) {
        const SeamRow& row = seamRows(index);
        if (axisCount(row.droppedAxes) != stage) return;
        if (row.rule != WeightRule::Operator)
          return setGeometric(data.P, data.coarseDead, row.site, row.equation, row.rule);
        const Box& fine = data.A.grid.boxes[row.site.box];
        CollapsedRows<1> rows;
        rows.diagonal[0] = row.diagonal;
        for (int slot = 0; slot < slotCount; ++slot) rows.entry[slot][0] = row.collapsed[slot];
        Site cell{row.site.box, {}};
        for (int axis = 0; axis < 3; ++axis)
          cell.at[axis] = data.P.geometry.layer(cell.box, axis, row.site.at[axis]).coarse;
        rows.normalise(data.collapsed.of[row.droppedAxes], fine, data.fineDead,
                       fine.position(row.site.at), 0);
        rows.solve(data.P, cell, row.equation, row.droppedAxes, 1);
      });
}

template <class Coef, class Real>
void computeAll(const StencilView<Coef, Real>& A, const Array<SeamRow>& seamRows,
                const StencilInterpolation& P) {
  const Grid& fine = P.coarsening().fine();
  const Grid& coarse = P.coarsening().coarse();
  const WeightData<Coef, Real> data{A,
                                    P.view<Coef>(),
                                    fine.deadFlags(),
                                    coarse.deadFlags(),
                                    SlotList(A.shape & ~bitOf(centerSlot)),
                                    {}};
  setKnownWeights(data, fine.lines(), coarse.lines());
  for (int stage = 1; stage <= 3; ++stage) setStage(data, coarse.lines(), seamRows, stage);
}

}  // namespace

void computeWeights(const StencilMatrix& A, const std::vector<SeamRow>& seamRows,
                    const StencilInterpolation& P) {
  A.withView([&](const auto& view) { computeAll(view, upload(seamRows), P); });
}

}  // namespace RegionMG::Details
