#include <cmath>
#include <random>

#include "RegionMG_Program.hpp"

namespace RegionMG::Test {
namespace {

namespace fs = std::filesystem;

const std::string banner = "%%MatrixMarket matrix coordinate real general\n";
const std::string matrix = banner + "2 2 2\n1 1 2\n2 2 4\n";

using Files = ProgramTest;

TEST_F(Files, AnOutputMayNotBeAnInputByAnyPathOrLink) {
  scratch.write("A.mtx", matrix);
  fs::create_directory(scratch.path("folder"));
  fs::create_symlink("A.mtx", scratch.path("soft"));
  fs::create_hard_link(scratch.path("A.mtx"), scratch.path("hard"));
  for (const std::string name : {"folder/../A.mtx", "soft", "hard"})
    expectRefusal("--matrix=A.mtx --output=" + name, "would replace A.mtx, the file of --matrix");
  scratch.write("s-A.mtx", matrix);
  expectRefusal("--matrix=s-A.mtx", "--write-system would replace s-A.mtx");
  EXPECT_EQ(contentsOf(scratch.path("A.mtx")), matrix);
}

TEST_F(Files, TwoOutputsMayShareADeviceButNoFile) {
  fs::create_symlink("new", scratch.path("link"));
  expectRefusal("--problem=laplace --size=4 --output=new --json=./link",
                "--json would replace new, the file of --output");
  EXPECT_EQ(regionmg(1, "--problem=laplace --size=4 --output=/dev/null --json=/dev/null").status,
            0);
}

TEST_F(Files, AnInterruptedWriteLeavesTheOldFileAndNoDraft) {
  scratch.write("s-A.mtx", "earlier result");
  // A draft's name ends in its process's id. Only the one that is being filled has a size.
  shellPrefix = "(cd '" + scratch.folder() +
                "'; while [ -d \"$PWD\" ]; do for f in s-A.mtx.part*; do [ -s \"$f\" ] && "
                "kill -TERM \"${f##*.part}\" && exit; done; sleep 0.01; done) >/dev/null 2>&1 & ";
  for (const int ranks : {1, 3}) {
    EXPECT_NE(regionmg(ranks, "--problem=skew --size=50 --tol=0.5 --write-system=s").status, 0);
    EXPECT_EQ(contentsOf(scratch.path("s-A.mtx")), "earlier result");
    EXPECT_EQ(scratch.fileCount(), 1);
  }
}

TEST_F(Files, ADoubtfulMatrixIsSolvedWithOneWarningForEachDoubt) {
  scratch.write("A.mtx", banner + "2 2 3\n1 1 2\n2 1 -1\n2 2 1.5");
  for (const int ranks : {1, 3}) {
    const Outcome run = regionmg(ranks, "--matrix=A.mtx");
    EXPECT_EQ(run.status, 0) << run.errors;
    EXPECT_EQ(occurrences(run.errors, "A.mtx has no line end"), 1) << run.errors;
    EXPECT_EQ(occurrences(run.errors, "A.mtx is general but holds one triangle"), 1);
  }
}

TEST_F(Files, AReservoirWithInactiveCellsAndPocketsIsSolved) {
  // Two fifths of the cells are inactive, at random, which leaves some others enclosed.
  constexpr int n = 20;
  std::string text = "PERMX\n";
  std::vector<bool> isActive;
  unsigned state = 1;
  for (int cell = 0; cell < n * n * n; ++cell) {
    state = 1664525 * state + 1013904223;
    isActive.push_back((state >> 16) % 5 >= 2);
    text += isActive.back() ? std::to_string(1 + (state >> 24)) + '\n' : "0\n";
  }
  scratch.write("k.inc", text + "/\nCOPY\nPERMX PERMY /\nPERMX PERMZ /\n/\n");
  for (const int ranks : {1, 3}) {
    const Outcome run = regionmg(ranks,
                                 "--problem=reservoir --size=20 --cell=1x1x1 "
                                 "--permeability=k.inc --write-system=s --output=x.mtx");
    ASSERT_EQ(run.status, 0) << run.errors;
    EXPECT_EQ(occurrences(run.errors, "cut off from both held sides"), 1) << run.errors;
    EXPECT_LE(run.number("iterations"), 60);
    EXPECT_LE(
        residualOfFiles(scratch.path("s-A.mtx"), scratch.path("s-b.mtx"), scratch.path("x.mtx")),
        1e-8);
    double largest = 0;
    for (const auto& entry : PlainMatrix(scratch.path("x.mtx")).entries)
      if (!isActive.at(entry.row - 1)) largest = std::max(largest, std::abs(entry.value));
    EXPECT_LT(largest, 1e-7);
  }
}

TEST_F(Files, LayeredRockWithItsTightestCellsInactiveTakesFewIterations) {
  // Eight decades of permeability, of which the lowest is inactive, in flat cells.
  std::string text = "PERMX\n";
  std::mt19937 random(1);
  for (int cell = 0; cell < 40 * 40 * 10; ++cell) {
    const unsigned decade = random() % 8;
    text += decade == 0 ? "0\n" : "1e" + std::to_string(decade) + '\n';
  }
  scratch.write("k.inc", text + "/\n");
  for (const int ranks : {1, 3}) {
    const Outcome run = regionmg(ranks, "--problem=reservoir --size=40x40x10 --permeability=k.inc");
    ASSERT_EQ(run.status, 0) << run.errors;
    EXPECT_LE(run.number("iterations"), 30);
  }
}

}  // namespace
}  // namespace RegionMG::Test
