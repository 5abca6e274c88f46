// The contract of TpetraOperator: apply, reuse, errors and extension.
#include <gmock/gmock.h>

#include <Teuchos_TimeMonitor.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <atomic>
#include <cstdlib>
#include <new>

#include "Distributed.hpp"

namespace {
std::atomic<long> allocations{0};
std::atomic<std::size_t> smallestCounted{0};
}  // namespace

[[gnu::noinline]] void* operator new(std::size_t bytes) {
  if (bytes >= smallestCounted) ++allocations;
  if (void* block = std::malloc(bytes > 0 ? bytes : 1)) return block;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, std::size_t /*bytes*/) noexcept {
  std::free(block);
}

namespace RegionMG::Test {
namespace {

using Matrix = Tpetra::CrsMatrix<double>;
using testing::HasSubstr;

Model sample(unsigned seed = 1, int equations = 1) {
  Model model = tJunction({17, 14, 6}, 7, 6);
  model.equations = equations;
  model.boxes[2].unstructured = true;
  fillMatrix(model, {2, 10}, seed);
  return model;
}

TEST(Apply, HonoursAlphaBetaColumnsAndAliases) {
  // Scattered rows of two equations split nodes between ranks.
  for (const int equations : {1, 2}) {
    const Distributed problem(sample(1, equations), {Spread::Scattered});
    const Preconditioner M = problem.precondition();
    const int n = problem.model.size();
    const std::vector<Vector> x = {randomVector(n, 1), Vector(n), randomVector(n, 2)};
    const auto expected = [&](int from, int to) {
      Vector y = problem.apply(*M, x[from]);
      for (int i = 0; i < n; ++i) y[i] = 2 * y[i] - 3 * x[to][i];
      return y;
    };
    const auto same = problem.scatter(x);
    M->apply(*same, *same, Teuchos::NO_TRANS, 2, -3);
    EXPECT_LT(distance(problem.gather(*same, 0), expected(0, 0)), 1e-14);
    EXPECT_EQ(problem.gather(*same, 1), Vector(n));
    EXPECT_LT(distance(problem.gather(*same, 2), expected(2, 2)), 1e-14);

    const auto shifted = problem.scatter(x);
    M->apply(*shifted->subView(Teuchos::Range1D(0, 1)),
             *shifted->subViewNonConst(Teuchos::Range1D(1, 2)), Teuchos::NO_TRANS, 2, -3);
    EXPECT_LT(distance(problem.gather(*shifted, 2), expected(1, 2)), 1e-14);

    const auto swapped = problem.scatter(x);
    M->apply(*swapped->subView(Teuchos::tuple<std::size_t>(2, 0)()),
             *swapped->subViewNonConst(Teuchos::tuple<std::size_t>(0, 2)()), Teuchos::NO_TRANS, 2,
             -3);
    EXPECT_LT(distance(problem.gather(*swapped, 0), expected(2, 0)), 1e-14);
    EXPECT_LT(distance(problem.gather(*swapped, 2), expected(0, 2)), 1e-14);
  }
}

TEST(Apply, IsLinearToRoundingByDefault) {
  const Distributed problem(sample());
  const Preconditioner M = problem.precondition();
  const Vector x = randomVector(problem.model.size(), 1);
  Vector y = randomVector(problem.model.size(), 2);
  Vector sum = problem.apply(*M, y);
  const Vector Mx = problem.apply(*M, x);
  for (std::size_t i = 0; i < x.size(); ++i) {
    y[i] += x[i] / 3;
    sum[i] += Mx[i] / 3;
  }
  EXPECT_LT(distance(problem.apply(*M, y), sum), 1e-11);
}

TEST(Apply, ForgetsANaN) {
  const Distributed problem(sample());
  for (const char* parameters : {"", "smoother: type=CHEBYSHEV", "precision=single"}) {
    const Preconditioner M = problem.precondition(parameters);
    const Vector x = randomVector(problem.model.size(), 1);
    const Vector before = problem.apply(*M, x);
    Vector bad = x;
    bad[40] = std::nan("");
    const auto y = problem.scatter({bad});
    M->apply(*y, *y);
    M->apply(*problem.scatter({x}), *y);
    EXPECT_EQ(problem.gather(*y), before) << parameters;
  }
}

bool launchesAllocate() {
  const long before = allocations;
  const Kokkos::RangePolicy<> policy(0, 1);
  return allocations > before;
}

TEST(Apply, AllocatesNothing) {
  // Kokkos 4 makes a handle and some short strings for every launch.
  if (launchesAllocate()) smallestCounted = 256;
  const Distributed problem(sample(), {Spread::RoundRobin});
  for (const char* parameters :
       {"", "smoother: type=CHEBYSHEV; cycle type=F", "relaxation: type=Jacobi; precision=single",
        "structured: max levels=2; coarse: max size=10", "smoother: type=LINE; coarse: max size=10",
        "smoother: type=LINE; relaxation: type=Jacobi", "smoother: type=ILU; max levels=2",
        "smoother: type=RUIZ-ILUT", "structured: interpolation=cell-linear",
        "structured: algorithm=SSAMG"}) {
    const Preconditioner M = problem.precondition(parameters);
    const auto x = problem.scatter({randomVector(problem.model.size(), 1)});
    MultiVector y(problem.map, 1);
    M->apply(*x, y);
    const long before = allocations;
    M->apply(*x, y);
    const long made = allocations - before;
    EXPECT_EQ(made, 0) << parameters;
  }
}

TEST(Apply, RunsTeuchosTimers) {
  const Distributed problem(sample());
  const Preconditioner M = problem.precondition();
  const auto timer = Teuchos::TimeMonitor::lookupCounter("RegionMG: apply");
  ASSERT_FALSE(timer.is_null());
  const int before = timer->numCalls();
  problem.apply(*M, Vector(problem.model.size()));
  EXPECT_EQ(timer->numCalls(), before + 1);
  EXPECT_GT(Teuchos::TimeMonitor::lookupCounter("RegionMG: setup: total")->numCalls(), 0);
}

TEST(Reuse, EqualsAFreshSetupWithEverySmoother) {
  const Distributed first(sample(1));
  Model changed = sample(2);
  fillMatrix(changed, {2, 1e3, 0.3}, 2);
  const Distributed second(changed);
  const Vector x = randomVector(changed.size(), 1);
  for (const char* parameters :
       {"", "relaxation: type=l1-Jacobi", "smoother: type=CHEBYSHEV", "smoother: type=RILUK",
        "smoother: type=LINE", "smoother: type=ILU", "smoother: type=RUIZ-ILUT",
        "structured: algorithm=SSAMG"}) {
    const Preconditioner M = first.precondition(parameters);
    ReuseTpetraPreconditioner(second.A, *M);
    EXPECT_EQ(second.apply(*M, x), second.apply(*second.precondition(parameters), x)) << parameters;
  }
}

TEST(Reuse, LeavesThePreconditionerAloneWhenItFails) {
  Model model = sample();
  const Distributed problem(model);
  const Preconditioner M = problem.precondition();
  const Vector x = randomVector(model.size(), 1);
  const Vector before = problem.apply(*M, x);
  model.rows[700][700] = std::nan("");
  EXPECT_THAT(errorOf([&] { ReuseTpetraPreconditioner(Distributed(model).A, *M); }),
              HasSubstr("row 700"));
  EXPECT_THAT(errorOf([&] { ReuseTpetraPreconditioner(Distributed(sample(1, 2)).A, *M); }),
              HasSubstr("maps of the first"));
  EXPECT_EQ(problem.apply(*M, x), before);
}

TEST(Errors, NameTheCauseOnEveryRank) {
  const auto errorWith = [](const std::function<void(Model&)>& spoil, const char* parameters = "") {
    Model model = sample();
    spoil(model);
    return errorOf([&] { Distributed(model).precondition(parameters); });
  };
  EXPECT_THAT(errorWith([](Model& m) { m.rows[9].clear(); }),
              HasSubstr("row 9 of the matrix is empty"));
  EXPECT_THAT(errorWith([](Model& m) { m.rows[1400][3] = HUGE_VAL; }), HasSubstr("row 1400"));
  EXPECT_THAT(errorWith([](Model& m) { m.boxes[1].nodes[5] = 99999; }),
              HasSubstr("node 99999 of region 1"));
  EXPECT_THAT(errorWith([](Model& m) { m.boxes[2].nodes[5] = -7; }),
              HasSubstr("node -7 of region 2"));
  EXPECT_THAT(errorWith([](Model& m) { m.boxes[1].nodes[50] = m.boxes[1].nodes[20]; }),
              HasSubstr("twice in one box"));
  EXPECT_THAT(errorWith([](Model& m) { m.boxes[1].nodes.pop_back(); }), HasSubstr("but lists 383"));
  EXPECT_THAT(errorWith([](Model&) {}, "grid: dimensions=17x14x5"),
              HasSubstr("17x14x5 = 1190 nodes, but the matrix has 1428 rows"));
  EXPECT_THAT(errorWith([](Model&) {}, "number of equations=5"), HasSubstr("do not form nodes"));
}

TEST(Errors, RefuseWhatIsNoSquareFilledMatrix) {
  const Distributed problem(sample());
  const auto A = Teuchos::rcp(new Matrix(problem.map, 1));
  EXPECT_THAT(errorOf([&] { CreateTpetraPreconditioner(A); }), HasSubstr("not fill-complete"));
  A->fillComplete(Teuchos::rcp(new Map(5, 0, problem.map->getComm())), problem.map);
  EXPECT_THAT(errorOf([&] { CreateTpetraPreconditioner(A); }), HasSubstr("not square"));
  EXPECT_THAT(errorOf([&] { CreateTpetraPreconditioner(problem.precondition()); }),
              HasSubstr("not a Tpetra::CrsMatrix"));
  EXPECT_THAT(errorOf([&] { CreateTpetraPreconditioner(problem.A, "no-such-file.xml"); }),
              HasSubstr("no-such-file.xml"));
}

/// One entry per row: column `columnOf(row)` holds `valueOf(local row)`.
Teuchos::RCP<const LevelMatrix> onePerRow(const LevelMatrix& A,
                                          const Teuchos::RCP<const Map>& domain, int merged,
                                          const std::function<double(int)>& valueOf) {
  const auto rows = A.getRowMap();
  const auto result = Teuchos::rcp(new Matrix(rows, 1));
  for (int row = 0; rows->isNodeLocalElement(row); ++row)
    result->insertGlobalValues(rows->getGlobalElement(row),
                               Teuchos::tuple(domain->getGlobalElement(row / merged)),
                               Teuchos::tuple(valueOf(row)));
  result->fillComplete(domain, rows);
  return result;
}

TEST(Extension, ARegisteredJacobiEqualsOurOwn) {
  registerSmoother("my Jacobi", [](const auto& A, const Teuchos::ParameterList& params) {
    Tpetra::Vector<double> diagonal(A->getRowMap());
    A->getLocalDiagCopy(diagonal);
    const auto data = diagonal.getData();
    return onePerRow(*A, A->getRowMap(), 1,
                     [&](int row) { return params.get<double>("weight") / data[row]; });
  });
  const Distributed problem(sample());
  const Vector x = randomVector(problem.model.size(), 1);
  const auto theirs = problem.precondition("smoother: type=MY JACOBI; smoother: params/weight=0.6");
  const auto ours = problem.precondition("relaxation: type=Jacobi; relaxation: damping factor=0.6");
  EXPECT_LT(distance(problem.apply(*theirs, x), problem.apply(*ours, x)), 1e-11);
  EXPECT_THAT(errorOf([&] { problem.precondition("smoother: type=my Jacobi"); }),
              HasSubstr("weight"));
  EXPECT_THAT(
      errorOf([] { registerSmoother("Chebyshev", [](auto, auto) { return Teuchos::null; }); }),
      HasSubstr("reserved"));
}

TEST(Extension, RegisteredFactoriesCoarsenTheirRegionsAndLevels) {
  registerStructuredFactory("along i", [](const BoxInfo& box) {
    return BoxChoice{{true, false, false}, box.interpolation};
  });
  registerAlgebraicFactory("pairs", [](const Teuchos::RCP<const LevelMatrix>& A) {
    const std::size_t rows = MultiVector(A->getRowMap(), 1).getLocalLength();
    const auto all = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
    return onePerRow(*A, Teuchos::rcp(new Map(all, (rows + 1) / 2, 0, A->getComm())), 2,
                     [](int) { return 1.0; });
  });
  Model model = lattice({33, 20, 1});
  fillMatrix(model, {}, 1);
  const Distributed problem(model);
  const Preconditioner M = problem.precondition(
      "region 0/structured: algorithm=along i; structured: max levels=2; multigrid "
      "algorithm=pairs");
  EXPECT_EQ(M->summary().levels[1].rows, 17 * 20);
  EXPECT_EQ(M->summary().levels[2].rows, 17 * 10);
  EXPECT_LE(problem.iterations(*M), 30);
}

// Springs along the edges and diagonals of each cell resist everything but rigid motion.
TEST(UserData, RigidBodyModesSpeedUpAggregation) {
  constexpr int length = 90;
  constexpr int width = 10;
  Model model = lattice({length, width, 1});
  model.equations = 2;
  model.rows.resize(model.size());
  forEachIndex({length - 1, width - 1, 1}, [&](const Index3& cell) {
    for (int a = 0; a < 4; ++a)
      for (int b = 0; b < a; ++b) {
        const int along[] = {a % 2 - b % 2, a / 2 - b / 2};
        const int from = 2 * model.boxes[0].at({cell[0] + a % 2, cell[1] + a / 2, 0});
        const int to = 2 * model.boxes[0].at({cell[0] + b % 2, cell[1] + b / 2, 0});
        for (int e = 0; e < 16; ++e)
          model.rows[(e / 8 == 0 ? from : to) + e / 2 % 2][(e / 4 % 2 == 0 ? from : to) + e % 2] +=
              (e / 8 == e / 4 % 2 ? 1 : -1) * along[e / 2 % 2] * along[e % 2];
      }
  });
  for (int row = 0; row < model.size(); ++row)
    if (row / 2 % length == 0) model.rows[row][row] += 1;
  cutIntoRegions(model, {{{24}, {}, {}}});
  model.boxes[1].unstructured = true;
  const Distributed problem(model);

  const auto nodes = Teuchos::rcp(new Map(model.nodes, 0, problem.map->getComm()));
  const auto coordinates = Teuchos::rcp(new MultiVector(nodes, 2));
  for (int node = 0; node < model.nodes; ++node)
    for (int axis = 0; axis < 2 && nodes->isNodeGlobalElement(node); ++axis)
      coordinates->replaceGlobalValue(node, axis, axis == 0 ? node % length : node / length);
  std::vector<Vector> modes(3, Vector(model.size()));
  for (int row = 0; row < model.size(); ++row) {
    modes[row % 2][row] = 1;
    modes[2][row] = row % 2 == 0 ? row / 2 / length : -(row / 2 % length);
  }
  const auto iterationsWith = [&](const char* name, const Teuchos::RCP<MultiVector>& data) {
    Teuchos::ParameterList params = problem.parameters("coarse: max size=30");
    params.sublist("user data").set(name, data);
    return problem.iterations(*CreateTpetraPreconditioner(problem.A, problem.layout, params));
  };
  const int given = iterationsWith("Nullspace", problem.scatter(modes));
  EXPECT_LE(given, 20);
  EXPECT_NEAR(iterationsWith("Coordinates", coordinates), given, 1);
  EXPECT_GT(problem.iterations(*problem.precondition("coarse: max size=30")), given + 3);
  EXPECT_THAT(errorOf([&] { iterationsWith("Nullspace", coordinates); }), HasSubstr("needs 1800"));
}

}  // namespace
}  // namespace RegionMG::Test
