// Regions that share no nodes: SSAMG, and what default parameters do instead.
#include <gmock/gmock.h>

#include "Converted.hpp"

namespace RegionMG::Test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

/// Four parts of one lattice, 0 and 1 below 2 and 3, with the strong axis of each or -1.
Model fourParts(const Index3& part, const std::array<int, 4>& strong = {-1, -1, -1, -1}) {
  const Index3 extent = {2 * part[0], 2 * part[1], part[2]};
  Model model = lattice(extent);
  const ModelBox whole = model.boxes[0];
  model.rows.resize(model.size());
  const auto k = [&](const Index3& at, int axis) {
    return strong[at[0] / part[0] + 2 * (at[1] / part[1])] == axis ? 100.0 : 1.0;
  };
  forEachIndex(extent, [&](const Index3& at) {
    for (int axis = 0; axis < 3; ++axis) {
      Index3 next = at;
      const bool last = ++next[axis] == extent[axis];
      if (at[axis] == 0 || last) model.rows[whole.at(at)][whole.at(at)] += k(at, axis);
      if (!last)
        model.link(whole.at(at), whole.at(next), 2 / (1 / k(at, axis) + 1 / k(next, axis)));
    }
  });
  model.boxes.clear();
  for (int p = 0; p < 4; ++p) {
    const Index3 first = {p % 2 * part[0], p / 2 * part[1], 0};
    model.boxes.push_back(
        partOf(whole, first, {first[0] + part[0] - 1, first[1] + part[1] - 1, part[2] - 1}, p));
  }
  return model;
}

/// Calls f(level, A, next) for each level that SSAMG coarsens.
template <class F>
void forEachLevel(const Model& model, const std::string& parameters, const F& f) {
  const Distributed problem(model);
  Converted converted(problem, Precision::Full);
  const Settings settings =
      parseSettings(problem.parameters("structured: algorithm=SSAMG;" + parameters));
  const SeamGraph seams(converted.comm, converted.placement.grid,
                        converted.finest.matrix->skeleton());
  Coarsener coarsener(seams, {});
  std::unique_ptr<RegionMatrix> fine = std::move(converted.finest.matrix);
  for (int level = 0;; ++level) {
    CoarseLevel next = coarsenWithoutLines(coarsener, *fine, level, settings);
    if (!next.matrix || next.matrix->boxRows() == 0) return;
    f(level, *fine, next);
    fine = std::move(next.matrix);
  }
}

// Theorem 3.1 of the SSAMG paper.
TEST(Ssamg, UStaysOnPartBoundariesOnEveryLevel) {
  for (unsigned seed = 0; seed < 2; ++seed) {
    Random random(seed);
    const auto axis = [&] { return between(random, -1, 2); };
    const Index3 part = {between(random, 9, 16), between(random, 9, 16), between(random, 9, 16)};
    int levels = 0;
    forEachLevel(fourParts(part, {axis(), axis(), axis(), axis()}), "",
                 [&](int, const RegionMatrix&, const CoarseLevel& next) {
                   const RegionMatrix& A = *next.matrix;
                   const Csr& U = A.U().local();
                   for (const Skeleton::Copy& copy : A.skeleton().copies()) {
                     const Box& box = A.grid().boxes()[copy.site.box];
                     const bool onBoundary =
                         copy.site.at[0] == (box.region % 2 == 0 ? box.extent[0] - 1 : 0) ||
                         copy.site.at[1] == (box.region / 2 == 0 ? box.extent[1] - 1 : 0);
                     EXPECT_TRUE(onBoundary ||
                                 U.start[copy.unknown.index] == U.start[copy.unknown.index + 1]);
                   }
                   EXPECT_GT(A.comm().count(static_cast<long long>(U.start.back())), 0);
                   ++levels;
                 });
    EXPECT_GE(levels, 5);
  }
}

