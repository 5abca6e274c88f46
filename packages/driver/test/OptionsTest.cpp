#include "RegionMGDriver_Options.hpp"
#include "RegionMGDriver_TestTools.hpp"

namespace RegionMG::Driver {
namespace {

void expectRefusal(const std::vector<std::string>& arguments, const std::string& cause) {
  expectInputError([&] { parseOptions(arguments); }, cause);
}

TEST(Options, OneNumberIsACubeUnlessDimensionsSaysOtherwise) {
  EXPECT_EQ(parseOptions({"--problem=p", "--size=5"}).size->extents, (Index{5, 5, 5}));
  EXPECT_EQ(parseOptions({"--problem=p", "--size=5", "--dimensions=1"}).size->extents,
            (Index{5, 1, 1}));
  EXPECT_EQ(parseOptions({"--problem=p", "--size=5x6"}).size->dimensions, 2);
  EXPECT_EQ(parseOptions({"--matrix=m", "--grid=5"}).grid->extents, (Index{5, 1, 1}));
}

TEST(Options, AValueMayFollowAsTheNextArgumentAndSetAccumulates) {
  const Options options = parseOptions({"--matrix", "a=b.mtx", "--set=a=1", "--set", "b=2"});
  EXPECT_EQ(options.matrix, "a=b.mtx");
  EXPECT_EQ(options.assignments, (std::vector<std::string>{"a=1", "b=2"}));
}

TEST(Options, ACellHasThreeRealWidths) {
  EXPECT_EQ(parseOptions({"--problem=reservoir", "--cell=20X1e1x.5"}).cell,
            (std::array{20.0, 10.0, 0.5}));
}

TEST(Options, MistakesAreNamed) {
  expectRefusal({}, "nothing to solve");
  expectRefusal({"--problem=p", "--matrix=m"}, "only one of");
  expectRefusal({"--mesh=m", "--physics=heat"}, "poisson or elasticity");
  expectRefusal({"--problem=p", "--grid=4"}, "--grid goes with --matrix");
  expectRefusal({"--matrix", "--tol=1"}, "--matrix needs a value");
  expectRefusal({"--regoins=2"}, "did you mean --regions?");
  expectRefusal({"--problem=p", "--size=4x4", "--dimensions=3"}, "--dimensions=3");
  expectRefusal({"--problem=p", "--permeability=k"}, "goes with --problem=reservoir");
  expectRefusal({"--problem=p", "--scale=2"}, "goes with --problem=projection");
  expectRefusal({"--problem=p", "--stop-on=error"}, "residual or backward-error");
  for (const char* cell : {"20", "20x10", "20x10x2x1", "20x10x2x", "20x0x2", "1xnanx1"})
    expectRefusal({"--problem=reservoir", "--cell", cell}, "three widths");
  for (const char* size : {"0", "-4", "4x", "4x4x4x4", "4.5", "99999999999"})
    expectRefusal({"--problem=p", "--size", size}, "--size is");
  for (const char* tolerance : {"0", "nan", "inf", "small"})
    expectRefusal({"--problem=p", "--tol", tolerance}, "a positive number");
}

}  // namespace
}  // namespace RegionMG::Driver
