// Algebraic hierarchies on whole problems: fill, aggressive coarsening, threads, strength.
#include <gmock/gmock.h>

#include <Teuchos_DefaultSerialComm.hpp>

#include <cmath>
#include "Distributed.hpp"
#include "RegionMG_HostThreads.hpp"

namespace RegionMG::Test {
namespace {

using testing::HasSubstr;

const std::string unstructured = "structured: algorithm=none; ";
const std::array<std::string, 4> methods = {"multigrid algorithm=sa",
                                            "multigrid algorithm=classical",
                                            "multigrid algorithm=sa; aggressive levels=1",
                                            "multigrid algorithm=classical; aggressive levels=1"};

Model filledLattice(const Index3& extent, const Coefficients& coefficients = {}) {
  Model model = lattice(extent);
  fillMatrix(model, coefficients, 1);
  return model;
}

/// The model and further unknowns, each coupled to all of its own.
Model withHubs(Model model, int hubs, double coupling) {
  const int cells = model.nodes;
  model.nodes += hubs;
  model.rows.resize(model.nodes);
  for (int hub = cells; hub < model.nodes; ++hub)
    for (int cell = 0; cell < cells; ++cell) model.link(cell, hub, coupling);
  return model;
}

TEST(Unstructured, HubsDoNotFillTheCoarseLevels) {
  Model leaves = lattice({1999, 1, 1});
  leaves.rows.resize(leaves.nodes);
  leaves.rows[0][0] = 1;
  const Model cube = filledLattice({16, 16, 16});
  for (const Model& model :
       {withHubs(cube, 1, 1e-3), withHubs(cube, 3, 0.5), withHubs(leaves, 1, 1)})
    for (const std::string& method : methods)
      for (const Spread spread : {Spread::Contiguous, Spread::FirstRankEmpty}) {
        SCOPED_TRACE(testing::Message() << method << ", " << model.size() << " rows");
        const Distributed problem(model, {spread});
        const Preconditioner M = problem.precondition(unstructured + method);
        EXPECT_LT(M->summary().operatorComplexity, 5);
        EXPECT_LE(problem.iterations(*M), 25);
      }
}

TEST(Unstructured, AnAggressiveLevelIsCheaperAndStillConverges) {
  for (const Index3& extent : {Index3{20, 19, 21}, Index3{80, 70, 1}}) {
    const Distributed problem(filledLattice(extent, {1, 10}));
    for (int method = 0; method < 2; ++method) {
      const Preconditioner usual = problem.precondition(unstructured + methods[method]);
      const Preconditioner cheap = problem.precondition(unstructured + methods[method + 2]);
      EXPECT_THAT(cheap->summary().levels[0].coarsening, HasSubstr("aggressive"));
      EXPECT_LT(cheap->summary().levels[1].rows, 0.7 * usual->summary().levels[1].rows);
      EXPECT_LT(cheap->summary().operatorComplexity, 0.9 * usual->summary().operatorComplexity);
      EXPECT_LE(problem.iterations(*cheap), 5 * problem.iterations(*usual) / 2);
    }
  }
}

// Bilinear elements on flat cells couple the weak direction and the corners too, which misleads a
// test on the entries' sizes. Distances do not.
TEST(Unstructured, TheDistanceLaplacianFollowsStretchedElements) {
  constexpr int n = 48;
  constexpr double width = 30;
  Model model = lattice({n, n, 1});
  model.rows.resize(model.size());
  const double across = width / 6;
  const double along = 1 / (6 * width);
  forEachIndex({n - 1, n - 1, 1}, [&](const Index3& cell) {
    const int first = cell[1] * n + cell[0];
    for (const int side : {0, 1}) {
      model.link(first + side * n, first + side * n + 1, 2 * along - across);
      model.link(first + side, first + side + n, 2 * across - along);
      model.link(first + side, first + n + 1 - side, across + along);
    }
  });
  for (int j = 0; j < n; ++j) model.rows[j * n][j * n] += along;
  const Distributed problem(model);
  std::vector<Vector> axes(2);
  forEachIndex({n, n, 1}, [&](const Index3& node) {
    axes[0].push_back(width * node[0]);
    axes[1].push_back(node[1]);
  });
  const auto iterationsWith = [&](const std::string& scheme) {
    Teuchos::ParameterList params = problem.parameters(
        unstructured + "aggregation: drop tol=0.02; aggregation: drop scheme=" + scheme);
    params.sublist("user data").set("Coordinates", problem.scatter(axes));
    return problem.iterations(*CreateTpetraPreconditioner(problem.A, params));
  };
  const int byDistance = iterationsWith("distance laplacian");
  EXPECT_LE(byDistance, 20);
  EXPECT_LT(2 * byDistance, iterationsWith("classical"));
}

TEST(Unstructured, WithItsNullVectorAScaledMatrixTakesAboutTheIterationsOfThePlainOne) {
  const Model plain = filledLattice({16, 15, 14});
  Model scaled = plain;
  Vector units = randomVector(plain.size(), 1);
  for (double& unit : units) unit = std::pow(100, unit);
  for (int row = 0; row < scaled.size(); ++row)
    for (auto& [column, value] : scaled.rows[row]) value /= units[row] * units[column];
  const Distributed problem(scaled);
  Teuchos::ParameterList params = problem.parameters(unstructured);
  params.sublist("user data").set("Nullspace", problem.scatter({units}));
  const Distributed twin(plain);
  // The tolerance is on a residual whose rows now differ by 10^4, which is up to half as many
  // digits more.
  EXPECT_LE(problem.iterations(*CreateTpetraPreconditioner(problem.A, params)),
            twin.iterations(*twin.precondition(unstructured)) * 3 / 2 + 1);
}

TEST(Unstructured, ThreadsKeepTheCycleSymmetricAndItsIterations) {
  const Details::Target usual = Details::target();
  for (unsigned seed = 0; seed < 8; ++seed) {
    Model model = lattice({13, 12, 36});
    model.equations = seed < 4 ? 1 : seed < 6 ? 3 : 2;
    fillMatrix(model, {1, 10}, seed);
    const Distributed problem(model);
    SCOPED_TRACE(seed);
    Details::target() = {1, false, 16};
    const int alone = problem.iterations(*problem.precondition(unstructured + methods[seed % 4]));
    Details::target().threads = 3;
    const Preconditioner M = problem.precondition(unstructured + methods[seed % 4]);
    const Vector x = randomVector(model.size(), 3);
    const Vector y = randomVector(model.size(), 4);
    EXPECT_NEAR(dot(y, problem.apply(*M, x)) / dot(x, problem.apply(*M, y)), 1, 1e-7);
    EXPECT_LE(problem.iterations(*M), alone + 3);
  }
  Details::target() = usual;
}

TEST(Unstructured, ThreadsShareLongSeamsAndKeepTheCycleSymmetric) {
  const Details::Target usual = Details::target();
  Model model = lattice({34, 33, 32});
  cutIntoRegions(model, {{{5, 11, 17, 22, 28}, {5, 11, 17, 22, 28}, {8, 16, 24}}});
  fillMatrix(model, {1, 2, 0, 1e-3, 20}, 1);
  Distribution alone;
  alone.comm = Teuchos::rcp(new Teuchos::SerialComm<int>());
  const Distributed problem(model, alone);
  Details::target().threads = 1;
  const int iterations = problem.iterations(*problem.precondition());
  Details::target().threads = 3;
  const Preconditioner M = problem.precondition();
  const Vector x = randomVector(model.size(), 3);
  const Vector y = randomVector(model.size(), 4);
  EXPECT_NEAR(dot(y, problem.apply(*M, x)) / dot(x, problem.apply(*M, y)), 1, 1e-7);
  EXPECT_LE(problem.iterations(*M), iterations + 1);
  Details::target() = usual;
}

}  // namespace
}  // namespace RegionMG::Test
