#include "RegionMG_CellInterpolation.hpp"

#include "RegionMG_GalerkinChains.hpp"

namespace RegionMG::Details {
namespace {

/// Along one axis: the coarse cell that a fine layer lies in, and its neighbour on the side of the
/// layer's offset from the centre.
struct Parents {
  int cell[2];
  double weight[2];

  Parents() = default;
  KOKKOS_FORCEINLINE_FUNCTION explicit Parents(const FineLayer& layer) {
    cell[0] = layer.coarse + static_cast<int>(layer.constant);
    cell[1] = cell[0] + (layer.centreOffset > 0 ? 1 : layer.centreOffset < 0 ? -1 : 0);
    weight[1] = std::abs(layer.centreOffset);
    weight[0] = 1 - weight[1];
  }
};

struct CellView {
  CoarseningView g;
  const char* fineDead;
  const char* coarseDead;

  /// Calls f(corner, coarse cell, weight) for each nonzero in a row of P. Live cells share out a
  /// dead one's weight.
  template <class F>
  KOKKOS_FORCEINLINE_FUNCTION void forEachParent(const Site& fine, const F& f) const {
    if (fineDead != nullptr && fineDead[g.fine.boxes[fine.box].position(fine.at)] != 0) return;
    Parents parents[3];
    for (int axis = 0; axis < 3; ++axis)
      parents[axis] = Parents(g.layer(fine.box, axis, fine.at[axis]));
    const auto visit = [&](const auto& take) {
      REGIONMG_UNROLL
      for (int corner = 0; corner < 8; ++corner) {
        const int at[3] = {parents[0].cell[corner % 2], parents[1].cell[corner / 2 % 2],
                           parents[2].cell[corner / 4]};
        const double weight = parents[0].weight[corner % 2] * parents[1].weight[corner / 2 % 2] *
                              parents[2].weight[corner / 4];
        if (weight != 0 &&
            (coarseDead == nullptr || coarseDead[g.coarse.boxes[fine.box].position(at)] == 0))
          take(corner, at, weight);
      }
    };
    if (coarseDead == nullptr) return visit(f);
    double total = 0;
    visit([&](int /*corner*/, const int* /*at*/, double weight) { total += weight; });
    visit([&](int corner, const int* at, double weight) { f(corner, at, weight / total); });
  }

