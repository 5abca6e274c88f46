#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_SavedForms.hpp"
#include "RegionMGDriver_TestTools.hpp"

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

  /// The numbers from 1 on, six to a line.
  static std::string counting(int count) {
    std::string text;
    for (int value = 1; value <= count; ++value)
      text += std::to_string(value) + (value % 6 == 0 ? ".0\n" : ".0 ");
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
  for (const std::string& form :
       {clean, gzipped(clean), "\xEF\xBB\xBF" + replaced(clean, '\n', "\r\n\r\n"),
        "\xFF\xFE" + utf16(clean, true), replaced(clean, ' ', "D+00\t"),
        replaced(clean, '\n', std::string(40000, ' '))})
    expectRowsOf(expected, *read(form).A, 1e-14);
}

TEST_F(Permeability, BadFilesAreRefusedOnEveryRankWithTheCause) {
  const auto expectRefusal = [&](const std::string& bytes, const std::string& cause) {
    expectInputError([&] { read(bytes); }, cause);
  };
  expectRefusal("", "k.dat is empty");
  expectRefusal(counting(60), "ends after 60 values, but kx, ky and kz of 3x5x4 cells are 180");
  expectRefusal(counting(181), "goes on at line 31");
  expectRefusal(gzipped(counting(180)).substr(0, 90), "cut short");
  expectRefusal("PERMX\n" + counting(180), "line 1: \"PERMX\" is not a number");
  expectRefusal(std::string("CDF\1\0\0", 6), "not a text file");
  for (const std::string value : {"0", "-1", "nan", "inf", "1e200"})
    expectRefusal(counting(12) + value, "line 3: \"" + value + "\" is no permeability");

  ProblemRequest request{"reservoir", cells};
  request.permeability = scratch.path("absent.dat");
  expectInputError([&] { buildProblem(request, world()); }, "absent.dat");
}

}  // namespace
}  // namespace RegionMG::Driver
