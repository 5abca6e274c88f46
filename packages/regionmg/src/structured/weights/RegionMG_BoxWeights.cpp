#include "RegionMG_BoxWeights.hpp"

#include "RegionMG_LineWeights.hpp"
#include "RegionMG_Midpoints.hpp"

namespace RegionMG::Details {
namespace {

/// The slots of a collapsed row in an order that all copies share: by their nodes' ids.
struct SharedOrder {
  static constexpr int most = 9;
  int size = 0;
  std::array<std::pair<long long, int>, most> slots;

  SharedOrder(const Skeleton& skeleton, const Box& box, const Site& site, int droppedAxes) {
    const Shape inside = box.inside(site.at);
    for (int slot = 0; slot < slotCount && size < most; ++slot) {
      if (collapse(slot, droppedAxes) != slot) continue;
      const int neighbour =
          has(inside, slot) ? skeleton.copyAt(box.position(site.at) + box.shift(slot)) : -1;
      const std::pair entry(neighbour < 0 ? -1 : skeleton.copies()[neighbour].id, slot);
      int at = size++;
      for (; at > 0 && entry < slots[at - 1]; --at) slots[at] = slots[at - 1];
      slots[at] = entry;
    }
  }
};

/// This rank's copies of the shared nodes that the coarse level drops.
class DroppedSeams {
 public:
  DroppedSeams(const RegionMatrix& A, const Coarsening& coarsening)
      : A_(A), skeleton_(A.skeleton()), coarsening_(coarsening), n_(A.equations()) {
    for (std::size_t index = 0; index < skeleton_.copies().size(); ++index) {
      const Skeleton::Copy& copy = skeleton_.copies()[index];
      const int axes = copy.shared ? coarsening.droppedAxes(copy.site) : 0;
      if (axes == 0) continue;
      nodes_.push_back(
          {index, axes, {skeleton_, A.grid().boxes()[copy.site.box], copy.site, axes}});
      sites_.push_back(copy.site);
    }
  }

  /// Collapses each copy's part of the rows, and sums the parts.
  std::vector<SeamRow> assembleRows(const EquationGroups& groups) const {
    constexpr std::size_t diagonal = SharedOrder::most;
    constexpr std::size_t width = diagonal + 3;
    std::vector<WeightRule> rules;
    for (const Skeleton::Copy& copy : skeleton_.copies())
      rules.push_back(coarsening_.rule(copy.site.box));
    skeleton_.spread(rules);

    const std::vector<double> parts = A_.stencil().rowsAt(sites_);
    std::vector<SeamRow> rows;
    rows.reserve(sites_.size() * n_);
    std::vector<double> sums(skeleton_.copies().size() * n_ * width);
    for (std::size_t s = 0; s < sites_.size(); ++s)
      for (int c = 0; c < n_; ++c) {
        const Node& node = nodes_[s];
        SeamRow& row =
            rows.emplace_back(SeamRow{sites_[s], c, node.axes, rules[node.copy], 0, {}, {}});
        collapsePart(parts, s, groups, row);
        double* sum = &sums[(node.copy * n_ + c) * width];
        for (int e = 0; e < node.order.size; ++e)
          sum[e] = row.collapsed[node.order.slots[e].second];
        sum[diagonal] = row.diagonal;
        forEachSharedSide(
            s, [&](int side, int place) { sum[diagonal + 1 + place] = row.along[side]; });
      }
    skeleton_.sumOverCopies(sums, n_ * width);
    for (std::size_t r = 0; r < rows.size(); ++r) {
      const Node& node = nodes_[r / n_];
      const double* sum = &sums[(node.copy * n_ + r % n_) * width];
      for (int e = 0; e < node.order.size; ++e)
        rows[r].collapsed[node.order.slots[e].second] = sum[e];
      rows[r].diagonal = sum[diagonal];
      forEachSharedSide(
          r / n_, [&](int side, int place) { rows[r].along[side] = sum[diagonal + 1 + place]; });
    }
    return rows;
  }

  /// Gives all copies the mean of those that solved lines, weighted by their stiffness. For a line
  /// in two parts, that is the whole line's solution.
  void average(const std::vector<double>& stiffness, const StencilInterpolation& P) const {
    constexpr std::size_t total = SharedOrder::most;
    constexpr std::size_t width = total + 1;
    constexpr int corners = StencilInterpolation::corners;
    std::vector<StencilInterpolation::Entry> rows = P.rowsAt(sites_);
    std::vector<double> sums(skeleton_.copies().size() * n_ * width);
    const auto forEachWeight = [&](const auto& f) {
      for (std::size_t r = 0; r < stiffness.size(); ++r) {
        const Node& node = nodes_[r / n_];
        for (int e = 0; e < node.order.size; ++e)
          if (const int corner = cornerOf(node.order.slots[e].second, node.axes); corner >= 0)
            f(rows[r * corners + corner].weight, &sums[(node.copy * n_ + r % n_) * width], e,
              stiffness[r]);
      }
    };
    forEachWeight([&](double weight, double* sum, int e, double own) {
      sum[total] = std::max(own, std::numeric_limits<double>::min() * 1e100);
      sum[e] = sum[total] * weight;
    });
    skeleton_.sumOverCopies(sums, n_ * width);
    forEachWeight([&](double& weight, const double* sum, int e, double /*own*/) {
      weight = sum[e] / sum[total];
    });
    P.setRows(sites_, rows);
  }