  /// The fine layers of a coarse cell along one axis, the last excluded.
  KOKKOS_INLINE_FUNCTION void layersOf(int box, int axis, int cell, int& first, int& end) const {
    const KeptLayer& kept = g.kept(box, axis, cell);
    first = kept.fine - reachOver(kept.below);
    end = kept.fine + reachOver(kept.above) + 1;
    while (Parents(g.layer(box, axis, first)).cell[0] != cell) ++first;
    while (Parents(g.layer(box, axis, end - 1)).cell[0] != cell) --end;
  }
};

CellView viewOf(const Coarsening& coarsening) {
  return {coarsening.view(), coarsening.fine().deadFlags(), coarsening.coarse().deadFlags()};
}

template <class Real>
void prolongKernel(const CellView& P, int pencils, int equations, const Real* coarse, Real* fine) {
  Kokkos::parallel_for(
      "RMG::cellUp", Range(0, pencils), KOKKOS_LAMBDA(int index) {
        const Pencil pencil = P.g.fine.pencil(index);
        const Box box = P.g.fine.boxes[pencil.box];
        const Box coarseBox = P.g.coarse.boxes[pencil.box];
        for (int c = 0; c < equations; ++c)
          for (int i = 0; i < box.extent[0]; ++i) {
            double sum = 0;
            P.forEachParent({pencil.box, {i, pencil.j, pencil.k}},
                            [&](int /*corner*/, const int* at, double weight) {
                              sum += weight *
                                     coarse[c * P.g.coarse.positions + coarseBox.position(at)];
                            });
            fine[c * P.g.fine.positions + box.pencilStart(pencil.j, pencil.k) + i] +=
                static_cast<Real>(sum);
          }
      });
}

/// Block (r, c) of one coarse row: the cell's rows are summed, and the sum is multiplied by P.
template <class Coef, class Real>
KOKKOS_INLINE_FUNCTION void multiplyCell(const StencilView<Coef, Real>& A, const CellView& P,
                                         const Site& cell, int r, int c, double (&row)[slotCount]) {
  constexpr int window = maxGap + 2;
  const Box& box = A.grid.boxes[cell.box];
  int first[3];
  int end[3];
  for (int axis = 0; axis < 3; ++axis)
    P.layersOf(cell.box, axis, cell.at[axis], first[axis], end[axis]);
  double summed[window][window][window] = {};
  for (int k = first[2]; k < end[2]; ++k)
    for (int j = first[1]; j < end[1]; ++j)
      for (int slot = 0; slot < slotCount; ++slot)
        for (int i = first[0]; i < end[0] && has(A.shape, slot); ++i)
          summed[k - first[2] + 1 + offsetOf(slot, 2)][j - first[1] + 1 + offsetOf(slot, 1)]
                [i - first[0] + 1 + offsetOf(slot, 0)] +=
              A.entry(box, box.pencilStart(j, k), i, r, c, slot);
  for (int k = first[2] - 1; k <= end[2]; ++k)
    for (int j = first[1] - 1; j <= end[1]; ++j)
      for (int i = first[0] - 1; i <= end[0]; ++i) {
        const double a = summed[k - first[2] + 1][j - first[1] + 1][i - first[0] + 1];
        if (a == 0) continue;
        P.forEachParent({cell.box, {i, j, k}}, [&](int /*corner*/, const int* at, double weight) {
          row[slotOf(at[0] - cell.at[0], at[1] - cell.at[1], at[2] - cell.at[2])] += a * weight;
        });
      }
}

/// A diagonal entry receives its row's sum, from which the rounded couplings are taken later.
template <class Coef, class Real>
void galerkinKernel(const StencilView<Coef, Real>& A, const CellView& P,
                    const StencilMatrix& product) {
  const StencilView<Coef, Real> C = product.view<Coef, Real>();
  Kokkos::parallel_for(
      "RMG::cellRap", Range(0, product.grid().pencils()), KOKKOS_LAMBDA(int index) {
        const Pencil pencil = C.grid.pencil(index);
        const Box& box = C.grid.boxes[pencil.box];
        const int start = box.pencilStart(pencil.j, pencil.k);
        for (int e = 0; e < A.equations * A.equations; ++e)
          for (int i = 0; i < box.extent[0]; ++i) {
            if (P.coarseDead != nullptr && P.coarseDead[start + i] != 0) continue;
            const int r = e / A.equations;
            const int c = e % A.equations;
            double row[slotCount] = {};
            multiplyCell(A, P, {pencil.box, {i, pencil.j, pencil.k}}, r, c, row);
            double center = row[centerSlot];
            for (int slot = 0; slot < slotCount; ++slot) {
              if (slot == centerSlot || !has(C.shape, slot)) continue;
              C.coupling(box, start, r, c, slot)[i] = static_cast<Coef>(row[slot]);
              center += r == c ? row[slot] : 0;
            }
            C.center(box, start, r, c)[i] = static_cast<Real>(center);
          }
      });
}

void readRows(const CellView& P, int equations, const Array<Site>& sites,
              const Array<StencilInterpolation::Entry>& rows) {
  constexpr int corners = StencilInterpolation::corners;
  Kokkos::parallel_for(
      "RMG::cellRows", Range(0, sites.size()), KOKKOS_LAMBDA(std::size_t index) {
        StencilInterpolation::Entry* row = &rows(index * equations * corners);
        for (int e = 0; e < equations * corners; ++e) row[e] = {0, 0};
        P.forEachParent(sites(index), [&](int corner, const int* at, double weight) {
          for (int c = 0; c < equations; ++c)
            row[c * corners + corner] = {P.g.coarse.boxes[sites(index).box].position(at), weight};
        });
      });
}

}  // namespace

CellInterpolation::CellInterpolation(Coarsening coarsening, int equations)
    : coarsening_(std::move(coarsening)), equations_(equations) {}

void CellInterpolation::prolongAndAdd(const ConstValues& coarse, const Values& fine) const {
  withType(fine.elementBytes(), [&](auto real) {
    using Real = decltype(real);
    prolongKernel(viewOf(coarsening_), coarsening_.fine().pencils(), equations_, coarse.as<Real>(),
                  fine.as<Real>());
  });
}

StencilMatrix CellInterpolation::galerkinProduct(const StencilMatrix& A) const {
  StencilMatrix::Format format = A.format();
  format.shape = coarseShape(format.shape);
  format.symmetric = false;
  StencilMatrix product(coarsening_.coarse(), format);
  A.withView([&](const auto& view) { galerkinKernel(view, viewOf(coarsening_), product); });
  product.subtractCouplingsFromDiagonal();
  return product;
}

std::vector<StencilInterpolation::Entry> CellInterpolation::rowsAt(
    const std::vector<Site>& sites) const {
  const auto rows = allocate<StencilInterpolation::Entry>(sites.size() * equations_ *
                                                          StencilInterpolation::corners);
  readRows(viewOf(coarsening_), equations_, upload(sites), rows);
  return download(rows);
}

}  // namespace RegionMG::Details
