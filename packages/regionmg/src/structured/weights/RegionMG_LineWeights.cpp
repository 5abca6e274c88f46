#include "RegionMG_LineWeights.hpp"

#include <algorithm>

namespace RegionMG::Details {
namespace {

template <class Coef, class Real>
struct LineData {
  StencilView<Coef, Real> A;
  InterpolationView<Coef> P;
  EquationGroups groups;
  const char* dead;
  const char* coarseDead;
  const SeamRow* seamRows;
  const int* seamRowAt;  ///< Per position, that of the first equation, or -1. Null without any.
  double* stiffness;     ///< Null if the seam rows' weights are given.
};

/// One node's equation: (pivot) w - down w_below - up w_above = rhs, for each corner.
struct Step {
  double pivot;
  double down;
  double up;
  double rhs[4];
};

/// One equation of a fine line. Its corners are the two or four coarse lines around it.
template <class Coef, class Real>
class FineLineWeights {
 public:
  KOKKOS_INLINE_FUNCTION FineLineWeights(const LineData<Coef, Real>& data, const Site& first,
                                         int axis, int dropped, int c)
      : data_(data),
        box_(data.A.grid.boxes[first.box]),
        first_(first),
        axis_(axis),
        c_(c),
        slots_(data.A.shape) {
    for (int s = 0; s < slots_.size; ++s) {
      const int slot = slots_.slot[s];
      const int side = offsetOf(slot, axis);
      target_[s] = collapse(slot, dropped);
      along_[s] = target_[s] == centerSlot && side != 0 ? (side + 1) / 2 : 2;
    }
    const Box& coarse = data.P.geometry.coarse.boxes[first.box];
    nextWeight_ = axis == 0 ? 1
                            : std::ptrdiff_t{coarse.stride[axis]} * data.P.geometry.support() *
                                  data.P.equations;
    nextCoarse_ = coarse.stride[axis];
    int unused = 0;
    for (int corner = 0; corner < StencilInterpolation::corners; ++corner) {
      if ((corner & ~dropped) != 0) continue;
      own_[corners_] = data.P.weightOf(first, c, corner, coarse_[corners_]);
      // The neighbours that lie toward this corner, and their weights from it.
      for (int move = 1, m = 0; move < 8; ++move) {
        if ((move & ~dropped) != 0) continue;
        Site neighbour = first;
        int step[3];
        for (int a = 0; a < 3; ++a)
          neighbour.at[a] += step[a] = ((move >> a) & 1) * (2 * ((corner >> a) & 1) - 1);
        toward_[corners_][m] = slotOf(step[0], step[1], step[2]);
        theirs_[corners_][m++] = data.P.weightOf(neighbour, c, corner & ~move, unused);
      }
      ++corners_;
    }
    for (int slot = 0; slot < slotCount; ++slot)
      if (slot != centerSlot && collapse(slot, dropped) == slot) around_[neighbours_++] = slot;
  }

  KOKKOS_INLINE_FUNCTION void solve(Step* steps) const {
    const int length = box_.extent[axis_];
    const int position = box_.position(first_.at);
    const int start = position - first_.at[0];
    const StencilView<Coef, Real>& A = data_.A;
    const int n = A.equations;
    const std::ptrdiff_t nextCenter = axis_ == 0 ? 1 : std::ptrdiff_t{box_.stride[axis_]} * n * n;
    const std::ptrdiff_t nextCoupling = axis_ == 0 ? 1 : nextCenter * A.storedSlots;
    const Coef* couplings[mostBlocks][slotCount];
    const Real* centers[mostBlocks];
    int blocks = 0;
    data_.groups.forEachBlock(c_, n, [&](int r, int c) {
      A.findCouplings(box_, start, r, c, couplings[blocks]);
      centers[blocks++] = A.center(box_, start, r, c);
    });

    for (int p = 0; p < length; ++p) {
      const int here = position + p * box_.stride[axis_];
      const int seam = seamRowOf(here);
      if (seam >= 0 && data_.stiffness == nullptr) {
        steps[p] = {1, 0, 0, {}};
        for (int k = 0; k < corners_; ++k) steps[p].rhs[k] = own_[k][p * nextWeight_];
      } else if (seam >= 0) {
        const SeamRow& row = data_.seamRows[seam];
        steps[p] = makeStep(p, here, row.diagonal, row.collapsed, row.along);
      } else {
        double collapsed[slotCount] = {};
        double along[3] = {};
        double diagonal = 0;
        for (int b = 0; b < blocks; ++b) {
          diagonal += centers[b][first_.at[0] + p * nextCenter];
          for (int s = 0; s < slots_.size; ++s) {
            if (slots_.slot[s] == centerSlot) continue;
            const double a = couplings[b][slots_.slot[s]][first_.at[0] + p * nextCoupling];
            collapsed[target_[s]] += a;
            along[along_[s]] += a;
          }
        }
        collapsed[centerSlot] += diagonal;
        steps[p] = makeStep(p, here, diagonal, collapsed, along);
      }
    }
    if (data_.stiffness != nullptr && data_.seamRowAt != nullptr)
      measureStiffness(steps, length, position);
    eliminate(steps, length);
  }

