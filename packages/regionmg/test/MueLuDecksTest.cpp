// Lists as MueLu's users write them, against the same choices spelled out in RegionMG's terms.
#include <gmock/gmock.h>

#include <Tpetra_Core.hpp>

#include "RegionMG_ScratchFolder.hpp"
#include "Variants.hpp"

namespace RegionMG::Test {
namespace {

using testing::HasSubstr;
using Teuchos::ParameterList;

class Decks : public testing::Test {
 protected:
  /// The cycle's image of a fixed vector. The first rank's warnings are kept.
  Vector cycleOf(const ParameterList& list) {
    testing::internal::CaptureStderr();
    Preconditioner M;
    const std::string error = errorOf([&] { M = CreateTpetraPreconditioner(problem.A, list); });
    warnings = testing::internal::GetCapturedStderr();
    if (M.is_null()) throw InputError(error);
    summary = M->summary();
    return problem.apply(*M, randomVector(problem.model.size(), 1));
  }

  static ParameterList listOf(const std::string& assignments) {
    ParameterList list;
    setParameters(list, "coarse: max size=40;" + assignments);
    return list;
  }

  /// The deck gives the cycle of its plain form, with this warning or none.
  void expectSame(const std::string& deck, const std::string& plain, const std::string& warning) {
    SCOPED_TRACE(deck);
    const Vector expected = cycleOf(listOf(plain));
    EXPECT_EQ(cycleOf(listOf(deck)), expected);
    EXPECT_EQ(warnings, warning.empty() || !first ? "" : "RegionMG: warning: " + warning + '\n');
  }

  static std::string xmlOf(const std::string& contents) {
    return "<ParameterList name=\"MueLu\">" + contents + "</ParameterList>";
  }
  static std::string levels(int count) {
    return R"(<Parameter name="max levels" type="int" value=")" + std::to_string(count) + "\"/>";
  }