  /// The boxes with lines that end in a seam.
  std::vector<char> boxesWithCutLines() const {
    std::vector<char> cut(A_.grid().boxCount());
    for (std::size_t s = 0; s < sites_.size(); ++s) {
      if (coarsening_.rule(sites_[s].box) != WeightRule::Line) continue;
      int sides = 0;
      forEachSharedSide(s, [&](int /*side*/, int /*place*/) { ++sides; });
      if (sides == 0) cut[sites_[s].box] = 1;
    }
    return cut;
  }

 private:
  struct Node {
    std::size_t copy;
    int axes;
    SharedOrder order;
  };

  /// The corner of the coarse cell that lies in a slot, or -1.
  static int cornerOf(int slot, int droppedAxes) {
    int corner = 0;
    for (int axis = 0; axis < 3; ++axis) {
      if (((droppedAxes >> axis) & 1) != 0 && offsetOf(slot, axis) == 0) return -1;
      corner |= offsetOf(slot, axis) > 0 ? 1 << axis : 0;
    }
    return corner;
  }

  void collapsePart(const std::vector<double>& parts, std::size_t s, const EquationGroups& groups,
                    SeamRow& row) const {
    const int axis = coarsening_.lineAxis(row.site.box);
    groups.forEachBlock(row.equation, n_, [&](int r, int c) {
      const double* part = &parts[((s * n_ + r) * n_ + c) * slots_.size];
      row.diagonal += part[slots_.size / 2];
      for (int i = 0; i < slots_.size; ++i) {
        const int target = collapse(slots_.slot[i], row.droppedAxes);
        const int side = offsetOf(slots_.slot[i], axis);
        row.collapsed[target] += part[i];
        if (target == centerSlot && side != 0) row.along[(side + 1) / 2] += part[i];
      }
    });
  }

  /// Where a line lies in the seam, calls f(side, place) for its neighbours below (0) and above
  /// (1); their places follow their ids.
  template <class F>
  void forEachSharedSide(std::size_t s, const F& f) const {
    const Site& site = sites_[s];
    if (coarsening_.rule(site.box) != WeightRule::Line) return;
    const Box& box = A_.grid().boxes()[site.box];
    const int axis = coarsening_.lineAxis(site.box);
    long long ids[2] = {-1, -1};
    for (int side = 0; side < 2; ++side) {
      const int layer = site.at[axis] + 2 * side - 1;
      if (layer < 0 || layer == box.extent[axis]) continue;
      const int copy = skeleton_.copyAt(box.position(site.at) + (2 * side - 1) * box.stride[axis]);
      if (copy >= 0 && skeleton_.copies()[copy].shared) ids[side] = skeleton_.copies()[copy].id;
    }
    for (int side = 0; side < 2; ++side)
      if (ids[side] >= 0) f(side, ids[side] > ids[1 - side] ? 1 : 0);
  }

  const RegionMatrix& A_;
  const Skeleton& skeleton_;
  const Coarsening& coarsening_;
  int n_;
  SlotList slots_{A_.stencil().format().shape};
  std::vector<Node> nodes_;
  std::vector<Site> sites_;
};

}  // namespace

StencilInterpolation interpolateBoxes(const RegionMatrix& A, Coarsening coarsening,
                                      const EquationGroups& groups) {
  if (A.comm().all(suitsMidpoints(A.stencil(), coarsening)))
    return StencilInterpolation::midpoints(std::move(coarsening), A.precision());
  StencilInterpolation P(std::move(coarsening), A.equations(), A.precision());
  const DroppedSeams seams(A, P.coarsening());
  const std::vector<SeamRow> rows = seams.assembleRows(groups);
  computeWeights(A.stencil(), groups, rows, P);

  bool lines = false;
  for (int b = 0; b < A.grid().boxCount(); ++b)
    lines = lines || P.coarsening().rule(b) == WeightRule::Line;
  if (A.comm().any(lines)) {
    seams.average(computeLineWeights(A.stencil(), groups, rows, P), P);
    recomputeLineWeights(A.stencil(), groups, rows, seams.boxesWithCutLines(), P);
  }
  if (!A.stencil().repeats().empty()) P.findRepeats();
  return P;
}

}  // namespace RegionMG::Details
