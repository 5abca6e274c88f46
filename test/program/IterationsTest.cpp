// The iteration counts that the gallery's problems are held to, at small sizes.
#include "RegionMG_Program.hpp"
#include "RegionMG_TestData.hpp"

namespace RegionMG::Test {
namespace {

class Iterations : public ProgramTest {
 protected:
  double of(int ranks, const std::string& arguments) const {
    const Outcome run = regionmg(ranks, arguments);
    EXPECT_EQ(run.status, 0) << arguments << '\n' << run.errors;
    return run.number("iterations");
  }
};

TEST_F(Iterations, OfHardCoefficientsAreFewWithDefaultParameters) {
  for (const auto& [problem, most] : {std::pair{"aniso", 12},
                                      {"aniso-x --regions=2x2x2", 12},
                                      {"aniso-y --regions=1x3x1", 12},
                                      {"skew", 22},
                                      {"three-temperature", 22}})
    EXPECT_LE(of(2, std::string("--size=40 --problem=") + problem), most) << problem;
}

TEST_F(Iterations, OfTheReservoirAreFewWhereSeamsCutItsLines) {
  REGIONMG_SKIP_WITHOUT_DATA();
  EXPECT_LE(of(2, "--problem=reservoir --regions=1x2x2 --permeability='" +
                      testDataFile("spe10/spe_perm.dat.gz") + "'"),
            45);
}

TEST_F(Iterations, OfDisjointPartsAreFewerByDefaultThanUnderSsamg) {
  for (const std::string problem :
       {"cubes", "cubes-a", "cubes-b", "cubes-c", "three-point", "samr"}) {
    const std::string arguments = "--size=32 --problem=" + problem;
    const double published =
        of(2, arguments + " --set='structured: algorithm=SSAMG; structured: max levels=6'");
    EXPECT_LE(published, 18) << problem;
    EXPECT_LE(of(2, arguments), std::min(published, 12.0)) << problem;
  }
}

TEST_F(Iterations, OfABareMatrixAreThoseWithItsLayout) {
  for (const std::string problem : {"jumps", "aniso", "three-temperature"}) {
    const double withLayout = of(2, "--size=24 --write-system=s --tol=1e-8 --problem=" + problem);
    EXPECT_EQ(of(2, "--matrix=s-A.mtx --rhs=s-b.mtx"), withLayout) << problem;
  }
}

}  // namespace
}  // namespace RegionMG::Test