  Distributed problem{filledLattice({14, 12, 6}, {1, 10})};
  const bool first = Tpetra::getDefaultComm()->getRank() == 0;
  std::string warnings;
  Summary summary;
};

TEST_F(Decks, NamesOfAnyReleaseShareOneWarning) {
  expectSame(
      "aggregation: strength-of-connection: measure=signed; repartition: put on single proc=true;"
      "sa: nodal damping factor=1.0; smoother: type=CHEBYSHEV; level 1/max levels=2;"
      "smoother: params/chebyshev: use native spmv=true",
      "smoother: type=CHEBYSHEV",
      "\"aggregation: strength-of-connection: measure\", \"chebyshev: use native spmv\", \"level "
      "1/max levels\", \"repartition: put on single proc\", \"sa: nodal damping factor\" have no "
      "effect here");
}

TEST_F(Decks, ANearMissInAFamilyIsStillAnError) {
  for (const char* name : {"aggregation: drop tolerance", "aggregation: Drop Tol", "sa: damping",
                           "repartition: enabel", "smoother: typ", "coarse: maxsize"})
    EXPECT_THAT(errorOf([&] { validateParameters(ParameterList().set(name, 1)); }),
                HasSubstr("did you mean"))
        << name;
}

TEST_F(Decks, AWholeNumberStandsForADoubleAtAnyDepth) {
  const auto schwarz = [&](auto two, auto zero) {
    ParameterList list = listOf("smoother: type=SCHWARZ");
    ParameterList& params = list.sublist("smoother: params");
    params.set("subdomain solver name", "ILUT").set("schwarz: overlap level", 1);
    params.sublist("subdomain solver parameters")
        .set("fact: ilut level-of-fill", two)
        .set("fact: drop tolerance", zero);
    list.set("coarse: type", "BLOCK RELAXATION");
    list.sublist("coarse: params")
        .set("partitioner: type", "linear")
        .set("relaxation: damping factor", two / 2);
    return cycleOf(list);
  };
  EXPECT_EQ(schwarz(2, 0), schwarz(2.0, 0.0));
}

TEST_F(Decks, TheParameterFileOverridesTheList) {
  const ScratchFolder folder;
  const std::string file = folder.write("deck.xml", xmlOf(levels(2)));
  expectSame("max levels=5; cycle type=W; xml parameter file=" + file, "max levels=2; cycle type=W",
             "");
  EXPECT_EQ(summary.levels.size(), 2U);
  EXPECT_THAT(errorOf([&] { cycleOf(listOf("xml parameter file=absent.xml")); }),
              HasSubstr("absent.xml: cannot open"));
}

TEST_F(Decks, AParameterGivenTwiceIsNamed) {
  const ScratchFolder folder;
  cycleOf(listOf("xml parameter file=" + folder.write("deck.xml", xmlOf(levels(3) + levels(2)))));
  EXPECT_EQ(summary.levels.size(), 2U);
  EXPECT_EQ(warnings.find("\"max levels\" more than once") != std::string::npos, first);
}

TEST_F(Decks, AProblemTypeSetsWhatTheListLeavesOpen) {
  problem = Distributed(filledLattice({8, 7, 6}, {1, 10}, 2));
  const std::string algebraic = "structured: algorithm=none;";
  expectSame(algebraic + "problem: type=Elasticity-2D",
             algebraic + "number of equations=2; smoother: type=CHEBYSHEV; multigrid algorithm=sa",
             "");
  expectSame(algebraic + "problem: type=Poisson-3D; smoother: type=RELAXATION",
             algebraic + "smoother: type=RELAXATION; multigrid algorithm=sa", "");
  cycleOf(listOf(algebraic + "problem: type=MHD"));
  EXPECT_THAT(summary.levels[0].smoother, HasSubstr("SCHWARZ"));
  expectSame("problem: type=MHD; smoother: type=CHEBYSHEV",
             "smoother: type=CHEBYSHEV; multigrid algorithm=unsmoothed", "");
  expectSame("problem: type=Weather", "", "\"problem: type\" has no effect here");
}

TEST_F(Decks, TheNearestMethodStandsInForOneThatWeLack) {
  for (const std::string name : {"pg", "emin"})
    expectSame("structured: algorithm=none; multigrid algorithm=" + name,
               "structured: algorithm=none; multigrid algorithm=sa",
               "\"multigrid algorithm\" is " + name + ", which RegionMG lacks; sa takes its place");
  expectSame(
      "smoother: type=LINESMOOTHING_BANDEDRELAXATION", "smoother: type=LINE",
      "\"smoother: type\" is LINESMOOTHING_BANDEDRELAXATION, on lines that only MueLu finds; "
      "LINE takes its place");
}

TEST_F(Decks, EveryDirectSolverSolvesTheCoarsestLevel) {
  const Vector x = randomVector(problem.model.size(), 1);
  for (const std::string name :
       {"Amesos-KLU", "DIRECT", "Klu", "Umfpack", "MUMPS", "SuperLU_dist"}) {
    EXPECT_LT(distance(problem.model.times(
                           cycleOf(listOf("max levels=1; precision=full; coarse: type=" + name))),
                       x),
              1e-9)
        << name;
    const bool replaced =
        name[0] != 'A' && name[0] != 'D' && name[0] != 'K' && summary.levels[0].smoother == "KLU2";
    EXPECT_EQ(warnings.find("KLU2 takes its place") != std::string::npos, replaced && first)
        << name;
  }
}

TEST_F(Decks, ALevelChoosesTheCoarseSolverIfItIsTheLast) {
  const std::string own =
      "level 1/coarse: type=CHEBYSHEV; level 1/coarse: params/chebyshev: degree=5;";
  expectSame(own + "max levels=2",
             "max levels=2; coarse: type=CHEBYSHEV; coarse: params/chebyshev: degree=5", "");
  expectSame(own + "max levels=3", "max levels=3", "");
}

TEST_F(Decks, FixNullspaceSolvesASingularSystem) {
  problem = Distributed(filledLattice({14, 12, 6}, {1, 1, 0, 0}));
  EXPECT_LE(problem.iterations(*problem.precondition(
                "coarse: max size=40; coarse: type=Klu; coarse: params/fix nullspace=true")),
            14);
}

}  // namespace
}  // namespace RegionMG::Test
