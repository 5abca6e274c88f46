#include "RegionMGForest_Integrals.hpp"

namespace RegionMG::Details::Adaptive {
namespace {

void addTractions(const Form& form, const Cell& cell, const int* nodes, std::vector<double>& b) {
  const Basis& basis = form.basis();
  const Rule& rule = form.sideRule();
  for (int number = 0; number < 2 * form.dimension(); ++number) {
    const CellSide side = CellSide::of(cell, number, form.dimension());
    if (form.trees().across(side) || form.isFixed(side)) continue;
    for (int q = 0; q < rule.size(); ++q) {
      const SidePoint point = form.sidePoint(side, rule.points[q]);
      const Point traction = form.problem().traction(point.metric.position, form.sideId(side));
      for (int i = 0; i < basis.size(); ++i) {
        const double weight =
            rule.weights[q] * point.area * basis.value(i, side.inCell(rule.points[q], 1.0));
        for (int c = 0; c < form.components(); ++c)
          b[nodes[i] * form.components() + c] += weight * traction[c];
      }
    }
  }
}

/// Turns groups of three sums and a count into means of `width` entries.
std::vector<double> meansOf(const Nodes& nodes, std::vector<double> sums, int width) {
  sumOverRanks(nodes, sums, 4);
  std::vector<double> means(nodes.kinds.size() * width);
  for (std::size_t node = 0; node < nodes.kinds.size(); ++node)
    for (int c = 0; c < width && sums[4 * node + 3] > 0; ++c)
      means[node * width + c] = sums[4 * node + c] / sums[4 * node + 3];
  return means;
}

void addSample(std::vector<double>& sums, std::size_t node, const Point& sample) {
  for (int c = 0; c < 3; ++c) sums[4 * node + c] += sample[c];
  sums[4 * node + 3] += 1;
}

}  // namespace

std::vector<double> loadVector(const Form& form, const Nodes& nodes) {
  const Rule& rule = form.cellRule();
  const int perCell = form.basis().size();
  const int components = form.components();
  std::vector<double> table;
  for (int q = 0; q < rule.size(); ++q)
    for (int i = 0; i < perCell; ++i)
      table.push_back(rule.weights[q] * form.basis().value(i, rule.points[q]));

  std::vector<double> b(nodes.kinds.size() * components);
  std::vector<Metric> metrics;
  for (std::size_t cell = 0; cell < nodes.cells.size(); ++cell) {
    const int* own = &nodes.ofCells[cell * perCell];
    if (form.problem().traction) addTractions(form, nodes.cells[cell], own, b);
    if (!form.problem().load) continue;
    form.geometry().at(nodes.cells[cell], rule.points, metrics);
    std::array<std::array<double, 27>, 3> sums{};
    for (int q = 0; q < rule.size(); ++q) {
      const Point f = form.problem().load(metrics[q].position);
      for (int c = 0; c < components; ++c)
        for (int i = 0; i < perCell; ++i)
          sums[c][i] += f[c] * metrics[q].volume * table[q * perCell + i];
    }
    for (int i = 0; i < perCell; ++i)
      for (int c = 0; c < components; ++c) b[own[i] * components + c] += sums[c][i];
  }
  return b;
}

std::vector<double> fixedValues(const Form& form, const Nodes& nodes) {
  const ForestProblem::Vector& given = form.problem().fixedValue;
  if (!given) return std::vector<double>(nodes.kinds.size() * form.components());
  const std::vector<Point>& locals = form.basis().nodes();
  std::vector<double> sums(4 * nodes.kinds.size());
  for (std::size_t at = 0; at < nodes.ofCells.size(); ++at)
    if (nodes.kinds[nodes.ofCells[at]] == NodeKind::Fixed)
      addSample(sums, nodes.ofCells[at],
                given(form.geometry()
                          .at(nodes.cells[at / locals.size()], locals[at % locals.size()])
                          .position));
  for (std::size_t face = 0; face < nodes.faces.size(); ++face)
    for (int i = 0; nodes.faces[face].boundary && i < form.sideRule().size(); ++i)
      addSample(sums, nodes.ofFaces[(2 * face + 1) * locals.size() + i],
                given(form.geometry().at(nodes.faces[face].sides[0], locals[i]).position));
  return meansOf(nodes, std::move(sums), form.components());
}

std::vector<double> positionsOf(const Form& form, const Nodes& nodes) {
  std::vector<double> sums(4 * nodes.kinds.size());
  std::vector<Metric> metrics;
  const int* node = nodes.ofCells.data();
  for (const Cell& cell : nodes.cells) {
    form.geometry().at(cell, form.basis().nodes(), metrics);
    for (const Metric& metric : metrics) addSample(sums, *node++, metric.position);
  }
  return meansOf(nodes, std::move(sums), 3);
}

std::vector<double> byCell(const Form& form, const Nodes& nodes, const std::vector<double>& u) {
  std::vector<double> result;
  result.reserve(nodes.ofCells.size() * form.components());
  for (const int node : nodes.ofCells)
    for (int c = 0; c < form.components(); ++c) result.push_back(u[node * form.components() + c]);
  return result;
}

double squaredDistance(const Form& form, const Nodes& nodes, const std::vector<double>& u,
                       const ForestProblem::Vector& exact) {
  // At the element's own Gauss points the error is deceptively small.
  const Rule rule = Rule::gauss(form.basis().perAxis() + 1, form.dimension());
  std::vector<Metric> metrics;
  double sum = 0;
  const double* nodal = u.data();
  for (const Cell& cell : nodes.cells) {
    form.geometry().at(cell, rule.points, metrics);
    for (int q = 0; q < rule.size(); ++q) {
      const Point found = form.basis().evaluate(nodal, form.components(), rule.points[q], {}).value;
      const Point wanted = exact ? exact(metrics[q].position) : Point{};
      for (int c = 0; c < form.components(); ++c)
        sum +=
            rule.weights[q] * metrics[q].volume * (found[c] - wanted[c]) * (found[c] - wanted[c]);
    }
    nodal += form.basis().size() * form.components();
  }
  return sum;
}

}  // namespace RegionMG::Details::Adaptive
