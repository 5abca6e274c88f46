// Lattices whose numbering tells nothing, against the meshes that they were made from.
#include <gmock/gmock.h>

#include <cmath>
#include <cstdlib>
#include <numeric>
#include <utility>

#include "RegionMG_Text.hpp"
#include "Variants.hpp"

namespace RegionMG::Test {
namespace {

using Details::text;
using testing::HasSubstr;
using testing::Not;

enum class Order { Natural, Levels, Morton, Random };

/// The nodes in the order in which a breadth-first search meets them, as in Cuthill-McKee.
std::vector<int> byLevels(const Model& model) {
  std::vector<int> order;
  std::vector<bool> seen(model.nodes);
  const auto meet = [&](int node) {
    if (!seen[node]) order.push_back(node);
    seen[node] = true;
  };
  for (std::size_t next = 0, root = 0; next < seen.size(); ++next) {
    while (next == order.size()) meet(static_cast<int>(root++));
    for (const auto& entry : model.rows[order[next] * model.equations])
      meet(entry.first / model.equations);
  }
  return order;
}

Model inOrder(Model model, Order order, unsigned seed = 0) {
  std::vector<int> nodes(model.nodes);
  std::iota(nodes.begin(), nodes.end(), 0);
  Random random(seed);
  if (order == Order::Levels) nodes = byLevels(model);
  if (order == Order::Random) std::shuffle(nodes.begin(), nodes.end(), random);
  if (order == Order::Morton) {
    std::vector<int> keys(model.nodes);
    forEachIndex(model.boxes[0].extent, [&](const Index3& at) {
      const int node = model.boxes[0].at(at);
      for (int bit = 0; bit < 24 && node != hole; ++bit)
        keys[node] |= ((at[bit % 3] >> bit / 3) & 1) << bit;
    });
    std::stable_sort(nodes.begin(), nodes.end(), [&](int a, int b) { return keys[a] < keys[b]; });
  }
  std::vector<int> numbers(model.nodes);
  for (int n = 0; n < model.nodes; ++n) numbers[nodes[n]] = n;
  renumber(model, numbers);
  return model;
}

/// A lattice with rows for the chosen cells only.
Model maskedLattice(const Index3& extent, const Where& isActive) {
  Model model;
  ModelBox box{0, {}, extent, {}};
  forEachIndex(extent,
               [&](const Index3& at) { box.nodes.push_back(isActive(at) ? model.nodes++ : hole); });
  model.boxes = {box};
  return model;
}

Model filled(Model model, int axesAtOnce) {
  fillMatrix(model, {axesAtOnce}, 1);
  return model;
}

/// With no description of the matrix.
Preconditioner precondition(const Distributed& problem, const std::string& assignments) {
  Teuchos::ParameterList list;
  setParameters(list, "coarse: max size=40;" + assignments);
  return CreateTpetraPreconditioner(problem.A, list);
}

void expectExactProduct(const Distributed& problem, const Preconditioner& M) {
  const Vector x = randomVector(problem.model.size(), 3);
  EXPECT_LT(distance(problem.apply(*M->systemOperator(), x), problem.model.times(x)), 1e-13);
}

Model randomMaskedLattice(Random& random) {
  const bool solid = between(random, 0, 2) > 0;
  const int most = solid ? 15 : 44;
  const Index3 extent = {between(random, most - 4, most), between(random, most * 2 / 3, most),
                         solid ? between(random, 8, most) : 1};
  const int mask = between(random, 0, 4);
  const double phase = between(random, 0, 62) / 10.0;
  Model model = maskedLattice(extent, [&](const Index3& at) {
    const double x = (at[0] + 0.5) / extent[0];
    const double y = (at[1] + 0.5) / extent[1];
    const double z = (at[2] + 0.5) / extent[2];
    return mask == 0   ? y < 0.75 + 0.2 * std::sin(7 * x + phase) * std::cos(4 * z)
           : mask == 1 ? std::hypot(x - 0.5, y - 0.4, z - 0.5) > 0.2
           : mask == 2 ? x < 0.6 || y < 0.6
                       : true;
  });
  model.equations = between(random, 0, 4) == 0 ? 3 : 1;
  fillMatrix(model, {between(random, 1, 3), 2}, random());
  if (mask == 3) fixNodes(model, boundaryOf(extent), 1, true);
  if (mask == 4 && between(random, 0, 1) == 0) wrapAround(model, 0);
  return model;
}

TEST(Grown, AnyNumberingMaskAndDistributionConvergesLikeTheNaturalTwin) {
  const char* more = std::getenv("REGIONMG_TEST_SEEDS");
  const unsigned seeds = more != nullptr ? std::stoi(more) : 12;
  for (unsigned seed = 0; seed < seeds; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Model natural = randomMaskedLattice(random);
    const Distributed twin(natural, {Spread::Contiguous, 0, 0, 1, true});
    const Preconditioner described = twin.precondition("coarse: max size=40");

    const Distributed problem(inOrder(natural, static_cast<Order>(1 + seed % 3), seed),
                              randomDistribution(seed));
    const Preconditioner M = precondition(problem, "");
    EXPECT_GT(M->summary().structuredFraction, 0.99) << M->summary();
    EXPECT_LE(problem.iterations(*M), twin.iterations(*described) + 3)
        << M->summary() << described->summary();
    expectExactProduct(problem, M);
  }
}

TEST(Grown, EveryStencilFitsItsBoxesWhole) {
  for (const Index3& extent : {Index3{12, 9, 8}, Index3{31, 17, 1}})
    for (const int axesAtOnce : {1, 2, 3})
      for (const Order order : {Order::Levels, Order::Random}) {
        const Distributed problem(inOrder(filledLattice(extent, {axesAtOnce}), order));
        const Summary summary =
            precondition(problem, "max levels=1; coarse: type=RELAXATION")->summary();
        EXPECT_THAT(summary.notes[0], HasSubstr("Found a lattice of")) << axesAtOnce;
        EXPECT_THAT(summary.notes[1], Not(HasSubstr("sparse"))) << axesAtOnce;
        EXPECT_EQ(summary.structuredFraction, 1);
      }
}

TEST(Grown, DirichletRowsThatKeepTheirColumnsKeepTheirPlaces) {
  for (const int axesAtOnce : {1, 3}) {
    Model model = filledLattice({11, 11, 11}, {axesAtOnce});
    fixNodes(model, boundaryOf({11, 11, 11}), 1, false);
    const Distributed problem(inOrder(model, Order::Morton));
    const Preconditioner M = precondition(problem, "");
    EXPECT_THAT(M->summary().notes[0], HasSubstr("Found a lattice of 11x11x11 nodes"));
    EXPECT_EQ(M->summary().structuredFraction, 1);
    expectExactProduct(problem, M);
  }
}

TEST(Grown, WellsAndAConstraintOnEveryNodeStaySparse) {
  Model model = filledLattice({12, 12, 12});
  std::vector<int> all(model.nodes);
  std::iota(all.begin(), all.end(), 0);
  for (const int top : {0, 17, 70}) addWell(model, {top, top + 144, top + 288, top + 432});
  addWell(model, all);
  for (const Order order : {Order::Morton, Order::Random}) {
    const Distributed problem(inOrder(model, order));
    const Preconditioner M = precondition(problem, "");
    EXPECT_EQ(M->summary().notes[0], "Found a lattice of 12x12x12 nodes, and 4 more nodes.");
    EXPECT_THAT(M->summary().notes[1], HasSubstr("% of the entries are sparse"));
    expectExactProduct(problem, M);
  }
}

TEST(Grown, PeriodicAxesCloseInSharedSeams) {
  for (const int axesAtOnce : {1, 3}) {
    Model model = lattice({25, 21, 1});
    for (int& node : model.boxes[0].nodes) node = node % 25 % 24 + node / 25 % 20 * 24;
    model.nodes = 24 * 20;
    const Distributed problem(inOrder(filled(model, axesAtOnce), Order::Random));
    const Preconditioner M = precondition(problem, "");
    EXPECT_EQ(M->summary().notes[0], "Found a lattice of 24x20 nodes, periodic in i and j.");
    EXPECT_THAT(M->summary().notes[1], Not(HasSubstr("sparse")));
    expectExactProduct(problem, M);
  }
}

TEST(Grown, BlocksEndAtIrregularEdges) {
  for (const int around : {3, 5})
    for (const int height : {1, 8})
      for (const int axesAtOnce : {1, 3}) {
        SCOPED_TRACE(text(around, " blocks, ", height, " high, ", axesAtOnce, " axes at once"));
        const Model model = filled(aroundAnEdge(around, height == 1 ? 21 : 9, height), axesAtOnce);
        const Distributed problem(inOrder(model, Order::Levels));
        const Preconditioner M = precondition(problem, "");
        EXPECT_GT(M->summary().structuredFraction, axesAtOnce == 3 ? 0.999 : 0.9) << M->summary();
        EXPECT_LE(M->summary().regions, around + 1) << M->summary();
        const Distributed twin(model);
        EXPECT_LE(problem.iterations(*M),
                  twin.iterations(*twin.precondition("coarse: max size=40")) + 4)
            << M->summary();
        expectExactProduct(problem, M);
      }
}

Model basin(double verticalWeight) {
  const Index3 extent = {33, 33, 17};
  Model model = maskedLattice(extent, [](const Index3& at) {
    return at[2] < 11 + 5 * std::sin(0.5 * at[0]) * std::sin(0.3 * at[1] + 0.01 * at[0] * at[1]);
  });
  Coefficients coefficients;
  coefficients.axisWeight[2] = verticalWeight;
  fillMatrix(model, coefficients, 1);
  return model;
}

TEST(Grown, HolesOnASeamForceNoLayerOntoTheCoarseLevel) {
  Model model = basin(1);
  cutIntoRegions(model, {{{16}, {16}, {}}});
  const Distributed problem(model);
  for (const Preconditioner& M : {problem.precondition(), precondition(problem, "")}) {
    EXPECT_LT(6 * M->summary().levels[1].rows, M->summary().rows) << M->summary();
    EXPECT_LE(problem.iterations(*M), 20) << M->summary();
  }
}

TEST(Grown, StrongLinesThatEndOnASeaBedConvergeLikeWholeOnes) {
  const Distributed problem(basin(400));
  const Preconditioner M = precondition(problem, "");
  EXPECT_EQ(M->summary().structuredFraction, 1);
  EXPECT_LE(problem.iterations(*M), 15) << M->summary();
}

/// Adds nodes that are each linked to three recent ones, starting from the lattice's last face.
void addIrregularPart(Model& model, int count, int reach) {
  Random random(5);
  for (int n = 0; n < count; ++n) {
    std::vector<int> links(3);
    for (int& link : links)
      link = between(random, std::max(model.nodes - reach, 0), model.nodes - 1);
    addWell(model, links);
  }
}

TEST(Grown, ALatticeBesideAnIrregularMesh) {
  Model model = filledLattice({12, 12, 12}, {3});
  addIrregularPart(model, 600, 144);
  const Distributed problem(inOrder(model, Order::Levels));
  const Preconditioner M = precondition(problem, "");
  EXPECT_THAT(M->summary().notes[0], HasSubstr("Found a lattice of 12x12x12 nodes"));
  expectExactProduct(problem, M);
}

TEST(Grown, TheSummarySaysWhyNothingWasFound) {
  Model model = filledLattice({2, 1, 1});
  addIrregularPart(model, 1000, 30);
  EXPECT_THAT(precondition(Distributed(model), "")->summary().notes[0],
              HasSubstr("Found no lattice to use: no sampled row has the neighbours of a stencil"));
  model = filledLattice({9, 9, 9}, {3});
  addIrregularPart(model, 1000, 30);
  EXPECT_THAT(precondition(Distributed(inOrder(model, Order::Levels)), "")->summary().notes[0],
              HasSubstr("Found no lattice to use: boxes would hold only 4"));
}

TEST(Grown, AScalarNumberedAlongDiagonalsIsNotTakenForASystem) {
  const Model natural = diffusion({64, 64, 1}, [](const Index3&, int) { return 1.0; });
  const Distributed problem(inOrder(natural, Order::Levels));
  const Preconditioner M = precondition(problem, "");
  EXPECT_EQ(M->summary().notes[0], "Found a lattice of 64x64 nodes.");
  const Distributed twin(natural);
  EXPECT_LE(problem.iterations(*M), twin.iterations(*precondition(twin, "")) + 1);
}

/// The same rows as single unknowns, one component after another.
Model byComponent(Model model) {
  const int n = std::exchange(model.equations, 1);
  const int nodes = std::exchange(model.nodes, model.nodes * n);
  std::vector<int> numbers(model.nodes);
  for (int row = 0; row < model.nodes; ++row) numbers[row] = row % n * nodes + row / n;
  const std::vector<ModelBox> boxes = model.boxes;
  renumber(model, numbers);
  model.boxes = boxes;
  return model;
}

TEST(Grown, UnknownsNumberedByComponentAreFoundOrDescribed) {
  Model natural = filledLattice({11, 10, 9}, {}, 3);
  for (int row = 0; row < natural.size(); ++row)
    if (row % 3 > 0) natural.link(row - 1, row, 0.5);
  const Distributed twin(natural, {Spread::Contiguous, 0, 0, 1, true});
  const int iterations = twin.iterations(*twin.precondition("coarse: max size=40"));
  for (const Spread spread : {Spread::Contiguous, Spread::Scattered})
    for (const Order order : {Order::Natural, Order::Morton}) {
      const Distributed problem(byComponent(inOrder(natural, order)), {spread, 1, 0, 1, true});
      const Preconditioner found = precondition(problem, "");
      EXPECT_THAT(found->summary().notes[0],
                  HasSubstr("A node has 3 unknowns, numbered by component."));
      const std::string given = "coarse: max size=40; number of equations=3";
      for (const Preconditioner& M :
           {found, problem.precondition(given),
            problem.precondition(given + "; unknown ordering=component")}) {
        EXPECT_EQ(M->summary().structuredFraction, 1);
        EXPECT_LE(problem.iterations(*M), iterations + 3);
        expectExactProduct(problem, M);
      }
      EXPECT_THAT(precondition(problem, "unknown ordering=node")->summary().notes[0],
                  Not(HasSubstr("component")));
    }
}

TEST(Grown, ComponentsNeedIdsWithoutGaps) {
  const Distributed problem(filledLattice({6, 6, 1}), {Spread::Contiguous, 0, 7, 3});
  EXPECT_THAT(
      errorOf([&] { precondition(problem, "number of equations=2; unknown ordering=component"); }),
      HasSubstr("36 rows must be 2 equal runs of ids from 0 on"));
}

}  // namespace
}  // namespace RegionMG::Test