 private:
  static constexpr double negligible = 1e-15;
  static constexpr int mostBlocks = maxEquations * maxEquations;

  KOKKOS_FORCEINLINE_FUNCTION int seamRowOf(int position) const {
    return data_.seamRowAt == nullptr || data_.seamRowAt[position] < 0
               ? -1
               : data_.seamRowAt[position] + c_;
  }

  /// Couplings of the diagonal's sign, and those to dead copies, move onto the diagonal.
  KOKKOS_FORCEINLINE_FUNCTION Step makeStep(int p, int position, double diagonal,
                                            const double* collapsed, const double* along) const {
    const double sign = diagonal < 0 ? -1 : 1;
    const auto positive = [](double value) { return value > 0 ? value : 0; };
    Step step{0,
              p > 0 ? positive(-sign * along[0]) : 0,
              p + 1 < box_.extent[axis_] ? positive(-sign * along[1]) : 0,
              {}};
    double couplings[slotCount];
    double rowSum = collapsed[centerSlot];
    for (int e = 0; e < neighbours_; ++e) {
      const int slot = around_[e];
      const bool alive = data_.dead == nullptr || data_.dead[position + box_.shift(slot)] == 0;
      rowSum += collapsed[slot];
      step.pivot += couplings[slot] = alive ? positive(-sign * collapsed[slot]) : 0;
    }
    step.pivot += positive(sign * rowSum) + step.down + step.up;
    for (int k = 0; k < corners_; ++k)
      for (int m = 0; m < corners_ - 1; ++m)
        step.rhs[k] += couplings[toward_[k][m]] * theirs_[k][m][p * nextWeight_];
    return step;
  }

  KOKKOS_FORCEINLINE_FUNCTION static double inverseOf(double pivot, double before) {
    return pivot > 1e-13 * before ? 1 / pivot : 0;
  }

  /// At an end, the pivot that is left once the rest of the line is eliminated.
  KOKKOS_INLINE_FUNCTION void measureStiffness(const Step* steps, int length, int position) const {
    for (int p = 0; p < length; ++p) {
      const int seam = seamRowOf(position + p * box_.stride[axis_]);
      if (seam < 0) continue;
      double pivot = steps[p].pivot;
      if (p == 0 || p == length - 1) {
        const int toward = p == 0 ? -1 : 1;
        pivot = steps[length - 1 - p].pivot;
        for (int q = length - 1 - p; q != p; q += toward) {
          const int low = toward > 0 ? q : q - 1;
          pivot = steps[q + toward].pivot -
                  steps[low].up * steps[low + 1].down * inverseOf(pivot, steps[q].pivot);
        }
      }
      data_.stiffness[seam] = pivot;
    }
  }

  KOKKOS_INLINE_FUNCTION void eliminate(Step* steps, int length) const {
    Step last = {};
    for (int p = 0; p < length; ++p) {
      Step& step = steps[p];
      const double inverse = inverseOf(step.pivot - step.down * last.up, step.pivot);
      for (int k = 0; k < 4; ++k) step.rhs[k] = inverse * (step.rhs[k] + step.down * last.rhs[k]);
      step.up *= inverse;
      last = step;
    }
    double weight[4] = {};
    for (int p = length - 1; p >= 0; --p) {
      // Live corners share out what reaches a dead one along the line.
      double kept[4];
      double all = 0;
      double alive = 0;
      for (int k = 0; k < corners_; ++k) {
        all += weight[k] = steps[p].rhs[k] + steps[p].up * weight[k];
        const bool dead =
            data_.coarseDead != nullptr && data_.coarseDead[coarse_[k] + p * nextCoarse_] != 0;
        alive += kept[k] = dead || weight[k] < negligible ? 0 : weight[k];
      }
      const double scale = data_.coarseDead != nullptr && alive > 0 ? all / alive : 1;
      for (int k = 0; k < corners_; ++k)
        own_[k][p * nextWeight_] = static_cast<Coef>(scale * kept[k]);
    }
  }

