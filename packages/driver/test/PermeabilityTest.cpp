#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_SavedForms.hpp"
#include "RegionMGDriver_TestTools.hpp"
#include "RegionMGDriver_Text.hpp"

namespace RegionMG::Driver {
namespace {

const Lattice cells{3, {3, 5, 4}};

/// Every rank reads a copy in its own folder.
class Permeability : public testing::Test {
 protected:
  System read(const std::string& bytes, const Index& regions = {1, 1, 1}) const {
    ProblemRequest request{"reservoir", cells, regions};
    request.permeability = scratch.write("k.dat", bytes);
    request.cell = {4, 2, 0.5};
    return buildProblem(request, world());
  }

  /// So many numbers, from the one after `before` on, six to a line.
  static std::string counting(int count, int before = 0) {
    std::string text;
    for (int value = 1; value <= count; ++value)
      text += std::to_string(before + value) + (value % 6 == 0 ? ".0\n" : ".0 ");
    return text;
  }

  RegionMG::Test::ScratchFolder scratch;
};

TEST_F(Permeability, EveryWayOfSavingGivesTheReservoirOfTheDefinition) {
  const auto conductivity = [](const Index& c, int axis) {
    const double squaredWidths[] = {16, 4, 0.25};
    return (1 + c[0] + 3 * c[1] + 15 * c[2] + 60 * axis) / squaredWidths[axis];
  };
  const Dense expected = sumOverFaces(cells, conductivity, {0, 1, 0});
  const std::string clean = counting(180);
  expectRowsOf(expected, *read(clean, {2, 3, 1}).A, 1e-14);
  const std::string kx = counting(60), ky = counting(60, 60), kz = counting(60, 120);
  std::string table;
  for (int k = 1; k <= 60; ++k) table += formatted("%d,%d,%d\n", k + 120, k, k + 60);
  const std::vector<std::string> asEngineersKeepThem = {
      "SPE10 model 2, 3 x 5 x 4\n2001 edition, by Christie\n# in mD\n" + clean + "End of data\n",
      "3 5 4\n" + clean,
      "kx ky kz\n" + replaced(clean, '\n', " -- 2 comments\n% and 1 more\n"),
      replaced(clean, ' ', ","),
      replaced(replaced(clean, ' ', ", "), '\n', ",\n"),
      replaced(clean, ' ', ";"),
      "PERMX\n" + clean,
      "kx (mD):\n" + kx + "ky = " + ky + "kz:\n" + kz,
      "dx 20 dy 10\n" + kx + "Along y\n" + ky + "Along z\n" + kz,
      "NOECHO\nDIMENS\n3 5 4 /\nPERMZ\n" + kz + "/\nPORO\n60*0.2 /\npermx -- mD\n" + kx +
          "/ 60 values\nPERMY " + ky + "/\nECHO",
      "KZ,KX,KY\n" + table,
      "# kz [mD] kx [mD] ky [mD]\n" + table};
  for (const std::string& form : asEngineersKeepThem) {
    SCOPED_TRACE(form.substr(0, 40));
    const System system = read(form);
    expectRowsOf(expected, *system.A, 1e-14);
    EXPECT_TRUE(system.warnings.empty());
  }
  EXPECT_EQ(read(table).warnings.size(), 1U);
  EXPECT_EQ(read(clean.substr(0, clean.size() - 1)).warnings.size(), 1U);
  for (const std::string& form :
       {clean, gzipped(clean), "\xEF\xBB\xBF" + replaced(clean, '\n', "\r\n\r\n"),
        "\xFF\xFE" + utf16(clean, true), replaced(clean, ' ', "D+00\t"),
        replaced(clean, '\n', std::string(40000, ' '))})
    expectRowsOf(expected, *read(form).A, 1e-14);
}

TEST_F(Permeability, RepeatsCopiesAndFactorsStandForTheirValues) {
  const auto rock = [](double vertical) {
    return sumOverFaces(cells,
                        [=](const Index& c, int axis) {
                          const double factors[] = {1 / 16.0, 1 / 4.0, 4 * vertical};
                          return (cells.node(c) < 40 ? 1.5 : 7) * factors[axis];
                        },
                        {0, 1, 0});
  };
  const std::string kx = "PERMX\n40*1.5 7 19*7/\n";
  expectRowsOf(rock(0.1),
               *read(kx + "COPY\n'PERMX' 'PERMY' /\nPERMX PERMZ 1 3 2* 1 4 /\n/\n" +
                     "MULTIPLY\nPERMZ 0.1 /\nPORO 2 /\n/\n")
                    .A,
               1e-14);
  expectRowsOf(rock(1), *read("40*1.5 20*7 40*1.5 20*7 40*1.5 20*7\n").A, 1e-14);
  const System isotropic = read(kx);
  expectRowsOf(rock(1), *isotropic.A, 1e-14);
  EXPECT_EQ(isotropic.warnings.size(), 2U);
}

TEST_F(Permeability, CellsThatNoFlowReachesHaveRowsOfTheIdentity) {
  // The layers y = 1 and 3 are inactive, which encloses y = 2. The layer y = 4 has no kz.
  const auto isInactive = [](const Index& c) { return c[1] >= 1 && c[1] <= 3; };
  Dense expected =
      sumOverFaces(cells,
                   [&](const Index& c, int axis) {
                     const double squaredWidths[] = {16, 4, 0.25};
                     return isInactive(c) || (axis == 2 && c[1] == 4) ? 0 : 2 / squaredWidths[axis];
                   },
                   {0, 1, 0});
  for (int cell = 0; cell < 60; ++cell)
    if (isInactive(cells.indexOf(cell))) expected[cell][cell] = 1;
  const auto layers = [](const std::string& one) { return one + one + one + one; };
  const std::string holes = layers("3*2 3*0 3*2 3*0 3*2\n"), kz = layers("3*2 3*0 3*2 6*0\n");
  const std::string withZeros = holes + holes + kz;
  for (const std::string& form :
       {withZeros, "ACTNUM\n" + layers("3*1 3*0 3*1 3*0 3*1\n") +
                       "/\nPERMX\n60*2 /\nPERMY\n60*2 /\nPERMZ\n" + layers("12*2 3*0\n")}) {
    const System system = read(form, {1, 2, 2});
    expectRowsOf(expected, *system.A, 1e-14);
    ASSERT_EQ(system.warnings.size(), 1U);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "12 permeable cell(s) are cut off",
                        system.warnings[0]);
    const auto rows = localRowsOf(*system.A).rows;
    const auto b = localValuesOf(*system.b);
    for (std::size_t at = 0; at < rows.size(); ++at)
      EXPECT_EQ(b[at] == 0, isInactive(cells.indexOf(rows[at])));
  }
}

TEST_F(Permeability, BadFilesAreRefusedOnEveryRankWithTheCause) {
  const auto expectRefusal = [&](const std::string& bytes, const std::string& cause) {
    expectInputError([&] { read(bytes); }, cause);
  };
  expectRefusal("", "k.dat is empty");
  expectRefusal(counting(60), "ends after 60 values, but kx, ky and kz of 3x5x4 cells are 180");
  expectRefusal(counting(181), "goes on at line 31");
  expectRefusal(gzipped(counting(180)).substr(0, 90), "cut short");
  expectRefusal(counting(12) + "n/a\n", "line 3: \"n/a\" is not a number");
  expectRefusal("PERMX\n" + counting(54) + "/\n", "a slash ends PERMX after 54 values");
  expectRefusal("PERMX\n59*1\nPERMY\n61*1\n", "PERMY starts after 59 values of PERMX");
  expectRefusal("PERMX\n60*1 /\nPERMX\n60*2 /\n", "is given a second time");
  expectRefusal("PERMX\n120*1 /\n", "goes on");
  expectRefusal("PERMX\n60*1 /\nPRESSURE\n120*2 /\n", "values follow \"PRESSURE\" on line 3");
  expectRefusal("PERMX\n60*1 /\nMULTZ\n60*0 /\n", "\"MULTZ\" is not supported");
  expectRefusal("PERMX\n60*1 /\nMULTIPLY\nPERMX 2 1 2 1 5 1 4 /\n/\n", "not for a box");
  expectRefusal("kx,ky,kz\nNA,1,2\n", "line 2: \"NA\" is not a number");
  expectRefusal("kx,ky,kz\n1,,2\n", "line 2: there are 2 values in a table");
  expectRefusal("PERMY\n60*1 /\n", "has no PERMX");
  expectRefusal("60*1 120*\n", "\"120*\" is not a count and a value");
  expectRefusal("99999999999999*1\n", "goes on at line 1");
  expectRefusal("1,5 2,5 176*1\n", "\"1,5\" seems to have a decimal comma");
  expectRefusal("60*1 60*0 60*1\n", "no cell on the two held sides");
  expectRefusal(std::string("CDF\1\0\0", 6), "not a text file");
  for (const std::string value : {"-1", "nan", "inf", "1e200"})
    expectRefusal(counting(12) + value, "line 3: \"" + value + "\" is no permeability");

  ProblemRequest request{"reservoir", cells};
  request.permeability = scratch.path("absent.dat");
  expectInputError([&] { buildProblem(request, world()); }, "absent.dat");
}

}  // namespace
}  // namespace RegionMG::Driver
