#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_MatrixFiles.hpp"
#include "RegionMGDriver_SavedForms.hpp"
#include "RegionMGDriver_TestTools.hpp"
#include "RegionMG_ScratchFolder.hpp"

namespace RegionMG::Driver {
namespace {

const std::string general = "%%MatrixMarket matrix coordinate real general\n";
const std::string symmetric = "%%MatrixMarket matrix coordinate real symmetric\n";
const std::string array = "%%MatrixMarket matrix array real general\n";
const std::string body = "3 3 7\n1 1 4\n1 2 -1\n2 1 -1\n2 2 5\n2 3 -2\n3 2 -2\n3 3 6\n";
const Dense dense = {{4, -1, 0}, {-1, 5, -2}, {0, -2, 6}};

/// Only rank 0 opens files, so each rank may have a folder of its own.
class MatrixFiles : public testing::Test {
 protected:
  System read(const std::string& matrix, const std::string& rhs = "") const {
    return readSystem({scratch.write("A.mtx", matrix),
                       rhs.empty() ? "" : scratch.write("b.mtx", rhs), std::nullopt},
                      world());
  }

  void expectRefusal(const std::string& matrix, const std::string& cause) const {
    expectInputError([&] { read(matrix); }, cause);
  }

  RegionMG::Test::ScratchFolder scratch;
};

TEST_F(MatrixFiles, EveryWayOfSavingGivesTheSameMatrix) {
  const std::string clean = general + body;
  const std::vector<std::string> forms = {
      clean,
      clean + "% a comment needs no line end",
      replaced(clean, '\n', "\r\n"),
      replaced(clean, '\n', "\r"),
      replaced(clean, ' ', " \t"),
      replaced(clean, '\n', " \n\n% a comment\n"),
      "\xEF\xBB\xBF" + clean,
      "\xFF\xFE" + utf16(clean, true),
      "\xFE\xFF" + utf16(clean, false),
      utf16(clean, true),
      gzipped(clean),
      gzipped("\xFF\xFE" + utf16(replaced(clean, '\n', "\r\n"), true)),
      symmetric + "3.0e+00 3.0e+00 5.0e+00\n1.0e+00 1.0e+00 4\n2. 1. -1\n2 2 5\n3 2 -2\n3 3 6\n",
      "%%MATRIXMARKET Matrix COORDINATE Integer General\n" + body,
      symmetric + "3 3 5\n1 1 4.0D+00\n2 1 -.1d1\n2 2 +5.\n3 2 -20E-1\n3 3 6\n",
      symmetric + "3 3 5\n3 3 6\n1 2 -1\n2 2 5\n2 3 -2\n1 1 4\n",
      symmetric + "3 3 7\n1 1 1\n2 1 -3\n2 2 5\n3 2 -2\n3 3 6\n1 1 3\n2 1 2\n",
      array + "3 3\n4\n-1\n0\n-1\n5\n-2\n0\n-2\n6\n",
      "%%MatrixMarket matrix array real symmetric\n3 3\n4\n-1\n0\n5\n-2\n6\n"};
  for (std::size_t form = 0; form < forms.size(); ++form) {
    SCOPED_TRACE(form);
    const System system = read(forms[form]);
    expectRowsOf(dense, *system.A);
    EXPECT_TRUE(system.warnings.empty());
  }
}

TEST_F(MatrixFiles, ASkewSymmetricFileMirrorsWithTheOtherSign) {
  expectRowsOf({{0, -3}, {3, 0}},
               *read("%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 3\n").A);
}

TEST_F(MatrixFiles, FortranLeavesTheLetterOutOfALongExponent) {
  expectRowsOf({{1.5e-100, 0}, {0, -2e101}},
               *read(general + "2 2 2\n1 1 1.5-100\n2 2 -0.2+102\n").A);
  expectRefusal(general + "1 1 1\n1 1 2-100\n", "is not a number");
}

TEST_F(MatrixFiles, WithoutABannerAFullMatrixGetsAWarningAndATriangleIsAmbiguous) {
  const System system = read(body);
  expectRowsOf(dense, *system.A);
  EXPECT_EQ(system.warnings.size(), 1U);
  expectRefusal("2 2 3\n1 1 2\n2 1 -1\n2 2 2\n", "ambiguous");
}

TEST_F(MatrixFiles, AMissingLastLineEndGetsAWarning) {
  const std::string cut = general + body.substr(0, body.size() - 1);
  for (const System& system : {read(cut), read(general + body, array + "3 1\n7\n0\n1.5")}) {
    expectRowsOf(dense, *system.A);
    ASSERT_EQ(system.warnings.size(), 1U);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, ".mtx has no line end", system.warnings[0]);
  }
}

TEST_F(MatrixFiles, AGeneralFileOfOneTriangleIsTriangularWithAWarning) {
  for (const std::string& form :
       {general + "2 2 3\n1 1 2\n2 1 -1\n2 2 3\n", array + "2 2\n2\n-1\n0\n3\n"}) {
    const System system = read(form);
    expectRowsOf({{2, 0}, {-1, 3}}, *system.A);
    ASSERT_EQ(system.warnings.size(), 1U);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "holds one triangle only", system.warnings[0]);
  }
  EXPECT_TRUE(read(general + "2 2 2\n1 1 2\n2 2 3\n").warnings.empty());
}