TEST(Ssamg, EachPartFollowsItsOwnMetric) {
  // W starts at 10 along the weak axes, so the strong one has four turns before they have any.
  const char* const turns[] = {"xyzxyz", "xxxxyz", "yyyyxz", "zzzzxy"};
  const char* const relaxed[] = {"r--r--", "rrrr--", "rrrr--", "rrrr--"};
  forEachLevel(fourParts({32, 32, 32}, {-1, 0, 1, 2}), "",
               [&](int level, const RegionMatrix& A, const CoarseLevel& next) {
                 for (int b = 0; b < A.grid().boxCount() && level < 6; ++b) {
                   const Box& box = A.grid().boxes()[b];
                   for (int axis = 0; axis < 3; ++axis)
                     EXPECT_EQ(
                         next.matrix->grid().boxes()[b].extent[axis],
                         box.extent[axis] / (turns[box.region][level] == "xyz"[axis] ? 2 : 1));
                   EXPECT_EQ(next.plan.skippedRegions.count(box.region),
                             relaxed[box.region][level] == 'r' ? 0U : 1U);
                   if (level > 0) continue;
                   EXPECT_NEAR(next.plan.jacobiWeights[b],
                               box.region == 0 ? 6.0 / 7 : 2 / (3 - 2.0 / 102), 1e-12);
                 }
               });
}

TEST(Ssamg, EveryVariantConvergesOnPartsOfSeveralBoxes) {
  Random random(2);
  Model model = fourParts({16, 15, 14}, {0, 2, -1, 1});
  turnBoxes(model, random);
  cutIntoPieces(model, random, 0);
  const Distributed problem(model, {Spread::Scattered});
  for (const char* variant :
       {"", "ssamg: skip=false", "structured: max levels=4", "relaxation: type=Jacobi",
        "relaxation: type=Gauss-Seidel",
        "region 1/structured: algorithm=auto; region 2/structured: algorithm=StructMG"}) {
    const Preconditioner M =
        problem.precondition(std::string("structured: algorithm=SSAMG;") + variant);
    EXPECT_THAT(M->summary().levels[0].coarsening, HasSubstr("SSAMG"));
    const Vector x = randomVector(model.size(), 1);
    const Vector y = randomVector(model.size(), 2);
    EXPECT_NEAR(dot(y, problem.apply(*M, x)) / dot(x, problem.apply(*M, y)), 1, 1e-8) << variant;
    EXPECT_LE(problem.iterations(*M), 22) << variant;
  }
}

TEST(Ssamg, GoesAlgebraicWhenAStrongAxisRunsOut) {
  Model model = lattice({20, 20, 9});
  fillMatrix(model, {1, 1, 0, 1e-2, 0, {1, 1, 1e6}}, 1);
  const Distributed problem(model);
  EXPECT_LE(problem.iterations(*problem.precondition("structured: algorithm=SSAMG")), 14);
}

TEST(DisjointParts, MatchingFacesBecomeSharedSeams) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    Random random(seed);
    Model model = fourParts({between(random, 10, 16), between(random, 10, 16), 12},
                            seed < 3 ? std::array{-1, -1, -1, -1} : std::array{0, 1, 2, 0});
    turnBoxes(model, random);
    if (seed % 3 == 2) cutIntoPieces(model, random, 0);
    const Distributed problem(model, randomDistribution(seed));
    const Preconditioner M = problem.precondition();
    EXPECT_THAT(M->summary().notes, Contains(HasSubstr("share a seam")));
    if (seed % 3 != 2 && !randomDistribution(seed).everyRankListsAll) {
      EXPECT_THAT(M->summary().notes, Not(Contains(HasSubstr("of the entries are sparse"))));
    }
    EXPECT_EQ(M->summary().regions, 4);
    EXPECT_LE(problem.iterations(*M), 11) << seed;
  }
}

TEST(DisjointParts, LinesRunThroughCoupledSeams) {
  const Distributed problem(fourParts({16, 16, 12}, {0, 0, 0, 0}));
  const Preconditioner M = problem.precondition("structured: algorithm=StructMG");
  EXPECT_THAT(M->summary().notes, Contains(HasSubstr("of the entries are sparse")));
  EXPECT_LE(problem.iterations(*M), 9);
}

TEST(DisjointParts, FacesThatDoNotMatchStayCoupled) {
  Model model = lattice({16, 16, 1});
  model.boxes.push_back(lattice({32, 32, 1}).boxes[0]);
  model.boxes[1].region = 1;
  for (int& node : model.boxes[1].nodes) node += model.nodes;
  model.nodes += 32 * 32;
  fillMatrix(model, {}, 1);
  for (int j = 0; j < 32; ++j)
    model.link(model.boxes[0].at({15, j / 2, 0}), model.boxes[1].at({0, j, 0}), 2.0 / 3);
  const Distributed problem(model);
  const Preconditioner M = problem.precondition("coarse: max size=20");
  EXPECT_THAT(M->summary().notes, Not(Contains(HasSubstr("share a seam"))));
  EXPECT_LE(problem.iterations(*M), 14);
}

}  // namespace
}  // namespace RegionMG::Test
