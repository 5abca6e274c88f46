#include "Variants.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <numeric>
#include <set>

namespace RegionMG::Test {
namespace {

void subtract(Vector& y, double scale, const Vector& x) {
  std::transform(y.begin(), y.end(), x.begin(), y.begin(),
                 [&](double own, double other) { return own - scale * other; });
}

}  // namespace

Model filledLattice(const Index3& extent, const Coefficients& coefficients, int equations) {
  Model model = lattice(extent);
  model.equations = equations;
  fillMatrix(model, coefficients, 1);
  return model;
}

Model diffusion(const Index3& extent, const std::function<double(const Index3&, int)>& k,
                int equations) {
  Model model = lattice(extent);
  model.equations = equations;
  model.rows.resize(model.size());
  const ModelBox& box = model.boxes[0];
  forEachIndex(extent, [&](const Index3& cell) {
    for (int axis = 0; axis < 3; ++axis)
      for (int c = 0; c < equations && extent[axis] > 1; ++c) {
        const int row = box.at(cell) * equations + c;
        const double own = k(cell, axis) * std::pow(0.01, c);
        Index3 next = cell;
        if (cell[axis] == 0) model.rows[row][row] += own;
        if (++next[axis] == extent[axis]) {
          model.rows[row][row] += own;
        } else {
          model.link(row, box.at(next) * equations + c,
                     2 * own / (1 + k(cell, axis) / k(next, axis)));
        }
      }
  });
  return model;
}

Model concatenated(Model first, const Model& second) {
  const int regions = first.boxes.empty() ? 0 : first.boxes.back().region + 1;
  for (ModelBox box : second.boxes) {
    box.region += regions;
    for (int& node : box.nodes) node += first.nodes;
    first.boxes.push_back(box);
  }
  for (const auto& row : second.rows) {
    auto& moved = first.rows.emplace_back();
    for (const auto& [column, value] : row) moved[column + first.size()] = value;
  }
  first.nodes += second.nodes;
  return first;
}

void wrapAround(Model& model, int axis) {
  const ModelBox& box = model.boxes[0];
  Index3 face = box.extent;
  face[axis] = 1;
  forEachIndex(face, [&](const Index3& low) {
    Index3 high = low;
    high[axis] = box.extent[axis] - 1;
    for (int c = 0; c < model.equations; ++c)
      model.link(box.at(low) * model.equations + c, box.at(high) * model.equations + c, 1);
  });
}

void fixNodes(Model& model, const Where& where, double diagonal, bool eliminate) {
  const ModelBox& box = model.boxes[0];
  forEachIndex(box.extent, [&](const Index3& at) {
    for (int c = 0; c < model.equations && where(at); ++c) {
      const int row = box.at(at) * model.equations + c;
      for (const auto& entry : model.rows[row])
        if (eliminate && entry.first != row) model.rows[entry.first].erase(row);
      model.rows[row] = {{row, diagonal}};
    }
  });
}

Where boundaryOf(const Index3& extent) {
  return [=](const Index3& at) {
    bool outer = false;
    for (int a = 0; a < 3; ++a) outer = outer || (extent[a] > 1 && at[a] % (extent[a] - 1) == 0);
    return outer;
  };
}

void addWell(Model& model, const std::vector<int>& nodes) {
  const int n = model.equations;
  const int well = model.nodes++;
  model.rows.resize(model.size());
  for (int c = 0; c < n; ++c)
    for (const int node : nodes) model.link(well * n + c, node * n + c, 1);
}

void scaleRows(Model& model, const std::function<double(int)>& factorOf) {
  for (int row = 0; row < model.size(); ++row)
    for (auto& entry : model.rows[row]) entry.second *= factorOf(row);
}

void renumber(Model& model, const std::vector<int>& numbers) {
  const int n = model.equations;
  const auto moved = [&](int row) { return numbers[row / n] * n + row % n; };
  std::vector<std::map<int, double>> rows(model.size());
  for (int row = 0; row < model.size(); ++row)
    for (const auto& [column, value] : model.rows[row]) rows[moved(row)][moved(column)] = value;
  model.rows = std::move(rows);
  for (ModelBox& box : model.boxes)
    for (int& node : box.nodes) node = node == hole ? hole : numbers[node];
}

std::vector<int> numberByParts(Model& model, const Cuts& cuts, Random* shuffle) {
  std::vector<int> order((cuts[0].size() + 1) * (cuts[1].size() + 1) * (cuts[2].size() + 1));
  std::iota(order.begin(), order.end(), 0);
  if (shuffle != nullptr) std::shuffle(order.begin(), order.end(), *shuffle);
  std::vector<int> parts(model.nodes, static_cast<int>(order.size()) - 1);
  forEachIndex(model.boxes[0].extent, [&](const Index3& at) {
    std::size_t part = 0;
    for (int a = 2; a >= 0; --a)
      part = part * (cuts[a].size() + 1) +
             (std::upper_bound(cuts[a].begin(), cuts[a].end(), at[a]) - cuts[a].begin());
    parts[model.boxes[0].at(at)] = order[part];
  });
  std::vector<int> nodes(model.nodes);
  std::iota(nodes.begin(), nodes.end(), 0);
  std::stable_sort(nodes.begin(), nodes.end(), [&](int a, int b) { return parts[a] < parts[b]; });
  std::vector<int> numbers(model.nodes);
  for (int n = 0; n < model.nodes; ++n) numbers[nodes[n]] = n;
  renumber(model, numbers);
  std::sort(parts.begin(), parts.end());
  return parts;
}

Distributed distributedBy(const Model& model, const Owner& owner) {
  using Matrix = Tpetra::CrsMatrix<double>;
  Distributed problem(model);
  const auto comm = problem.map->getComm();
  problem.ownRows.clear();
  std::set<int, std::greater<>> used;
  for (int row = 0; row < model.size(); ++row) {
    if (owner(row / model.equations, comm->getSize()) != comm->getRank()) continue;
    problem.ownRows.push_back(row);
    for (const auto& entry : model.rows[row]) used.insert(entry.first);
  }
  const Teuchos::Array<GO> rows(problem.ownRows.begin(), problem.ownRows.end());
  const Teuchos::Array<GO> columns(used.begin(), used.end());
  const auto unknown = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
  problem.map = Teuchos::rcp(new Map(unknown, rows(), 0, comm));
  Teuchos::Array<std::size_t> lengths;
  for (const int row : problem.ownRows) lengths.push_back(model.rows[row].size());
  const auto A = Teuchos::rcp(
      new Matrix(problem.map, Teuchos::rcp(new Map(unknown, columns(), 0, comm)), lengths()));
  for (const int row : problem.ownRows)
    for (const auto& [column, value] : model.rows[row])
      A->insertGlobalValues(row, Teuchos::tuple<GO>(column), Teuchos::tuple(value));
  A->fillComplete();
  problem.A = A;
  return problem;
}

Preconditioner bare(const Distributed& problem) { return CreateTpetraPreconditioner(problem.A); }

Solution solveByGcr(const Distributed& problem, const Operator& M, const Vector& b,
                    double tolerance) {
  constexpr int most = 100;
  Solution solution{Vector(b.size()), 0};
  std::vector<std::pair<Vector, Vector>> directions;
  for (Vector r = b;
       !(dot(r, r) <= tolerance * tolerance * dot(b, b)) && solution.iterations < most;
       ++solution.iterations) {
    Vector p = problem.apply(M, r);
    Vector q = problem.apply(*problem.A, p);
    for (const auto& [oldP, oldQ] : directions) {
      const double share = dot(q, oldQ) / dot(oldQ, oldQ);
      subtract(p, share, oldP);
      subtract(q, share, oldQ);
    }
    const double step = dot(r, q) / dot(q, q);
    subtract(solution.x, -step, p);
    subtract(r, step, q);
    directions.emplace_back(std::move(p), std::move(q));
  }
  return solution;
}

}  // namespace RegionMG::Test
