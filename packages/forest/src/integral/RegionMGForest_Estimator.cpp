// The fluxes through the two sides of a face are matched, first on their own rank and then on the
// rank that owns the face. A flux without a partner lies at a refinement edge. A second round sends
// it again, both whole and split among its children, so that the finer side matches a child of the
// coarser.

#include <cmath>
#include <unordered_map>

#include "RegionMGForest_Integrals.hpp"

namespace RegionMG::Details::Adaptive {
namespace {

/// σ n at a face's Gauss points, times the root of h and of their weights.
struct Flux {
  Key face;  ///< Its centre, as seen from its first cell along the Z curve.
  int rank;
  int sender;  ///< 6 times the leaf's index, plus its side.
  std::array<double, 27> values;
};

struct Jump {
  int sender;
  double squared;  ///< Negative for a flux without a partner.
};

struct KeyHash {
  std::size_t operator()(const Key& key) const { return hashOf(key); }
};

class Estimator {
 public:
  Estimator(const Form& form, const Leaves& leaves, const std::vector<double>& u)
      : form_(form), leaves_(leaves), u_(u), d_(form.dimension()), squares_(leaves.cells.size()) {
    const int n = form.basis().perAxis();
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < n; ++j)
        slope_[i][j] = lagrangeSlope(form.cellRule().points, n, j, form.cellRule().points[i][0]);
  }

  std::vector<double> all() {
    for (int leaf = 0; leaf < static_cast<int>(squares_.size()); ++leaf) {
      addInside(leaf);
      for (int side = 0; side < 2 * d_; ++side) post(leaf, leaves_.cells[leaf], side);
    }
    for (const int sender : settle()) {
      const Cell& cell = leaves_.cells[sender / 6];
      const int side = sender % 6;
      post(sender / 6, cell, side);
      for (int child = 0; child < 1 << d_ && cell.level + 1 < leaves_.levels; ++child)
        if ((child >> (side / 2) & 1) == side % 2) post(sender / 6, cell.child(child), side);
    }
    settle();
    form_.requireSoundCoefficients();
    return squares_;
  }

 private:
  Tensor stressAt(int leaf, const Point& local, const Tensor& inverse, const Material& m) const {
    const std::size_t perCell = form_.basis().size() * form_.components();
    return form_.stress(
        m,
        form_.basis().evaluate(&u_[leaf * perCell], form_.components(), local, inverse).gradient);
  }

  /// The square of a cell's diagonal, were it a box.
  double squaredSize(const Metric& metric, int axes) const {
    double sum = 0;
    for (int a = 0; a < axes; ++a) sum += 1 / inner(metric.inverse[a], metric.inverse[a]);
    return sum;
  }

  /// div σ is that of the polynomial through σ at the Gauss points.
  void addInside(int leaf) {
    const Rule& rule = form_.cellRule();
    const int n = form_.basis().perAxis();
    form_.geometry().at(leaves_.cells[leaf], rule.points, metrics_);
    std::array<Tensor, 27> stress;
    for (int q = 0; q < rule.size(); ++q)
      stress[q] = stressAt(leaf, rule.points[q], metrics_[q].inverse,
                           form_.materialAt(metrics_[q].position));
    const double size = squaredSize(metrics_[rule.size() / 2], d_);
    for (int q = 0; q < rule.size(); ++q) {
      const Metric& metric = metrics_[q];
      const Triple digits = digitsOf(q, n);
      Point residual = form_.problem().load ? form_.problem().load(metric.position) : Point{};
      for (int c = 0; c < form_.components(); ++c) {
        for (int a = 0, stride = 1; a < d_; ++a, stride *= n)
          for (int j = 0; j < n; ++j)
            residual[c] += slope_[digits[a]][j] *
                           inner(stress[q + (j - digits[a]) * stride][c], metric.inverse[a]);
        squares_[leaf] += size * rule.weights[q] * metric.volume * residual[c] * residual[c];
      }
    }
  }

