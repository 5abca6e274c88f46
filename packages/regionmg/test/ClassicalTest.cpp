// Classical coarsening: its pieces against dense formulas, and its cycles.
#include <gmock/gmock.h>

#include <Teuchos_CommHelpers.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <Tpetra_Core.hpp>
#include <cmath>
#include <numeric>

#include "Distributed.hpp"
#include "RegionMG_Classical.hpp"

namespace RegionMG::Test {
namespace {

using namespace Details;
using testing::Contains;
using testing::HasSubstr;
using Dense = std::vector<Vector>;

const std::string classical = "multigrid algorithm=classical; ";
const std::string unstructured = "structured: algorithm=none; ";

Model filledLattice(const Index3& extent, const Coefficients& coefficients = {},
                    int equations = 1) {
  Model model = lattice(extent);
  model.equations = equations;
  fillMatrix(model, coefficients, 1);
  return model;
}

int iterationsOf(const Model& model, const std::string& parameters) {
  const Distributed problem(model);
  return problem.iterations(*problem.precondition(parameters));
}

/// A whole coarsening on every rank. P's columns are the fine ids of the coarse points.
struct Coarsened {
  Coarsened(const Model& model, const ClassicalSettings& settings,
            const Teuchos::Comm<int>& world = *Tpetra::getDefaultComm())
      : coarse(model.size()), P(model.size(), Vector(model.size())) {
    const Communicator comm(world);
    const int n = model.size();
    const int first = n * comm.rank() / comm.size();
    const int count = n * (comm.rank() + 1) / comm.size() - first;
    Rows rows;
    UnstructuredNodes nodes;
    for (int row = first; row < first + count; ++row) {
      for (const auto& [column, value] : model.rows[row]) rows.add(column, value);
      rows.endRow();
      nodes.add(1, 0);
    }
    const SparseMatrix A(comm, rows, Numbering(comm, count));
    const AlgebraicCoarsening made = coarsenClassically({A, nodes, 0, {}, {}}, settings, false);
    const auto sumOverRanks = [&](Vector& whole) {
      Teuchos::reduceAll(world, Teuchos::REDUCE_SUM, n, Vector(whole).data(), whole.data());
    };
    const std::vector<char>& marks = made.coarsePoints;
    std::copy(marks.begin(), marks.end(), coarse.begin() + first);
    sumOverRanks(coarse);
    std::vector<int> fineId;
    for (int row = 0; row < n; ++row)
      if (coarse[row] != 0) fineId.push_back(row);

    const std::vector<long long> ids = made.weights.columnIds();
    for (int row = 0; row < count; ++row)
      made.weights.forEachEntry(
          row, [&](int column, double weight) { P[first + row][fineId[ids[column]]] = weight; });
    for (Vector& row : P) sumOverRanks(row);
  }

