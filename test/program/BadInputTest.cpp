#include "RegionMG_Program.hpp"

namespace RegionMG::Test {
namespace {

const std::string banner = "%%MatrixMarket matrix coordinate real general\n";

class BadInput : public ProgramTest {
 protected:
  /// Status 2, one message that names the cause, and no file touched or left behind.
  void expectRefusal(const std::string& arguments, const std::string& cause) const {
    scratch.write("x.mtx", "earlier result");
    const long files = scratch.fileCount();
    for (const int ranks : {1, 3}) {
      SCOPED_TRACE(testing::Message() << arguments << " on " << ranks << " ranks");
      const Outcome run = regionmg(ranks, "--output=x.mtx --write-system=s " + arguments);
      EXPECT_EQ(run.status, 2);
      EXPECT_EQ(occurrences(run.errors, "regionmg: "), 1) << run.errors;
      EXPECT_GE(occurrences(run.errors, cause), 1) << run.errors;
      EXPECT_EQ(run.json, "");
      EXPECT_EQ(contentsOf(scratch.path("x.mtx")), "earlier result");
      EXPECT_EQ(scratch.fileCount(), files);
    }
  }
};

TEST_F(BadInput, AMatrixFileIsRefusedWithItsNameAndLine) {
  expectRefusal("--matrix=absent.mtx", "absent.mtx");
  scratch.write("nan.mtx", banner + "2 2 2\n1 1 1\n2 2 nan\n");
  expectRefusal("--matrix=nan.mtx", "nan.mtx, line 4");
  scratch.write("gap.mtx", banner + "3 3 3\n1 1 1\n2 2 1\n2 3 1\n");
  expectRefusal("--matrix=gap.mtx", "row 3 is empty");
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
