#include <algorithm>
#include <cmath>
#include <utility>

#include "RegionMG_Program.hpp"
#include "RegionMG_TestData.hpp"

namespace RegionMG::Test {
namespace {

using Program = ProgramTest;
using Regions = ProgramTest;
using RealMatrices = ProgramTest;

const std::string severalLevels = " --set='coarse: max size=100'";
const std::string writeAll = " --write-system=s --output=x.mtx";

void expectFailure(const Outcome& run, const std::string& observation) {
  EXPECT_EQ(run.status, 1) << run.out;
  EXPECT_EQ(occurrences(run.errors, "not converged"), 1) << run.errors;
  EXPECT_GE(occurrences(run.errors, observation), 1) << run.errors;
  EXPECT_TRUE(std::isfinite(run.number("relative_residual")));
}

TEST_F(Program, EverySolverLeavesASolutionThatSatisfiesTheWrittenSystem) {
  const std::string arguments =
      "--problem=smooth --size=21x18x13 --regions=2x2" + severalLevels + writeAll + " --solver=";
  for (const char* solver : {"auto", "cg", "gmres", "bicgstab", "fixed-point", "MINRES",
                             "'Pseudoblock GMRES'", "gmres --set=precision=single"}) {
    SCOPED_TRACE(solver);
    const Outcome run = regionmg(2, arguments + solver);
    ASSERT_EQ(run.status, 0) << run.out << run.errors;
    const double residual =
        residualOfFiles(scratch.path("s-A.mtx"), scratch.path("s-b.mtx"), scratch.path("x.mtx"));
    EXPECT_LE(residual, 1e-9);
    EXPECT_NEAR(run.number("relative_residual"), residual, 1e-13);
  }
}

TEST_F(Program, TheGalleryConvergesInFewIterations) {
  for (const auto& [problem, most] : {std::pair{"laplace --size=40", 12},
                                      {"laplace --size=150x130", 12},
                                      {"laplace --size=5000 --dimensions=1", 12},
                                      {"smooth --size=40", 12},
                                      {"jumps --size=40", 16}}) {
    SCOPED_TRACE(problem);
    const Outcome run = regionmg(2, severalLevels + " --problem=" + problem);
    ASSERT_EQ(run.status, 0) << run.out << run.errors;
    EXPECT_LE(run.number("iterations"), most);
    EXPECT_GE(run.levels(), 3);
  }
}

TEST_F(Program, TheReportDescribesTheRun) {
  const Outcome run = regionmg(3, "--problem=laplace --size=30x20 --regions=2x2" + severalLevels);
  ASSERT_EQ(run.status, 0) << run.errors;
  EXPECT_EQ(occurrences(run.json, "\"converged\": true"), 1);
  EXPECT_EQ(run.number("rows"), 600);
  EXPECT_EQ(run.number("nonzeros"), 5 * 600 - 2 * 30 - 2 * 20);
  EXPECT_EQ(run.number("ranks"), 3);
  EXPECT_EQ(run.number("regions"), 4);
  EXPECT_EQ(run.number("structured_fraction"), 1);
  EXPECT_GT(run.number("operator_complexity"), 1);
  EXPECT_GT(run.number("hierarchy_bytes"), 0);
  const auto history = run.numbers("residual_history");
  ASSERT_EQ(history.size(), run.number("iterations") + 1);
  EXPECT_EQ(history.front(), 1);
  EXPECT_EQ(history.back(), run.number("relative_residual"));
}

TEST_F(Program, TheSummaryAppearsOnceUnlessVerbosityIsNone) {
  const auto summaries = [&](const std::string& verbosity) {
    const Outcome run = regionmg(2, "--problem=laplace --size=12 " + verbosity);
    return occurrences(run.out, "perator complexity");
  };
  EXPECT_EQ(summaries(""), 1);
  EXPECT_EQ(summaries("--set=verbosity=high"), 1);
  EXPECT_EQ(summaries("--set=verbosity=none"), 0);
}

TEST_F(Program, ANegatedMatrixTakesExactlyTheSameIterations) {
  ASSERT_EQ(regionmg(1, "--problem=jumps --size=16" + writeAll).status, 0);
  PlainMatrix negated(scratch.path("s-A.mtx"));
  for (auto& entry : negated.entries) entry.value = -entry.value;
  scratch.write("negated.mtx", negated.text());

  const std::string rest = " --rhs=s-b.mtx --grid=16x16x16" + severalLevels;
  const Outcome plus = regionmg(2, "--matrix=s-A.mtx" + rest);
  const Outcome minus = regionmg(2, "--matrix=negated.mtx" + rest);
  ASSERT_EQ(minus.status, 0) << minus.errors;
  EXPECT_EQ(occurrences(minus.json, "\"solver\": \"RegionMG CG\""), 1);
  EXPECT_EQ(minus.number("iterations"), plus.number("iterations"));
}

TEST_F(Program, AutoAvoidsCgForAOneSidedCycle) {
  const Outcome run =
      regionmg(1, "--problem=laplace --size=16 --set='smoother: pre or post=pre'" + severalLevels);
  EXPECT_EQ(run.status, 0) << run.errors;
  EXPECT_EQ(occurrences(run.json, "\"solver\": \"GMRES\""), 1);
}

TEST_F(Program, SetOverridesTheXmlFile) {
  scratch.write("p.xml", R"(<ParameterList name="MueLu">
    <Parameter name="max levels" type="int" value="2"/>
    <Parameter name="coarse: max size" type="int" value="10"/>
  </ParameterList>)");
  const std::string arguments = "--problem=laplace --size=40x40 --xml=p.xml";
  EXPECT_EQ(regionmg(1, arguments).levels(), 2);
  EXPECT_EQ(regionmg(1, arguments + " --set='max levels=3'").levels(), 3);
}

TEST_F(Program, RunningOutOfIterationsGivesStatus1AndNoSolution) {
  const Outcome run =
      regionmg(2, "--problem=jumps --size=16 --max-iterations=2 --output=x.mtx" + severalLevels);
  EXPECT_EQ(run.status, 1);
  EXPECT_EQ(occurrences(run.errors, "limit of 2 iterations"), 1) << run.errors;
  EXPECT_EQ(occurrences(run.json, "\"converged\": false"), 1);
  EXPECT_EQ(scratch.fileCount(), 0);
}

TEST_F(Program, AnIncompatibleSingularSystemGivesStatus1) {
  scratch.write("A.mtx",
                "%%MatrixMarket matrix coordinate real symmetric\n3 3 5\n"
                "1 1 1\n2 1 -1\n2 2 2\n3 2 -1\n3 3 1\n");
  scratch.write("b.mtx", "%%MatrixMarket matrix array real general\n3 1\n1\n2\n4\n");
  expectFailure(regionmg(1, "--matrix=A.mtx --rhs=b.mtx --grid=3"), "singular");

  ASSERT_EQ(regionmg(1, "--problem=projection --size=12 --write-system=s").status, 0);
  scratch.write("b.mtx", "%%MatrixMarket matrix coordinate real general\n1728 1 1\n5 1 1\n");
  for (const int ranks : {1, 3})
    expectFailure(
        regionmg(ranks, "--matrix=s-A.mtx --rhs=b.mtx --max-iterations=80" + severalLevels),
        "singular");
}

TEST_F(Program, AnIndefiniteSystemGivesStatus1) {
  ASSERT_EQ(regionmg(1, "--problem=laplace --size=16 --write-system=s").status, 0);
  PlainMatrix shifted(scratch.path("s-A.mtx"));
  for (auto& entry : shifted.entries)
    if (entry.row == entry.column) entry.value = 3;
  scratch.write("A.mtx", shifted.text());
  for (const int ranks : {1, 3})
    expectFailure(regionmg(ranks, "--matrix=A.mtx --max-iterations=60" + severalLevels),
                  "indefinite");
}

TEST_F(Program, BiCgStabReachesABackwardErrorOf1eMinus15OnTheProjection) {
  const Outcome run = regionmg(2,
                               "--problem=projection --size=16 --scale=1e6 --solver=bicgstab "
                               "--stop-on=backward-error --tol=1e-15" +
                                   severalLevels + writeAll);
  ASSERT_EQ(run.status, 0) << run.errors;
  const PlainMatrix A(scratch.path("s-A.mtx"));
  std::vector<double> rowSums(A.rows);
  for (const auto& entry : A.entries) rowSums[entry.row - 1] += std::abs(entry.value);
  const double b = PlainMatrix(scratch.path("s-b.mtx")).norm();
  const double x = PlainMatrix(scratch.path("x.mtx")).norm();
  const double residual =
      b * residualOfFiles(scratch.path("s-A.mtx"), scratch.path("s-b.mtx"), scratch.path("x.mtx"));
  const double error = residual / (b + *std::max_element(rowSums.begin(), rowSums.end()) * x);
  EXPECT_LE(error, 1e-15);
  EXPECT_NEAR(run.number("backward_error"), error, 3e-17);
}

TEST_F(Program, HelpListsOptionsProblemsAndParametersOnce) {
  const Outcome run = regionmg(2, "--help");
  EXPECT_EQ(run.status, 0);
  EXPECT_EQ(occurrences(run.out, "Usage:"), 1);
  for (const char* word : {"--write-system", "aniso", "structured: interpolation"})
    EXPECT_GE(occurrences(run.out, word), 1) << word;
}

TEST_F(Regions, NineRegionsGiveTheResidualHistoryOfOne) {
  constexpr std::size_t cycles = 12;
  const std::string arguments =
      "--problem=laplace --size=730x730 --solver=fixed-point --tol=1e-14 --max-iterations=12 "
      "--set='smoother: type=RELAXATION; smoother: params/relaxation: type=Jacobi; "
      "smoother: params/relaxation: damping factor=0.6; structured: interpolation=linear; "
      "structured: coarsening rate=3; precision=full'";
  const Outcome one = regionmg(1, arguments);
  ASSERT_EQ(one.status, 1) << one.errors;
  const auto expected = one.numbers("residual_history");
  ASSERT_EQ(expected.size(), cycles + 1);
  EXPECT_LT(expected.back(), 0.01);
  EXPECT_GE(one.levels(), 4);

  for (const int ranks : {1, 3, 9}) {
    SCOPED_TRACE(std::to_string(ranks) + " ranks");
    const Outcome nine = regionmg(ranks, arguments + " --regions=3x3");
    EXPECT_EQ(nine.number("regions"), 9);
    const auto history = nine.numbers("residual_history");
    ASSERT_EQ(history.size(), cycles + 1);
    for (std::size_t cycle = 0; cycle <= cycles; ++cycle)
      EXPECT_NEAR(history[cycle] / expected[cycle], 1, 1e-8) << "cycle " << cycle;
  }
}

TEST_F(Regions, OneUnstructuredRegionOf27CostsAtMostFourIterations) {
  const std::string cube = "--problem=laplace --size=46 --regions=3x3x3";
  const Outcome boxes = regionmg(2, cube);
  ASSERT_EQ(boxes.status, 0) << boxes.errors;
  EXPECT_EQ(boxes.number("structured_fraction"), 1);

  for (const char* region : {"2", "13"}) {
    SCOPED_TRACE(testing::Message() << "region " << region);
    const Outcome mixed =
        regionmg(2, cube + " --set='region " + region + "/structured: algorithm=none'");
    ASSERT_EQ(mixed.status, 0) << mixed.errors;
    EXPECT_GT(mixed.number("structured_fraction"), 0.95);
    EXPECT_LT(mixed.number("structured_fraction"), 0.98);
    EXPECT_LE(mixed.number("iterations"), boxes.number("iterations") + 4);
  }
}

TEST_F(RealMatrices, HarwellBoeingLatticesSolveOnSeveralLevels) {
  REGIONMG_SKIP_WITHOUT_DATA();
  const std::string rest = "'" + severalLevels + writeAll + " --grid=";
  for (const auto& [name, grid] : {std::pair{"matrices/nos7.mtx", "9x9x9"},
                                   {"matrices/sherman1.mtx", "10x10x10"},
                                   {"matrices/orsreg_1.mtx", "21x21x5"}}) {
    const std::string matrix = testDataFile(name);
    const std::string arguments = std::string("--matrix='").append(matrix).append(rest) + grid;
    for (const int ranks : {1, 3}) {
      SCOPED_TRACE(testing::Message() << name << " on " << ranks << " ranks");
      const Outcome run = regionmg(ranks, arguments);
      ASSERT_EQ(run.status, 0) << run.out << run.errors;
      EXPECT_GE(run.levels(), 3);
      EXPECT_LE(run.number("iterations"), 30);
      EXPECT_LE(residualOfFiles(matrix, scratch.path("s-b.mtx"), scratch.path("x.mtx")), 1e-8);
    }
  }
}

TEST_F(RealMatrices, AllSolveFromTheirFileAlone) {
  REGIONMG_SKIP_WITHOUT_DATA();
  for (const std::string name : {"nos7", "sherman1", "orsreg_1", "steam2"}) {
    const std::string matrix = testDataFile("matrices/" + name + ".mtx");
    for (const int ranks : {1, 3}) {
      SCOPED_TRACE(testing::Message() << name << " on " << ranks << " ranks");
      const Outcome run =
          regionmg(ranks, std::string("--matrix='").append(matrix).append("'") + writeAll);
      ASSERT_EQ(run.status, 0) << run.out << run.errors;
      EXPECT_LE(residualOfFiles(matrix, scratch.path("s-b.mtx"), scratch.path("x.mtx")), 1e-8);
    }
  }
}

}  // namespace
}  // namespace RegionMG::Test
