// What is found in a bare matrix, against the mesh that it was made from.
#include <gmock/gmock.h>

#include <numeric>

#include "RegionMG_Text.hpp"
#include "Variants.hpp"

namespace RegionMG::Test {
namespace {

using Details::text;
using testing::HasSubstr;
using testing::Not;

/// One level that is only smoothed, since finding needs no hierarchy.
Summary foundIn(const Distributed& problem, const std::string& assignments = "") {
  Teuchos::ParameterList list;
  setParameters(list, "max levels=1; coarse: type=RELAXATION;" + assignments);
  return CreateTpetraPreconditioner(problem.A, list)->summary();
}

std::string noteOn(const Model& model, const Distribution& distribution = {}) {
  return foundIn(Distributed(model, distribution)).notes[0];
}

std::string sizeOf(const Index3& extent) {
  std::vector<int> thick;
  std::copy_if(extent.begin(), extent.end(), std::back_inserter(thick),
               [](int n) { return n > 1; });
  return " of " + Details::joined(thick, "x") + " nodes";
}

/// Keeps the links whose number of moving axes is in a set of bits.
Model withStencil(const Index3& extent, unsigned moves) {
  Model model = lattice(extent);
  model.rows.resize(model.size());
  forEachIndex(extent, [&](const Index3& at) {
    const int row = model.boxes[0].at(at);
    model.rows[row][row] += 0.01;
    forEachIndex({3, 3, 3}, [&](const Index3& step) {
      Index3 to = at;
      unsigned moved = 0;
      for (int a = 0; a < 3; ++a) {
        to[a] += step[a] - 1;
        moved += step[a] == 1 ? 0 : 1;
        if (to[a] < 0 || to[a] == extent[a]) return;
      }
      if (((moves >> moved) & 1U) != 0 && model.boxes[0].at(to) > row)
        model.link(row, model.boxes[0].at(to), 1);
    });
  });
  return model;
}

/// Whole parts, in turn, to each rank.
Distributed byParts(const Model& model, const std::vector<int>& parts) {
  return distributedBy(
      model, [&](int node, int ranks) { return parts[node] * ranks / (parts.back() + 1); });
}

TEST(Find, EveryStencilAndExtentInEveryDistribution) {
  unsigned seed = 0;
  for (const Index3& extent :
       {Index3{13, 9, 7}, Index3{31, 17, 1}, Index3{1, 1, 500}, Index3{3, 4, 8}, Index3{16, 16, 2},
        Index3{2, 11, 12}, Index3{12, 2, 11}, Index3{5, 1, 400}, Index3{200, 3, 1}})
    for (const unsigned moves : {0b0010U, 0b0110U, 0b1010U, 0b1110U}) {
      const Summary summary =
          foundIn(Distributed(withStencil(extent, moves), randomDistribution(++seed)));
      EXPECT_EQ(summary.notes[0], "Found a lattice" + sizeOf(extent) + ".") << moves;
      EXPECT_THAT(summary.notes[1], Not(HasSubstr("sparse"))) << sizeOf(extent) << moves;
      EXPECT_EQ(summary.structuredFraction, 1);
    }
  // Trilinear elements on cubes have no links across faces.
  EXPECT_EQ(noteOn(withStencil({9, 8, 7}, 0b1100U)), "Found a lattice of 9x8x7 nodes.");
}

TEST(Find, TheUnknownsOfANode) {
  unsigned seed = 0;
  for (const int n : {2, 3, 5}) {
    const std::string expected =
        text("Found a lattice of 8x6x5 nodes. A node has ", n, " unknowns.");
    const Model scalar = filledLattice({8, 6, 5}, {1 + n % 3});
    enum Coupling { none, withinNodes, dense };
    for (const Coupling coupling : {none, withinNodes, dense}) {
      Model model = scalar;
      model.equations = n;
      model.rows.assign(model.size(), {});
      for (int row = 0; row < model.size(); ++row) {
        for (const auto& [node, value] : scalar.rows[row / n])
          for (int c = 0; c < n; ++c)
            if (c == row % n || coupling == dense)
              model.rows[row][node * n + c] += c == row % n ? value : 0.1 * value;
        if (coupling == withinNodes && row % n > 0) model.link(row - 1, row, 1);
      }
      EXPECT_EQ(noteOn(model, randomDistribution(++seed)), expected) << coupling;
    }
    EXPECT_EQ(noteOn(filledLattice({8, 6, 5}, {}, n), randomDistribution(++seed)), expected);
  }
  EXPECT_THAT(
      foundIn(Distributed(filledLattice({8, 6, 5}, {}, 3)), "number of equations=1").notes[0],
      Not(HasSubstr("unknowns")));
}

TEST(Find, ValuesTellAPlaneSystemFromAThinSolid) {
  Model model = filledLattice({3, 14, 12});
  EXPECT_EQ(noteOn(model), "Found a lattice of 3x14x12 nodes.");
  for (int row = 0; row + 3 < model.size(); row += 3)
    for (const int step : {3, 3 * 14})
      if (model.rows[row].count(row + step) != 0) model.link(row, row + step, 1e3);
  EXPECT_EQ(noteOn(model), "Found a lattice of 14x12 nodes. A node has 3 unknowns.");
}

TEST(Find, PeriodicAxesMasksAndDirichletRows) {
  for (const Index3& extent : {Index3{15, 10, 9}, Index3{30, 21, 1}}) {
    const std::string found = "Found a lattice" + sizeOf(extent);
    Model ring = filledLattice(extent);
    wrapAround(ring, 1);
    EXPECT_EQ(noteOn(ring), found + ", periodic in j.");
    wrapAround(ring, 0);
    EXPECT_EQ(noteOn(ring, {Spread::RoundRobin}), found + ", periodic in i and j.");

    Random random(1);
    const Where masks[] = {boundaryOf(extent),
                           [&](const Index3& at) { return at[0] + at[1] + at[2] < 12; },
                           [&](const Index3& at) { return at[1] == 5 || at[2] == 4; },
                           [&](const Index3&) { return between(random, 0, 2) == 0; }};
    for (const Where& mask : masks)
      for (const bool eliminate : {false, true}) {
        Model model = filledLattice(extent);
        fixNodes(model, mask, 1, eliminate);
        EXPECT_EQ(noteOn(model), found + ".") << &mask - masks << eliminate;
      }
  }
}

TEST(Find, ALatticeAmongWellsAndStrayEntries) {
  Coefficients strays;
  strays.strayEntries = 10;
  Model model = filledLattice({12, 11, 10}, strays);
  EXPECT_EQ(noteOn(model), "Found a lattice of 12x11x10 nodes.");
  for (const int top : {0, 11, 70}) addWell(model, {top, top + 132, top + 264, top + 396});
  EXPECT_EQ(noteOn(model), "Found a lattice of 12x11x10 nodes, and 3 more nodes.");
  std::vector<int> wellsFirst(model.nodes);
  std::iota(wellsFirst.begin(), wellsFirst.end(), 0);
  std::rotate(wellsFirst.begin(), wellsFirst.begin() + 3, wellsFirst.end());
  renumber(model, wellsFirst);
  EXPECT_EQ(noteOn(model), "Found a lattice of 12x11x10 nodes, and 3 more nodes.");
}

TEST(Find, BoxesNumberedInTurnJoinIntoOneRegion) {
  const std::pair<Index3, Cuts> grids[] = {
      {{12, 10, 8}, {{{6}, {5}, {}}}},     {{14, 11, 9}, {{{5, 10}, {6}, {5}}}},
      {{20, 27, 1}, {{{10}, {13}, {}}}},   {{19, 170, 1}, {{{6, 13}, {80}, {}}}},
      {{41, 32, 1}, {{{20, 21}, {}, {}}}}, {{13, 8, 9}, {{{6, 7}, {}, {}}}}};
  for (const auto& [extent, cuts] : grids)
    for (const int axesAtOnce : {1, 3}) {
      Model model = filledLattice(extent, {axesAtOnce});
      const std::vector<int> parts = numberByParts(model, cuts);
      for (const Distributed& problem :
           {byParts(model, parts), Distributed(model), Distributed(model, {Spread::RoundRobin})}) {
        const Summary summary = foundIn(problem);
        EXPECT_THAT(summary.notes[0], HasSubstr("one region" + sizeOf(extent) + ".")) << axesAtOnce;
        EXPECT_THAT(summary.notes[1], Not(HasSubstr("sparse"))) << sizeOf(extent) << axesAtOnce;
        EXPECT_EQ(summary.regions, 1);
      }
    }
}

TEST(Find, BoxesJoinDespiteWrapsDirichletRowsAndTheirOrder) {
  Random random(2);
  for (const Index3& extent : {Index3{12, 11, 10}, Index3{28, 27, 1}})
    for (int kind = 0; kind < (extent[2] > 1 ? 5 : 4); ++kind) {
      Model model = filledLattice(extent, {}, kind == 4 ? 3 : 1);
      for (int axis = 0; axis < 3 && kind == 0 && extent[axis] > 1; ++axis) wrapAround(model, axis);
      if (kind == 1 || kind == 2) fixNodes(model, boundaryOf(extent), 1, kind == 2);
      Cuts cuts;
      for (int a = 0; a < 3 && extent[a] > 1; ++a)
        if (kind != 1 || a == 0) cuts[a] = {extent[a] / 2};
      const std::vector<int> parts = numberByParts(model, cuts, kind == 3 ? &random : nullptr);
      for (const Distributed& problem : {byParts(model, parts), Distributed(model)})
        EXPECT_THAT(foundIn(problem).notes[0], HasSubstr("one region" + sizeOf(extent) + "."))
            << kind;
    }
}

TEST(Find, LatticesOneAfterAnother) {
  Model model = concatenated(concatenated(filledLattice({9, 8, 7}), filledLattice({25, 14, 1})),
                             filledLattice({6, 12, 11}, {3}));
  model.link(100, 600, 1);
  for (unsigned seed = 0; seed < 4; ++seed)
    EXPECT_EQ(noteOn(model, randomDistribution(seed)), "Found 3 separate lattices.");

  // The first one's east meets the second one's north.
  Model turned = concatenated(filledLattice({9, 8, 7}), filledLattice({8, 10, 7}));
  forEachIndex({1, 8, 7}, [&](const Index3& at) {
    turned.link(turned.boxes[0].at({8, at[1], at[2]}), turned.boxes[1].at({7 - at[1], 9, at[2]}),
                1);
  });
  const Summary summary = foundIn(Distributed(turned));
  EXPECT_EQ(summary.notes[0], "Found 2 lattices that join into one region of 19x8x7 nodes.");
  EXPECT_THAT(summary.notes[1], Not(HasSubstr("sparse")));
}

TEST(Find, NothingWhenToldNotTo) {
  const Model model = filledLattice({12, 11, 10});
  const Summary skipped = foundIn(Distributed(model), "structured: algorithm=none");
  EXPECT_EQ(skipped.structuredFraction, 0);
  EXPECT_THAT(skipped.notes[0], Not(HasSubstr("Found")));
}

TEST(Find, ASublistForNoRegionGetsAWarning) {
  const Distributed problem(filledLattice({20, 20, 1}));
  testing::internal::CaptureStderr();
  foundIn(problem, "region 0/smoother: type=CHEBYSHEV; region 3/smoother: type=CHEBYSHEV");
  problem.precondition("level 1/region 5/smoother: type=CHEBYSHEV");
  const std::string warnings = testing::internal::GetCapturedStderr();
  EXPECT_THAT(warnings, Not(HasSubstr("region 0")));
  for (const char* name : {"\"region 3\" has no effect", "\"region 5\" has no effect"})
    EXPECT_EQ(warnings.find(name) != std::string::npos, problem.map->getComm()->getRank() == 0);
}

}  // namespace
}  // namespace RegionMG::Test
