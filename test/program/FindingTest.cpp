// What is found in bare matrices from the gallery and from elsewhere.
#include <array>

#include "RegionMG_Program.hpp"
#include "RegionMG_TestData.hpp"

namespace RegionMG::Test {
namespace {

using Finding = ProgramTest;
using FindingInData = ProgramTest;

TEST_F(Finding, ARenumberedProblemConvergesLikeItsNaturalTwin) {
  for (const auto& [problem, numbering] : {std::pair{"smooth --size=24", "rcm"},
                                           {"trilinear --size=20", "morton"},
                                           {"elasticity --size=16", "component"},
                                           {"ocean --size=90x80x20", "random"}}) {
    SCOPED_TRACE(problem);
    const std::string natural = std::string("--problem=") + problem;
    const Outcome run = regionmg(2, natural + " --bare --numbering=" + numbering);
    ASSERT_EQ(run.status, 0) << run.errors;
    EXPECT_GT(run.number("structured_fraction"), 0.99) << run.out;
    EXPECT_LE(run.number("iterations"), regionmg(2, natural).number("iterations") + 3) << run.out;
  }
}

TEST_F(Finding, PorousRockAndQuadraticElementsGetNoBoxes) {
  for (const auto& [problem, reason] :
       {std::pair{"porous --size=40", "too porous"},
        {"triquadratic --size=6", "no sampled row has the neighbours of a stencil"}}) {
    const Outcome run = regionmg(1, std::string("--bare --numbering=rcm --problem=") + problem);
    ASSERT_EQ(run.status, 0) << run.errors;
    EXPECT_EQ(run.number("structured_fraction"), 0);
    EXPECT_EQ(occurrences(run.out, reason), 1) << run.out;
    EXPECT_EQ(occurrences(run.out, "A node has"), 0) << run.out;
  }
}

TEST_F(FindingInData, MatricesThatResembleOtherLatticesAreTakenForWhatTheyAre) {
  REGIONMG_SKIP_WITHOUT_DATA();
  struct Case {
    std::string name;
    std::string found;
    std::array<int, 2> iterations;  ///< On one rank and on two.
  };
  for (const Case& one :
       {Case{"dg-q2", "within 3x3x3 nodes.\n", {30, 35}},
        Case{"poroelastic", "Found a lattice of 81x81 nodes. A node has 3 unknowns.", {12, 20}},
        Case{"o-grid",
             "Found a lattice of 257x80 nodes, beside 257 with a diagonal only.",
             {7, 10}}})
    for (const int ranks : {1, 2}) {
      const std::string stem = testDataFile("matrices/" + one.name);
      const Outcome run = regionmg(
          ranks, std::string("--matrix='").append(stem).append(".mtx.gz' --rhs='").append(stem) +
                     "-b.mtx.gz'");
      ASSERT_EQ(run.status, 0) << run.out << run.errors;
      EXPECT_EQ(occurrences(run.out, one.found), 1) << run.out;
      EXPECT_LE(run.number("iterations"), one.iterations[ranks - 1]) << run.out;
    }
}

}  // namespace
}  // namespace RegionMG::Test
