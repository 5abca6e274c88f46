#include "RegionMGForest_MatrixFree.hpp"

#include <numeric>

namespace RegionMG::Details::Adaptive {
namespace {

Element elementOf(const Form& form) {
  const Basis& basis = form.basis();
  const int n = basis.perAxis();
  const Rule rule = Rule::gauss(n, 1);
  Line<double> line{};
  for (int j = 0; j < n; ++j) {
    line.firstSlope[j] = basis.slopes(0)[j];
    for (int i = 0; i < n; ++i) {
      line.value[i][j] = basis.values(rule.points[i][0])[j];
      line.slope[i][j] = lagrangeSlope(rule.points, n, j, rule.points[i][0]);
      for (int child = 0; child < 2; ++child)
        line.halves[child * n + i][j] = basis.values((child + basis.nodes()[i][0]) / 2)[j];
    }
  }
  return {form.dimension(), n, form.components(), line};
}

Exchange exchangeOf(const Nodes& nodes, int components, std::size_t elementBytes) {
  const int width = nodes.block * components;
  std::vector<int> originals;
  for (const Ref& item : nodes.ghosts->served())
    for (int i = 0; i < width; ++i) originals.push_back(item.index * width + i);
  std::vector<int> copies(nodes.ghosts->order().size() * width);
  std::iota(copies.begin(), copies.end(), nodes.owned * components);
  return {*nodes.ghosts, originals, copies, width, elementBytes};
}

/// Turns cells and faces into the kernels' data, and adds up the diagonal on the way.
class Sampler {
 public:
  Sampler(const Form& form, int lanes, double scale, std::vector<double>* diagonal)
      : boxes{lanes, form.basis().size(), form.dimension()},
        cells{lanes, form.basis().size(),
              form.basis().size() * cellPointData(form.dimension(), form.components())},
        faces{lanes, 2 * form.basis().size(),
              form.sideRule().size() * facePointData(form.dimension())},
        form_(form),
        d_(form.dimension()),
        components_(form.components()),
        perCell_(form.basis().size()),
        scale_(scale),
        diagonal_(diagonal) {
    boxDiagonal_.resize(perCell_);
    for (int q = 0; q < perCell_; ++q) {
      for (int i = 0; i < perCell_; ++i) {
        const Point slope = form.basis().slope(i, form.cellRule().points[q]);
        for (int a = 0; a < d_; ++a)
          boxDiagonal_[i][a] += form.cellRule().weights[q] * slope[a] * slope[a];
      }
    }
    for (const Point& point : form.cellRule().points)
      for (int a = 0; a < d_; ++a)
        for (int b = 0; b <= a; ++b)
          for (int i = 0; i < perCell_; ++i)
            slopeProducts_.push_back((a == b ? 1 : 2) * form.basis().slope(i, point)[a] *
                                     form.basis().slope(i, point)[b]);
    for (const Point& point : form.sideRule().points)
      for (int i = 0; i < form.sideRule().size(); ++i)
        onSide_.emplace_back(form.basis().value(i, point), form.basis().slope(i, point));
  }

  void addCell(const Cell& cell, const int* nodes) {
    form_.geometry().at(cell, form_.cellRule().points, metrics_);
    materials_.resize(perCell_);
    bool box = components_ == 1 && form_.geometry().isBox(cell.corner.tree);
    for (int q = 0; q < perCell_; ++q) {
      materials_[q] = form_.materialAt(metrics_[q].position);
      box = box && materials_[q].mu == materials_[0].mu;
    }
    if (box) return addBox(nodes);

    data_.clear();
    std::array<std::array<double, 27>, 3> diagonal{};
    const double* products = slopeProducts_.data();
    for (int q = 0; q < perCell_; ++q) {
      const Tensor& inverse = metrics_[q].inverse;
      const double weight = scale_ * metrics_[q].volume * form_.cellRule().weights[q];
      const Material m = {weight * materials_[q].mu, weight * materials_[q].lambda};
      if (components_ > 1) addLaw(inverse, m);
      for (int a = 0; a < d_; ++a) {
        for (int b = 0; b <= a; ++b, products += perCell_) {
          const double plain = m.mu * inner(inverse[a], inverse[b]);
          if (components_ == 1) data_.push_back(plain);
          for (int c = 0; c < components_ && diagonal_ != nullptr; ++c) {
            const double entry = plain + coupling(m) * inverse[a][c] * inverse[b][c];
            for (int i = 0; i < perCell_; ++i) diagonal[c][i] += entry * products[i];
          }
        }
      }
    }
    cells.add(nodes, data_.data());
    for (int c = 0; c < components_ && diagonal_ != nullptr; ++c)
      for (int i = 0; i < perCell_; ++i) (*diagonal_)[nodes[i] * components_ + c] += diagonal[c][i];
  }

  void addFace(const Face& face, const int* nodes) {
    data_.clear();
    const int perSide = form_.sideRule().size();
    for (int q = 0; q < perSide; ++q) {
      FacePoint point = form_.facePoint(face, q);
      for (int s = 0; s < 2; ++s) {
        Material& m = point.material[s];
        m = {scale_ * m.mu, scale_ * m.lambda};
        addLaw(point.inverse[s], m);
        // Only the functions that do not vanish on the face have a share in the diagonal.
        for (int i = 0; i < perSide && diagonal_ != nullptr; ++i) {
          const auto& [value, slope] = onSide_[q * perSide + i];
          const Point g = inSpace(slope, point.inverse[s]);
          for (int c = 0; c < components_; ++c) {
            const double flux =
                m.mu * inner(g, point.normal) + coupling(m) * g[c] * point.normal[c];
            (*diagonal_)[nodes[s * perCell_ + i] * components_ + c] +=
                value * (scale_ * point.penalty * value + (s == 0 ? -2 : 2) * flux);
          }
        }
      }
      for (int i = 0; i < d_; ++i) data_.push_back(point.normal[i]);
      data_.push_back(scale_ * point.penalty);
    }
    faces.add(nodes, data_.data());
  }