TEST_F(MatrixFiles, ARightHandSideMayBeAnArrayOrCoordinatesAColumnOrARow) {
  const std::vector<double> expected = {7, 0, 9};
  for (const std::string& rhs : {array + "3 1\n7\n0\n9\n", array + "1 3\n7\n0\n9\n",
                                 general + "3 1 3\n3 1 4\n1 1 7\n3 1 5\n"}) {
    const System system = read(general + body, rhs);
    const auto rows = localRowsOf(*system.A).rows;
    const auto b = localValuesOf(*system.b);
    for (std::size_t at = 0; at < rows.size(); ++at) EXPECT_EQ(b.at(at), expected[rows[at]]);
  }
  expectInputError([&] { read(general + body, array + "2 1\n1\n2\n"); }, "must be 3x1");
  expectInputError([&] { read(general + body, array + "3 1\n1\nnan\n3\n"); }, "b.mtx, line 4");
  expectInputError([&] { read(general + body, array + "3 1\n1\n2\n"); }, "cut short");
}

TEST_F(MatrixFiles, BadFilesAreRefusedOnEveryRankWithTheCause) {
  expectRefusal("", "is empty");
  expectRefusal(general, "no size line");
  expectRefusal(replaced(general, ' ', "\u00A0") + body, "line 1: the banner should read");
  expectRefusal("<html>\n", "not a Matrix Market file");
  expectRefusal(std::string("CDF\1\0\0", 6), "not a text file");
  expectRefusal(general + "2 2 3\n1 1 1\n2 2 1\n", "after 2 of its 3 entries");
  expectRefusal(general + "2 2 2\n1 1 1\n2 2", "line 4: expected a row, a column and a value");
  expectRefusal(gzipped(general + body).substr(0, 50), "cut short");
  expectRefusal(general + "1 1 1\n1 1 1\n1 1 1\n", "line 4: there are more entries");
  expectRefusal(general + "2 2 2\n1 1 1\n2 3 1\n", "line 4: the column index 3 is out of");
  expectRefusal(general + "2 2 2\n0 0 1\n1 1 1\n", "line 3: the row index 0 is out of");
  expectRefusal(general + "1 1 1\n1 1 1e999\n", "not finite");
  expectRefusal(general + "1 1 1\n1 1 -Inf\n", "not finite");
  expectRefusal(general + "1 1 1\n1.5 1 1\n", "is not an integer");
  expectRefusal(general + "1 1 1\n1 1 1,5\n", "\"1,5\" is not a number");
  expectRefusal(general + "2 3 2\n1 1 1\n2 2 1\n", "not square");
  expectRefusal(general + "3 3 3\n1 1 1\n2 2 1\n2 3 1\n", "row 3 is empty");
  expectRefusal(symmetric + body, "holds one triangle");
  expectRefusal("%%MatrixMarket matrix coordinate complex general\n1 1 1\n1 1 1 0\n", "complex");
  expectRefusal("%%MatrixMarket matrix coordinate pattern general\n1 1 1\n1 1\n", "no values");
  expectRefusal(general + "9 9 99999999999\n1 1 1\n", "more than the file can hold");
  expectRefusal(general + "9000000000000 9000000000000 1\n1 1 1\n", "memory");
}

TEST_F(MatrixFiles, ASystemOfManyBatchesReadsBackExactlyInAnotherDistribution) {
  const System written = buildProblem({"jumps", Lattice{3, {30, 31, 32}}, {3, 2, 1}}, world());
  writeMatrix(scratch.path("A.mtx"), *written.A, *world());
  writeVector(scratch.path("b.mtx"), *product(*written.A, *written.b), *world());
  const System back =
      readSystem({scratch.path("A.mtx"), scratch.path("b.mtx"), std::nullopt}, world());
  EXPECT_LT(relativeResidual(*back.A, *back.b, *randomVector(rowMapOf(*back.A))), 1e-15);
  EXPECT_EQ(scratch.fileCount(), world()->getRank() == 0 ? 2 : 0);
}

}  // namespace
}  // namespace RegionMG::Driver