  Vector coarse;
  Dense P;
};

/// The entries a_ij with -a_ij >= max_k -a_ik / 4.
Dense strongPart(const Model& model) {
  Dense S(model.size(), Vector(model.size()));
  for (int i = 0; i < model.size(); ++i) {
    double lowest = 0;
    for (const auto& entry : model.rows[i]) lowest = std::min(lowest, entry.second);
    for (const auto& [j, a] : model.rows[i]) S[i][j] = a <= lowest / 4 ? a : 0;
  }
  return S;
}

/// Row i of W = -(D_FF + D_gamma)^-1 (A_FF + D_beta) D_beta^-1 A_FC and of its two relatives.
Vector textbookRow(const Model& model, const Dense& S, const Vector& coarse, int i,
                   ClassicalInterpolation kind) {
  const int n = model.size();
  double diagonal = 0;
  double neighbours = 0;
  for (const auto& [j, a] : model.rows[i]) {
    diagonal += a - S[i][j];
    neighbours += S[i][j] != 0 ? coarse[j] : 0;
  }
  Vector w = S[i];
  for (int k = 0; k < n; ++k) {
    if (S[i][k] == 0 || coarse[k] != 0) continue;
    const double beta = dot(S[k], coarse);
    const double back = kind == ClassicalInterpolation::ExtendedPlusI ? S[k][i] : 0;
    if (kind == ClassicalInterpolation::Direct) {
      for (int j = 0; j < n; ++j) w[j] += S[i][j] != 0 ? S[i][k] / neighbours : 0;
    } else if (beta == 0) {
      diagonal += S[i][k];
    } else {
      diagonal += S[i][k] * back / (beta + back);
      for (int j = 0; j < n; ++j) w[j] += S[i][k] * S[k][j] / (beta + back);
    }
  }
  for (int j = 0; j < n; ++j) w[j] *= -coarse[j] / diagonal;
  return w;
}

TEST(Classical, WeightsEqualTheDenseFormulas) {
  for (const double skew : {0.0, 0.3}) {
    const Model model = filledLattice({7, 6, 4}, {2, 100, skew, 0.5, 5});
    const Dense S = strongPart(model);
    for (const Splitting splitting : {Splitting::Hmis, Splitting::Pmis})
      for (const auto kind : {ClassicalInterpolation::Direct, ClassicalInterpolation::Extended,
                              ClassicalInterpolation::ExtendedPlusI}) {
        const Coarsened made(model, {0.25, splitting, kind, 0, 0});
        EXPECT_LT(dot(made.coarse, made.coarse), 0.6 * model.size());
        for (int i = 0; i < model.size(); ++i) {
          Vector expected(model.size());
          expected[i] = 1;
          if (made.coarse[i] == 0) expected = textbookRow(model, S, made.coarse, i, kind);
          EXPECT_LT(distance(made.P[i], expected), 1e-12) << "row " << i;
        }
      }
  }
}

TEST(Classical, TruncationKeepsTheLargestWeightsAndTheirSum) {
  const Model model = filledLattice({6, 6, 5}, {3, 10});
  ClassicalSettings settings;
  settings.mostEntries = 0;
  const Coarsened whole(model, settings);
  settings.mostEntries = 3;
  settings.truncation = 0.4;
  const Coarsened truncated(model, settings);
  const auto sum = [](const Vector& row) { return std::accumulate(row.begin(), row.end(), 0.0); };
  for (int i = 0; i < model.size(); ++i) {
    Vector sorted = whole.P[i];
    std::sort(sorted.rbegin(), sorted.rend());
    Vector expected = whole.P[i];
    for (double& w : expected) w = w >= std::max(sorted[2], 0.4 * sorted[0]) ? w : 0;
    const double scale = sum(whole.P[i]) / sum(expected);
    for (double& w : expected) w *= scale;
    EXPECT_LT(distance(truncated.P[i], expected), 1e-12) << "row " << i;
  }
}

TEST(Classical, PmisIsAMaximalIndependentSetWhateverTheRanks) {
  const Model model = filledLattice({8, 6, 5}, {2});
  ClassicalSettings settings;
  settings.splitting = Splitting::Pmis;
  const Vector coarse = Coarsened(model, settings).coarse;
  EXPECT_EQ(coarse, Coarsened(model, settings, Teuchos::SerialComm<int>()).coarse);
  const Dense S = strongPart(model);
  for (int i = 0; i < model.size(); ++i) EXPECT_EQ(dot(S[i], coarse) == 0, coarse[i] != 0) << i;
}

TEST(Classical, HmisOnOneRankColoursAFivePointStencilLikeAChessboard) {
  const Vector coarse = Coarsened(filledLattice({9, 9, 1}), {}, Teuchos::SerialComm<int>()).coarse;
  for (std::size_t i = 1; i < coarse.size(); ++i) EXPECT_NE(coarse[i], coarse[i - 1]);
}

TEST(Classical, CyclesAreSymmetricOnAnyMeshAndDistribution) {
  const char* const variants[] = {
      "", "classical: coarsening=PMIS; relaxation: order=C-F",
      "classical: interpolation=direct; repartition: enable=false",
      "level 2/multigrid algorithm=sa; relaxation: order=C-F",
      "level 1/multigrid algorithm=sa; classical: interpolation=MM-ext"};
  for (unsigned seed = 0; seed < 30; ++seed) {
    std::string description;
    const Distributed problem(randomModel(seed, true, description), randomDistribution(seed));
    const std::string parameters = classical + (seed % 2 == 0 ? unstructured : "") +
                                   "coarse: max size=6;" + variants[seed % 5];
    SCOPED_TRACE(description);
    SCOPED_TRACE(parameters);
    const Preconditioner M = problem.precondition(parameters);
    const Vector x = randomVector(problem.model.size(), 3);
    const Vector y = randomVector(problem.model.size(), 4);
    EXPECT_NEAR(dot(y, problem.apply(*M, x)) / dot(x, problem.apply(*M, y)), 1, 1e-7);
    EXPECT_LT(problem.iterations(*M), 60);
  }
}

TEST(Classical, AwkwardMatricesTakeTheIterationsOfTheirTidyTwin) {
  const Index3 extent = {36, 30, 1};
  const std::string parameters = classical + unstructured + "coarse: max size=10;";
  const Model tidy = filledLattice(extent, {1, 10});
  const int usual = iterationsOf(tidy, parameters);
  EXPECT_LE(usual, 13);
  for (const double factor : {-1.0, 1e-40}) {
    Model scaled = tidy;
    for (auto& row : scaled.rows)
      for (auto& entry : row) entry.second *= factor;
    EXPECT_NEAR(iterationsOf(scaled, parameters), usual, factor < 0 ? 0 : 1);
  }
  EXPECT_LE(iterationsOf(filledLattice(extent, {1, 10, 0, 0}), parameters), usual + 2);
  EXPECT_LE(iterationsOf(filledLattice(extent, {1, 10}, 3), parameters), usual + 4);
  const Distributed lopsided(tidy, {Spread::FirstRankEmpty});
  EXPECT_LE(lopsided.iterations(*lopsided.precondition(parameters)), usual + 2);

  // Identity rows whose columns stay, and rows of unequal scale, are not symmetric.
  Model masked = tidy;
  for (int row = 0; row < masked.size(); ++row) {
    for (auto& entry : masked.rows[row]) entry.second *= 1 + row % extent[0] / 8.0;
    if (row % extent[0] < row / extent[0] / 2) masked.rows[row] = {{row, 1}};
  }
  const Distributed problem(masked);
  const Vector norms = problem.history(*problem.precondition(parameters), 10);
  EXPECT_LT(norms[9], 1e-3 * norms[0]);
}

TEST(Classical, FloatingPocketsVanishFromCoarseLevels) {
  // Chains of 7 nodes, some of which cross ranks, and nothing else.
  Model model = lattice({7 * 101, 1, 1});
  model.rows.resize(model.size());
  Random random(2);
  for (int row = 0; row < model.size(); ++row)
    if (row % 7 > 0) model.link(row - 1, row, between(random, 500, 2000) / 999.0);
  const Distributed problem(model);
  const Preconditioner M = problem.precondition(classical + unstructured + "coarse: max size=1");
  const Vector b = problem.apply(*problem.A, randomVector(model.size(), 1));
  const Vector x = problem.apply(*M, b);
  EXPECT_LT(dot(x, x), 100 * dot(b, b));
  EXPECT_LE(problem.iterations(*M), 16);
}

TEST(Classical, CoarsensARegionBesideBoxes) {
  Model model = filledLattice({40, 38, 1}, {1, 3});
  const int whole = iterationsOf(model, classical + unstructured);
  cutIntoRegions(model, {{{16}, {20}, {}}});
  model.boxes[1].unstructured = true;
  const Distributed problem(model);
  const Preconditioner M = problem.precondition(classical + "coarse: max size=30");
  EXPECT_GT(M->summary().levels[1].boxes, 0);
  EXPECT_THAT(M->summary().levels[0].coarsening, HasSubstr("and classical"));
  EXPECT_LE(problem.iterations(*M), whole + 3);
}

TEST(Classical, AutoTakesItForRoughScalarCoefficientsAndSaysWhy) {
  const auto notesOf = [](const Model& model, const std::string& more = "") {
    return Distributed(model).precondition(unstructured + more)->summary().notes;
  };
  const Model rough = filledLattice({30, 30, 1}, {1, 1e6});
  EXPECT_THAT(notesOf(rough), Contains(HasSubstr("classical: the coefficients jump")));
  EXPECT_LT(iterationsOf(rough, unstructured),
            iterationsOf(rough, unstructured + "multigrid algorithm=sa"));
  EXPECT_THAT(notesOf(filledLattice({30, 30, 1})), Contains(HasSubstr("by aggregation")));
  EXPECT_THAT(notesOf(filledLattice({20, 20, 1}, {1, 1e6}, 2)),
              Contains(HasSubstr("by aggregation: there are several equations")));
  const Preconditioner tuned =
      Distributed(rough).precondition(unstructured + "aggregation: drop tol=0.02");
  EXPECT_EQ(tuned->summary().levels[0].coarsening, "smoothed aggregation");
}

// On a path the fine points touch only coarse ones, and their interpolation is ideal. Relaxing them
// last leaves an error that the coarse level removes.
TEST(Classical, CoarseFirstRelaxationSolvesAPathInOneCycle) {
  Distribution alone;
  alone.comm = Teuchos::rcp(new Teuchos::SerialComm<int>());
  const Distributed problem(filledLattice({300, 1, 1}, {1, 3}), alone);
  const std::string parameters =
      classical + unstructured + "max levels=2; smoother: type=RELAXATION;";
  EXPECT_EQ(problem.iterations(*problem.precondition(parameters + "relaxation: order=C-F")), 1);
  EXPECT_GT(problem.iterations(*problem.precondition(parameters)), 4);
}

}  // namespace
}  // namespace RegionMG::Test
