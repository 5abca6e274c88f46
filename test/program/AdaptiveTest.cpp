#include <algorithm>
#include <cmath>
#include <cstring>
#include <set>

#include "RegionMG_Program.hpp"
#include "RegionMG_TestData.hpp"

namespace RegionMG::Test {
namespace {

class Adaptive : public ProgramTest {
 protected:
  /// In every cycle, and on 2 to 4 ranks within one of those on one.
  void expectIterationsAtMost(int most, const std::string& arguments) const {
    std::vector<double> alone;
    std::vector<double> cells;
    for (int ranks = 1; ranks <= 4; ++ranks) {
      const Outcome run = regionmg(ranks, arguments);
      ASSERT_EQ(run.status, 0) << run.errors;
      EXPECT_LE(run.number("relative_residual"), run.number("tolerance"));
      const std::vector<double> iterations = run.numbers("cycle_iterations");
      if (ranks == 1) std::tie(alone, cells) = std::pair(iterations, run.numbers("cycle_cells"));
      ASSERT_EQ(run.numbers("cycle_cells"), cells);
      EXPECT_EQ(occurrences(run.out, "\nCycle "), iterations.size());
      for (std::size_t cycle = 0; cycle < iterations.size(); ++cycle) {
        EXPECT_LE(iterations[cycle], most);
        EXPECT_NEAR(iterations[cycle], alone[cycle], 1);
      }
    }
  }
};

using AdaptiveMeshes = Adaptive;

/// The doubles of all arrays of one name in a VTK file.
std::vector<double> arraysIn(const std::string& file, const std::string& name) {
  const std::string digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::vector<double> values;
  for (std::size_t at = 0; (at = file.find("Name=\"" + name + '"', at)) != std::string::npos;) {
    std::string bytes;
    unsigned bits = 0;
    int held = 0;
    for (at = file.find('>', at) + 1; digits.find(file[at]) != std::string::npos; ++at) {
      bits = bits << 6 | static_cast<unsigned>(digits.find(file[at]));
      if ((held += 6) >= 8) bytes += static_cast<char>(bits >> (held -= 8));
    }
    for (std::size_t byte = 4; byte + 8 <= bytes.size(); byte += 8)
      std::memcpy(&values.emplace_back(), &bytes[byte], 8);
  }
  return values;
}

TEST_F(Adaptive, AnnulusTakesAtMost11Iterations) {
  expectIterationsAtMost(11, "--problem=annulus --size=6");
  EXPECT_LE(regionmg(2, "--problem=annulus").number("iterations"), 11);
  EXPECT_LE(regionmg(2, "--problem=annulus --size=10 --dimensions=2").number("iterations"), 11);
}

TEST_F(Adaptive, FicheraTakesAtMost14Iterations) {
  expectIterationsAtMost(14, "--problem=fichera --size=5");
}

TEST_F(Adaptive, ElasticityTakesAtMost29Iterations) {
  expectIterationsAtMost(29, "--problem=dg-elasticity --size=1");
}

TEST_F(Adaptive, TheOutputHoldsTheSolutionOfAllRanks) {
  const Outcome run = regionmg(
      3,
      "--problem=annulus --size=7 --dimensions=2 --model-ranks=64 --output=u.vtu --write-system=s");
  ASSERT_EQ(run.status, 0) << run.errors;
  EXPECT_EQ(PlainMatrix(scratch.path("s-A.mtx")).rows, run.number("rows"));
  EXPECT_EQ(occurrences(run.out, "On 64 ranks: W = "), 1);
  EXPECT_LT(run.number("partition_efficiency"), 0.6);

  const std::string file = contentsOf(scratch.path("u.vtu"));
  const std::vector<double> u = arraysIn(file, "u");
  const std::vector<double> points = arraysIn(file, "Points");
  ASSERT_EQ(u.size(), 9 * run.numbers("cycle_cells").back());
  ASSERT_EQ(points.size(), 3 * u.size());
  // The sum of the Fourier series at the centre of the square.
  const auto top = std::max_element(u.begin(), u.end());
  EXPECT_NEAR(*top, 0.2946854, 1e-5);
  EXPECT_EQ(std::hypot(points[3 * (top - u.begin())], points[3 * (top - u.begin()) + 1]), 0);
}

TEST_F(Adaptive, BadOptionsAreRefused) {
  expectRefusal("--problem=annulus --size=18", "GB of memory");
  expectRefusal("--problem=fichera --size=2 --set='cycle type=W'", "must be V");
  for (const char* arguments :
       {"--problem=annulus --size=4", "--problem=fichera --size=2x3", "--problem=laplace --adapt=1",
        "--problem=fichera --element=Q3", "--problem=fichera --stop-on=backward-error"})
    EXPECT_EQ(regionmg(1, arguments).status, 2) << arguments;
}

TEST_F(Adaptive, ARunStopsBeforeTheCycleThatCannotFit) {
#ifdef REGIONMG_SANITIZE
  GTEST_SKIP() << "the address sanitizer cannot start under ulimit -v";
#endif
  shellPrefix = "ulimit -v 600000 && ";
  expectRefusal("--problem=fichera --size=30", "fichera 30 stops after cycle");
}

TEST_F(AdaptiveMeshes, FirstOrderElementsGiveTheKnownSolutions) {
  REGIONMG_SKIP_WITHOUT_DATA();
  for (const auto& [name, largest] :
       {std::pair{"hole.exo", 7.35656494}, {"pincell.e", 0.102288804}}) {
    const std::string mesh = "--mesh=" + testDataFile(std::string("meshes/") + name);
    ASSERT_EQ(regionmg(2, mesh + " --adapt=0 --element=Q1 --output=u.vtu").status, 0);
    const std::vector<double> u = arraysIn(contentsOf(scratch.path("u.vtu")), "u");
    EXPECT_NEAR(*std::max_element(u.begin(), u.end()), largest, 1e-6 * largest);
  }
  const Outcome run = regionmg(3, "--adapt=3 --mesh=" + testDataFile("meshes/hole.exo"));
  EXPECT_LE(run.number("iterations"), 12);
  EXPECT_LT(run.numbers("cycle_estimates").back(), run.numbers("cycle_estimates").front() / 2);
  expectRefusal("--adapt=1 --mesh=" + testDataFile("meshes/quad_tri.exo"), "other elements");
}

TEST_F(AdaptiveMeshes, NamedSetsFixTheNodesThatTheyFixWithoutAForest) {
  REGIONMG_SKIP_WITHOUT_DATA();
  for (const auto& [name, sets] : {std::pair{"pincell.e", "1"}, {"square_4blocks.e", "1,2"}}) {
    const std::string mesh =
        "--mesh=" + testDataFile(std::string("meshes/") + name) + " --dirichlet=" + sets;
    ASSERT_EQ(regionmg(1, mesh + " --write-system=s").status, 0);
    std::set<long> coupled;
    for (const PlainMatrix::Entry& entry : PlainMatrix(scratch.path("s-A.mtx")).entries)
      if (entry.row != entry.column) coupled.insert(entry.row);
    EXPECT_EQ(regionmg(2, mesh + " --adapt=0 --element=Q1").number("rows"), coupled.size());
  }
}

}  // namespace
}  // namespace RegionMG::Test