  /// `cell` is the leaf or one of its children. With `traction`, less the given one.
  std::array<double, 27> fluxThrough(int leaf, const CellSide& side, bool traction) {
    const Rule& rule = form_.sideRule();
    const bool isChild = side.cell.level > leaves_.cells[leaf].level;
    std::array<double, 27> values{};
    // The points, then those just behind them, in the cell's own coordinates.
    locals_.resize(2 * rule.points.size());
    for (int q = 0; q < rule.size(); ++q) {
      locals_[q] = side.inCell(rule.points[q], 1.0);
      locals_[rule.size() + q] = form_.behind(side, rule.points[q]);
    }
    form_.geometry().at(side.cell, locals_, metrics_);
    for (int q = 0; q < rule.size(); ++q) {
      const SidePoint point = SidePoint::at(metrics_[q], side.axis[d_ - 1], side.flipped[d_ - 1]);
      Point local = locals_[q];
      Tensor inverse = metrics_[q].inverse;
      for (int a = 0; a < d_ && isChild; ++a) {
        local[a] = (local[a] + side.cell.childDigits()[a]) / 2;
        for (double& entry : inverse[a]) entry /= 2;
      }
      const Tensor stress =
          stressAt(leaf, local, inverse, form_.materialAt(metrics_[rule.size() + q].position));
      const Point given =
          traction ? form_.problem().traction(point.metric.position, form_.sideId(side)) : Point{};
      // Both sides must agree on h, so it is the diagonal of a square of the face's area.
      const double h = d_ == 3 ? std::sqrt(2 * point.area) : point.area;
      const double weight = std::sqrt(h * rule.weights[q] * point.area);
      for (int c = 0; c < form_.components(); ++c)
        values[q * form_.components() + c] = weight * (inner(stress[c], point.normal) - given[c]);
    }
    return values;
  }

  void post(int leaf, const Cell& cell, int number) {
    CellSide own = CellSide::of(cell, number, d_);
    const std::optional<CellSide> other = form_.trees().across(own);
    if (!other) {
      if (form_.isFixed(own)) return;
      for (const double value : fluxThrough(leaf, own, form_.problem().traction != nullptr))
        squares_[leaf] += value * value;
      return;
    }
    CellSide first = own;
    if (other->cell.corner < cell.corner) {
      first = CellSide::of(other->cell, other->side(d_), d_);
      own = form_.trees().across(first).value_or(own);
    }
    const Key centre = first.cell.node(first.inCell(Triple{1, d_ - 2, 0}, 2), cell.length() / 2);
    pair({centre, leaves_.comm.rank(), 6 * leaf + number, fluxThrough(leaf, own, false)});
  }

  void pair(const Flux& flux) {
    const auto [waiting, isNew] = waiting_.try_emplace(flux.face, flux);
    if (isNew) return;
    const Flux& partner = waiting->second;
    double squared = 0;
    for (std::size_t i = 0; i < flux.values.size(); ++i)
      squared += (flux.values[i] + partner.values[i]) * (flux.values[i] + partner.values[i]);
    for (const Flux* one : {&flux, &partner}) jumps_[one->rank].push_back({one->sender, squared});
    waiting_.erase(waiting);
  }

  /// Adds the jumps to both their leaves, and returns the senders that found no partner.
  std::vector<int> settle() {
    Mail<Flux> mail;
    for (auto at = waiting_.begin(); at != waiting_.end();) {
      const int rank = leaves_.rankAt(at->first);
      if (rank != leaves_.comm.rank()) mail[rank].push_back(at->second);
      at = rank != leaves_.comm.rank() ? waiting_.erase(at) : std::next(at);
    }
    for (const Flux& flux : leaves_.comm.collect(mail)) pair(flux);
    for (const auto& [face, flux] : waiting_) jumps_[flux.rank].push_back({flux.sender, -1});
    waiting_.clear();

    std::vector<int> single;
    for (const Jump& jump : leaves_.comm.collect(jumps_)) {
      if (jump.squared < 0) {
        single.push_back(jump.sender);
      } else {
        squares_[jump.sender / 6] += jump.squared;
      }
    }
    jumps_.clear();
    std::sort(single.begin(), single.end());
    return single;
  }

  const Form& form_;
  const Leaves& leaves_;
  const std::vector<double>& u_;
  int d_;
  Tensor slope_{};  ///< From values at the Gauss points of an axis to slopes there.
  std::vector<Point> locals_;
  std::vector<Metric> metrics_;
  std::vector<double> squares_;
  std::unordered_map<Key, Flux, KeyHash> waiting_;
  Mail<Jump> jumps_;
};

}  // namespace

std::vector<double> estimateError(const Form& form, const Leaves& leaves,
                                  const std::vector<double>& u) {
  return Estimator(form, leaves, u).all();
}

}  // namespace RegionMG::Details::Adaptive
