#include "Distributed.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

namespace RegionMG::Test {
namespace {

std::vector<int> dealRows(const Model& model, Spread spread, int rank, int ranks) {
  Random random(7);
  std::vector<int> rows;
  for (int row = 0; row < model.size(); ++row) {
    const int node = row / model.equations;
    const int skipped = spread == Spread::FirstRankEmpty && ranks > 1 ? 1 : 0;
    int owner = skipped + row * (ranks - skipped) / model.size();
    if (spread == Spread::RoundRobin) owner = node % ranks;
    if (spread == Spread::Scattered) owner = between(random, 0, ranks - 1);
    if (owner == rank) rows.push_back(row);
  }
  if (spread == Spread::Scattered) std::shuffle(rows.begin(), rows.end(), random);
  return rows;
}

void addScaled(Vector& y, double scale, const Vector& x) {
  for (std::size_t i = 0; i < y.size(); ++i) y[i] += scale * x[i];
}

}  // namespace

Distribution randomDistribution(unsigned seed) {
  Random random(seed + 1000);
  Distribution distribution;
  distribution.spread = static_cast<Spread>(between(random, 0, 3));
  distribution.indexBase = between(random, 0, 1);
  const GO firstNodes[] = {0, 0, 7, sizeof(GO) > 4 ? static_cast<GO>(1LL << 33) : 0};
  distribution.firstNode = firstNodes[between(random, 0, 3)];
  distribution.nodeStride = distribution.firstNode == 7 ? 3 : 1;
  distribution.everyRankListsAll = between(random, 0, 4) == 0;
  return distribution;
}

Distributed::Distributed(const Model& whole, const Distribution& distribution) : model(whole) {
  const auto comm = distribution.comm.is_null() ? Tpetra::getDefaultComm() : distribution.comm;
  const int n = model.equations;
  const auto nodeId = [&](int node) {
    return distribution.firstNode + node * distribution.nodeStride;
  };
  const auto rowId = [&](int row) {
    return distribution.indexBase + nodeId(row / n) * n + row % n;
  };
  ownRows = dealRows(model, distribution.spread, comm->getRank(), comm->getSize());
  Teuchos::Array<GO> ids;
  Teuchos::Array<std::size_t> lengths;
  for (const int row : ownRows) {
    ids.push_back(rowId(row));
    lengths.push_back(model.rows[row].size());
  }
  map = Teuchos::rcp(new Map(model.size(), ids(), distribution.indexBase, comm));
  const auto matrix = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, lengths()));
  for (const int row : ownRows) {
    Teuchos::Array<GO> columns;
    Teuchos::Array<double> values;
    for (const auto& [column, value] : model.rows[row]) {
      columns.push_back(rowId(column));
      values.push_back(value);
    }
    matrix->insertGlobalValues(rowId(row), columns(), values());
  }
  matrix->fillComplete();
  A = matrix;

  for (std::size_t b = 0; b < model.boxes.size(); ++b) {
    if (!distribution.everyRankListsAll && static_cast<int>(b) % comm->getSize() != comm->getRank())
      continue;
    const ModelBox& box = model.boxes[b];
    std::vector<GO> nodes;
    for (const int node : box.nodes) nodes.push_back(node == hole ? layout.noNode : nodeId(node));
    Index3 upper = box.lower;
    for (int a = 0; a < 3; ++a) upper[a] += box.extent[a] - 1;
    if (box.unstructured) {
      layout.addUnstructured(box.region, nodes);
    } else {
      layout.addBox(box.region, box.lower, upper, nodes);
    }
  }
}

Teuchos::ParameterList Distributed::parameters(const std::string& assignments) const {
  Teuchos::ParameterList list;
  list.set("number of equations", model.equations);
  setParameters(list, assignments);
  return list;
}

Preconditioner Distributed::precondition(const std::string& assignments) const {
  return CreateTpetraPreconditioner(A, layout, parameters(assignments));
}

Teuchos::RCP<MultiVector> Distributed::scatter(const std::vector<Vector>& columns) const {
  auto vectors = Teuchos::rcp(new MultiVector(map, columns.size()));
  const auto view = vectors->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (std::size_t c = 0; c < columns.size(); ++c)
    for (std::size_t i = 0; i < ownRows.size(); ++i) view(i, c) = columns[c][ownRows[i]];
  return vectors;
}

Vector Distributed::gather(const MultiVector& vectors, int column) const {
  Vector own(model.size());
  const auto data = vectors.getData(column);
  for (std::size_t i = 0; i < ownRows.size(); ++i) own[ownRows[i]] = data[i];
  Vector all(own.size());
  Teuchos::reduceAll(*map->getComm(), Teuchos::REDUCE_SUM, model.size(), own.data(), all.data());
  return all;
}

Vector Distributed::apply(const Operator& M, const Vector& x) const {
  MultiVector y(map, 1);
  M.apply(*scatter({x}), y);
  return gather(y);
}

int Distributed::iterations(const Operator& M) const {
  constexpr int most = 200;
  Vector r = apply(*A, randomVector(model.size(), 1));
  const double target = 1e-16 * dot(r, r);
  Vector p(r.size());
  double previous = 1;
  for (int iteration = 0; iteration < most; ++iteration) {
    if (dot(r, r) <= target) return iteration;
    Vector z = apply(M, r);
    const double product = dot(r, z);
    addScaled(z, product / previous, p);
    p = z;
    previous = product;
    const Vector q = apply(*A, p);
    addScaled(r, -product / dot(p, q), q);
  }
  return most;
}

Vector Distributed::history(const Operator& M, int cycles) const {
  Vector r = randomVector(model.size(), 2);
  Vector norms;
  for (int cycle = 0; cycle < cycles; ++cycle) {
    addScaled(r, -1, apply(*A, apply(M, r)));
    norms.push_back(std::sqrt(dot(r, r)));
  }
  return norms;
}

std::string errorOf(const std::function<void()>& f) {
  try {
    f();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no InputError was thrown";
}

}  // namespace RegionMG::Test
