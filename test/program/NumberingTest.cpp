#include "RegionMG_Program.hpp"

namespace RegionMG::Test {
namespace {

using Numberings = ProgramTest;

TEST_F(Numberings, TheWrittenSolutionSolvesTheWrittenSystem) {
  for (const std::string problem :
       {"trilinear --size=12 --numbering=morton", "triquadratic --size=5 --numbering=rcm",
        "ocean --size=20x18x6 --numbering=random", "porous --size=18 --numbering=natural --bare",
        "vortex --size=12 --numbering=rcm --bare", "cubes --size=8 --numbering=morton",
        "three-temperature --size=8 --numbering=component --bare"}) {
    SCOPED_TRACE(problem);
    const Outcome run =
        regionmg(3, "--problem=" + problem + " --tol=1e-8 --output=x.mtx --write-system=s");
    ASSERT_EQ(run.status, 0) << run.errors;
    EXPECT_LE(
        residualOfFiles(scratch.path("s-A.mtx"), scratch.path("s-b.mtx"), scratch.path("x.mtx")),
        1.01e-8);
  }
}

}  // namespace
}  // namespace RegionMG::Test
