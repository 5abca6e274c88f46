// The example of a hybrid cycle, on the projection problem.
#include <cstdio>

#include "RegionMG_Program.hpp"

namespace RegionMG::Test {
namespace {

using Hybrid = ProgramTest;

const std::string projection =
    "--problem=projection --size=36 --scale=1e6 --solver=bicgstab --stop-on=backward-error "
    "--tol=1e-15 --xml='" REGIONMG_EXAMPLES "/hybrid.xml' ";

TEST_F(Hybrid, ConvergesLikeIlutAndFasterThanThePolynomial) {
  const Outcome hybrid = regionmg(2, projection);
  const Outcome ilut =
      regionmg(2, projection +
                      "--set='smoother: type=RUIZ-ILUT; relaxation: type=Gauss-Seidel;"
                      "relaxation: inner sweeps=1'");
  const Outcome polynomial = regionmg(
      2,
      projection +
          "--set='level 0/smoother: type=RELAXATION; level 1/smoother: type=RELAXATION;"
          "level 0/relaxation: type=Two-stage Gauss-Seidel; level 0/relaxation: inner sweeps=2;"
          "level 1/relaxation: type=Two-stage Gauss-Seidel; level 1/relaxation: inner sweeps=2'");
  for (const Outcome* run : {&hybrid, &ilut, &polynomial}) {
    ASSERT_EQ(run->status, 0) << run->errors;
    EXPECT_LE(run->number("backward_error"), 1e-15);
  }
  EXPECT_EQ(occurrences(hybrid.out, "RUIZ-ILUT x2"), 2);
  EXPECT_EQ(occurrences(ilut.out, "Two-stage"), 0);
  EXPECT_EQ(occurrences(polynomial.out, "RUIZ-ILUT"), 0);
  EXPECT_LE(hybrid.number("iterations"), ilut.number("iterations") + 1);
  EXPECT_LT(hybrid.number("iterations"), polynomial.number("iterations"));
}

TEST_F(Hybrid, ScalingLowersTheDepartureOfUByFiveOrders) {
  const Outcome run = regionmg(1, projection + "--set=verbosity=high");
  const std::size_t report = run.out.find("dep(U)");
  ASSERT_NE(report, std::string::npos) << run.out << run.errors;
  double before = 0;
  double after = 0;
  ASSERT_EQ(std::sscanf(&run.out[report], "dep(U) %lf -> %lf", &before, &after), 2);
  EXPECT_GT(after, 1);
  EXPECT_GT(before, 1e5 * after);
}

}  // namespace
}  // namespace RegionMG::Test