  const LineData<Coef, Real>& data_;
  const Box& box_;
  Site first_;
  int axis_;
  int c_;
  SlotList slots_;
  int target_[slotCount];  ///< Where each of the slots collapses to,
  int along_[slotCount];   ///< and whether it couples down (0) or up (1) the line.
  int neighbours_ = 0;
  int around_[8];
  int corners_ = 0;
  Coef* own_[4];
  int coarse_[4];  ///< The position of each corner.
  int nextCoarse_;
  int toward_[4][3];
  const Coef* theirs_[4][3];
  std::ptrdiff_t nextWeight_;
};

/// Lines between two coarse lines come first, and those between four take from them.
template <class Coef, class Real>
void solveBox(const LineData<Coef, Real>& data, const Box& box, int b, int axis) {
  const int lane = axis == 0 ? 1 : 0;
  const int slab = axis == 2 ? 1 : 2;
  const int length = box.extent[axis];
  const int lanes = box.extent[lane];
  const int slabs = box.extent[slab];
  const int tasks = std::min(slabs, ExecutionSpace().concurrency());
  const Array<Step> scratch = allocate<Step>(static_cast<std::size_t>(tasks) * length);
  for (const bool second : {false, true})
    Kokkos::parallel_for(
        "RMG::lineWeight", Range(0, tasks), KOKKOS_LAMBDA(int task) {
          const CoarseningView& g = data.P.geometry;
          const auto droppedBit = [&](int a, int layer) {
            return g.kept(b, a, g.layer(b, a, layer).coarse).fine == layer ? 0 : 1 << a;
          };
          Site site{b, {}};
          for (site.at[slab] = task; site.at[slab] < slabs; site.at[slab] += tasks)
            for (site.at[lane] = 0; site.at[lane] < lanes; ++site.at[lane]) {
              const int dropped = droppedBit(slab, site.at[slab]) | droppedBit(lane, site.at[lane]);
              if (dropped == 0 || ((dropped & (dropped - 1)) != 0) != second) continue;
              for (int c = 0; c < data.A.equations; ++c)
                FineLineWeights<Coef, Real>(data, site, axis, dropped, c)
                    .solve(&scratch(std::ptrdiff_t{task} * length));
            }
        });
}

void solveAll(const StencilMatrix& A, const EquationGroups& groups,
              const std::vector<SeamRow>& seamRows, const std::vector<char>& boxes,
              const StencilInterpolation& P, double* stiffness) {
  const Grid& grid = A.grid();
  std::vector<int> seamRowAt(seamRows.empty() ? 0 : grid.positions(), -1);
  for (std::size_t row = 0; row < seamRows.size(); row += A.format().equations)
    seamRowAt[grid.positionOf(seamRows[row].site)] = static_cast<int>(row);
  const Array<int> deviceRowAt = upload(seamRowAt);
  const Array<SeamRow> deviceRows = upload(seamRows);
  A.withView([&](const auto& view) {
    using Coef = std::remove_pointer_t<decltype(view.couplings)>;
    using Real = std::remove_pointer_t<decltype(view.centers)>;
    const LineData<Coef, Real> data{view,
                                    P.view<Coef>(),
                                    groups,
                                    grid.deadFlags(),
                                    P.coarsening().coarse().deadFlags(),
                                    deviceRows.data(),
                                    seamRows.empty() ? nullptr : deviceRowAt.data(),
                                    stiffness};
    for (int b = 0; b < grid.boxCount(); ++b)
      if (boxes[b] != 0) solveBox(data, grid.boxes()[b], b, P.coarsening().lineAxis(b));
  });
}

}  // namespace

std::vector<double> computeLineWeights(const StencilMatrix& A, const EquationGroups& groups,
                                       const std::vector<SeamRow>& seamRows,
                                       const StencilInterpolation& P) {
  std::vector<char> boxes(A.grid().boxCount());
  for (std::size_t b = 0; b < boxes.size(); ++b)
    boxes[b] = P.coarsening().rule(static_cast<int>(b)) == WeightRule::Line ? 1 : 0;
  const Values stiffness(seamRows.size(), sizeof(double));
  solveAll(A, groups, seamRows, boxes, P, stiffness.as<double>());
  return stiffness.toHost();
}

void recomputeLineWeights(const StencilMatrix& A, const EquationGroups& groups,
                          const std::vector<SeamRow>& seamRows, const std::vector<char>& boxes,
                          const StencilInterpolation& P) {
  if (std::count(boxes.begin(), boxes.end(), 1) > 0)
    solveAll(A, groups, seamRows, boxes, P, nullptr);
}

}  // namespace RegionMG::Details