  Batches::Builder boxes;
  Batches::Builder cells;
  Batches::Builder faces;

 private:
  /// A component's own slope along its own axis has this much more stiffness than the others.
  double coupling(const Material& m) const { return components_ > 1 ? m.mu + m.lambda : 0; }

  void addBox(const int* nodes) {
    const Metric& metric = metrics_[0];
    Point weights{};
    for (int a = 0; a < d_; ++a)
      weights[a] =
          scale_ * materials_[0].mu * metric.volume * inner(metric.inverse[a], metric.inverse[a]);
    boxes.add(nodes, weights.data());
    for (int i = 0; i < perCell_ && diagonal_ != nullptr; ++i)
      (*diagonal_)[nodes[i]] += inner(weights, boxDiagonal_[i]);
  }

  void addLaw(const Tensor& inverse, const Material& material) {
    for (int a = 0; a < d_; ++a)
      for (int i = 0; i < d_; ++i) data_.push_back(inverse[a][i]);
    data_.push_back(material.mu);
    data_.push_back(material.lambda);
  }

  const Form& form_;
  int d_;
  int components_;
  int perCell_;
  double scale_;
  std::vector<double>* diagonal_;
  std::vector<Point> boxDiagonal_;
  std::vector<double> slopeProducts_;  ///< By Gauss point, pair of axes and node.
  std::vector<std::pair<double, Point>> onSide_;
  std::vector<Metric> metrics_;
  std::vector<Material> materials_;
  std::vector<double> data_;
};

/// Only the leaves have hanging nodes, and their vectors are doubles.
void applySums(const Array<int>& targets, const int* start, const int* source, const float* weight,
               std::size_t components, bool add, double* x) {
  const int* target = targets.data();
  if (targets.size() == 0) return;
  Kokkos::parallel_for(
      "RMG::hanging", Range(0, targets.size()), KOKKOS_LAMBDA(int row) {
        for (std::size_t c = 0; c < components; ++c) {
          double sum = add ? x[target[row] * components + c] : 0;
          for (int e = start[row]; e < start[row + 1]; ++e)
            sum += weight[e] * x[source[e] * components + c];
          x[target[row] * components + c] = sum;
        }
      });
}

}  // namespace

MatrixFree::DeviceSums::DeviceSums(const Sums& sums)
    : target(upload(sums.target)),
      start(upload(sums.start)),
      source(upload(sums.source)),
      weight(upload(std::vector<float>(sums.weight.begin(), sums.weight.end()))) {}

MatrixFree::MatrixFree(const Form& form, const Nodes& nodes, std::size_t elementBytes, double scale,
                       std::vector<double>* diagonal)
    : element_(elementOf(form)),
      owned_(static_cast<std::size_t>(nodes.owned) * form.components()),
      length_(nodes.kinds.size() * form.components()),
      exchange_(exchangeOf(nodes, form.components(), elementBytes)),
      toHanging_(nodes.hanging),
      fromHanging_(nodes.hanging.transposed(nodes.size())) {
  if (diagonal != nullptr) diagonal->assign(length_, 0);
  Sampler sampler(form, lanesFor(elementBytes), scale, diagonal);
  const std::size_t perCell = form.basis().size();
  // Pages that are reserved and never used cost nothing.
  for (Batches::Builder* builder : {&sampler.boxes, &sampler.cells})
    builder->reserve(nodes.cells.size());
  sampler.faces.reserve(nodes.faces.size());
  for (std::size_t cell = 0; cell < nodes.cells.size(); ++cell)
    sampler.addCell(nodes.cells[cell], &nodes.ofCells[cell * perCell]);
  for (std::size_t face = 0; face < nodes.faces.size(); ++face)
    sampler.addFace(nodes.faces[face], &nodes.ofFaces[2 * face * perCell]);
  form.requireSoundCoefficients();
  boxes_ = Batches(sampler.boxes, elementBytes);
  cells_ = Batches(sampler.cells, elementBytes);
  faces_ = Batches(sampler.faces, elementBytes);
  if (diagonal != nullptr) sumOverRanks(nodes, *diagonal, form.components());
}

void MatrixFree::complete(const Values& x) const {
  exchange_.spread(x, x);
  const DeviceSums& s = toHanging_;
  applySums(s.target, s.start.data(), s.source.data(), s.weight.data(), element_.components, false,
            x.as<double>());
}

void MatrixFree::subtract(const Values& x, const Values& r) const {
  complete(x);
  subtractBoxes(element_, boxes_, x, r);
  subtractCells(element_, cells_, x, r);
  subtractFaces(element_, faces_, x, r);
  const DeviceSums& s = fromHanging_;
  applySums(s.target, s.start.data(), s.source.data(), s.weight.data(), element_.components, true,
            r.as<double>());
  exchange_.addBack(r, r);
}

void MatrixFree::residual(const ConstValues& b, const Values& x, const Values& r) const {
  r.assign(b);
  subtract(x, r);
}

std::size_t MatrixFree::bytes() const {
  std::size_t total = exchange_.bytes() + boxes_.bytes() + cells_.bytes() + faces_.bytes();
  for (const DeviceSums* s : {&toHanging_, &fromHanging_})
    total += bytesOf(s->target) + bytesOf(s->start) + bytesOf(s->source) + bytesOf(s->weight);
  return total;
}

}  // namespace RegionMG::Details::Adaptive
