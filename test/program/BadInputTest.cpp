#include "RegionMG_Program.hpp"

namespace RegionMG::Test {
namespace {

const std::string banner = "%%MatrixMarket matrix coordinate real general\n";

using BadInput = ProgramTest;

TEST_F(BadInput, AMatrixFileIsRefusedWithItsNameAndLine) {
  expectRefusal("--matrix=absent.mtx", "absent.mtx");
  scratch.write("nan.mtx", banner + "2 2 2\n1 1 1\n2 2 nan\n");
  expectRefusal("--matrix=nan.mtx", "nan.mtx, line 4");
  scratch.write("gap.mtx", banner + "3 3 3\n1 1 1\n2 2 1\n2 3 1\n");
  expectRefusal("--matrix=gap.mtx", "row 3 is empty");
}

TEST_F(BadInput, RepeatedEntriesMustNotSumToInfinity) {
  scratch.write("A.mtx", banner + "2 2 3\n1 1 1\n2 2 1e308\n2 2 1e308\n");
  expectRefusal("--matrix=A.mtx", "A.mtx: row 1 of the matrix has the entry inf");
}

TEST_F(BadInput, ASizePastTheLimitOfTheProcessIsRefusedBeforeItIsAllocated) {
#ifdef REGIONMG_SANITIZE
  GTEST_SKIP() << "the address sanitizer cannot start under ulimit -v";
#endif
  shellPrefix = "ulimit -v 2000000 && ";
  expectRefusal("--problem=laplace --size=280", "needs about");
}

TEST_F(BadInput, AHierarchyThatCannotFitIsRefusedBeforeSetup) {
#ifdef REGIONMG_SANITIZE
  GTEST_SKIP() << "the address sanitizer cannot start under ulimit -v";
#endif
  shellPrefix = "ulimit -v 900000 && ";
  expectRefusal("--problem=laplace --size=81 --regions=60x60x60", "the setup of 216000 boxes");
}

TEST_F(BadInput, MoreEquationsThanTheProblemHasAreNamedAsTheCause) {
  expectRefusal("--problem=laplace --size=16 --set='number of equations=2'",
                "\"number of equations\" is 2, but laplace 16x16x16 has 1");
}

TEST_F(BadInput, ACoarsestLevelTooLargeToFactorIsNamed) {
#ifdef REGIONMG_SANITIZE
  GTEST_SKIP() << "the address sanitizer cannot start under ulimit -v";
#endif
  shellPrefix = "ulimit -v 2000000 && ";
  const Outcome run =
      regionmg(1, "--problem=laplace --size=70 --set='max levels=1; coarse: type=KLU2'");
  EXPECT_EQ(run.status, 2);
  EXPECT_EQ(occurrences(run.errors, "343000 rows, too many for KLU2"), 1) << run.errors;
}

TEST_F(BadInput, AGridMustMatchTheRows) {
  scratch.write("A.mtx", banner + "2 2 2\n1 1 1\n2 2 1\n");
  expectRefusal("--matrix=A.mtx --grid=2x3", "6 rows, but A.mtx has 2");
}

TEST_F(BadInput, WrongOptionsAreNamed) {
  expectRefusal("--problme=laplace", "did you mean --problem?");
  expectRefusal("--problem=laplace --size=8 --solver=newton", "\"newton\"");
  expectRefusal("--problem=laplace --size=100000", "memory");
}

TEST_F(BadInput, WrongParametersAreNamed) {
  expectRefusal("--problem=laplace --size=8 --set='max levls=3'", "max levels");
  expectRefusal("--problem=laplace --size=8 --set='max levels=many'", "max levels");
  expectRefusal("--problem=laplace --size=8 --set='structured: coarsening rate=7'",
                "structured: coarsening rate");
  scratch.write("cut.xml", "<ParameterList>\n<Parameter name=");
  expectRefusal("--problem=laplace --size=8 --xml=cut.xml", "cut.xml");
}

TEST_F(BadInput, AnUnwritableOutputIsFoundBeforeAnyOtherIsWritten) {
  expectRefusal("--problem=laplace --size=8 --json=absent/report.json", "absent/report.json");
}

}  // namespace
}  // namespace RegionMG::Test
