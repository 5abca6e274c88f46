#include <filesystem>

#include "RegionMG_Program.hpp"

namespace RegionMG::Test {
namespace {

using Xml = ProgramTest;

const std::string problem = "--problem=smooth --size=20 --xml=p.xml";

std::string parameter(const char* name, const char* type, const char* value) {
  return std::string("  <Parameter name=\"") + name + "\" type=\"" + type + "\" value=\"" + value +
         "\"/>\n";
}

std::string list(const char* name, const std::string& contents) {
  return std::string("<ParameterList name=\"") + name + "\">\n" + contents + "</ParameterList>\n";
}

TEST_F(Xml, AFileAsPeopleSaveItGivesTheHistoryOfTheCleanOne) {
  const auto options = [](const char* smoother, const char* typeOfRatio) {
    return parameter("coarse: max size", "int", "50") +
           parameter("smoother: type", "string", smoother) +
           list("smoother: params", parameter("chebyshev: ratio eigenvalue", typeOfRatio, "9"));
  };
  std::string saved = "\xFF\xFE";
  for (const char letter : "<?xml version=\"1.0\" encoding=\"UTF-16\"?>\n<!-- <ours> -->\n" +
                               list("all", list("RegionMG", options("Chebyshev", "int"))))
    saved += letter == '\n' ? std::string{'\r', 0, '\n', 0} : std::string{letter, 0};

  for (const int ranks : {1, 3}) {
    scratch.write("p.xml", list("p", options("CHEBYSHEV", "double")));
    const Outcome clean = regionmg(ranks, problem);
    scratch.write("p.xml", saved);
    const Outcome run = regionmg(ranks, problem);
    ASSERT_EQ(run.status, 0) << run.errors;
    EXPECT_GE(occurrences(run.json, "Chebyshev"), 2);
    EXPECT_EQ(run.numbers("residual_history"), clean.numbers("residual_history"));
  }
}

TEST_F(Xml, MueLusShortFormWorksUnchanged) {
  scratch.write(
      "p.xml",
      list("MueLu",
           parameter("verbosity", "string", "high") +
               parameter("problem: type", "string", "Poisson-3D") +
               parameter("number of equations", "int", "1") + parameter("max levels", "int", "9") +
               parameter("max levels", "int", "3") + ">" +
               parameter("coarse: max size", "int", "20") +
               parameter("coarse: type", "string", "SuperLU") +
               parameter("multigrid algorithm", "string", "sa") +
               parameter("sa: damping factor", "double", "1.33") +
               parameter("transpose: use implicit", "bool", "true") +
               parameter("aggregation: type", "string", "uncoupled") +
               parameter("aggregation: drop tol", "double", "0.01") +
               parameter("smoother: type", "string", "RELAXATION") +
               list("smoother: params",
                    parameter("relaxation: type", "string", "Symmetric Gauss-Seidel") +
                        parameter("relaxation: zero starting solution", "bool", "true")) +
               list("level 1",
                    parameter("smoother: type", "string", "CHEBYSHEV") +
                        list("smoother: params", parameter("chebyshev: degree", "int", "3"))) +
               parameter("repartition: enable", "bool", "true") +
               parameter("repartition: partitioner", "string", "zoltan2") +
               list("repartition: params", parameter("algorithm", "string", "multijagged"))));
  for (const int ranks : {1, 3}) {
    const Outcome run = regionmg(ranks, problem);
    ASSERT_EQ(run.status, 0) << run.errors;
    EXPECT_EQ(run.levels(), 3);
    EXPECT_EQ(occurrences(run.json, "Chebyshev"), 1);
    EXPECT_EQ(occurrences(run.errors, "aggregation: type"), 1) << run.errors;
  }
}

TEST_F(Xml, MueLusFactoryFormIsToldWhatToWriteInstead) {
  scratch.write("p.xml",
                list("MueLu", list("Factories", list("mySmoother", parameter("factory", "string",
                                                                             "TrilinosSmoother"))) +
                                  list("Hierarchy", parameter("max levels", "int", "3"))));
  expectRefusal(problem, "write the short form");
}

TEST_F(Xml, BadFilesAreNamed) {
  expectRefusal(problem, "p.xml: cannot open");
  scratch.write("p.xml", list("p", parameter("max levels", "string", "3")));
  expectRefusal(problem, "\"max levels\" must be an int");
  std::string deep;
  for (int depth = 0; depth < 33; ++depth) deep = list("/>", deep);
  scratch.write("p.xml", deep);
  expectRefusal(problem, "more than 32 deep");
}

TEST_F(Xml, EveryExampleFileSolvesOnSeveralLevels) {
  int files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(REGIONMG_EXAMPLES)) {
    if (entry.path().extension() != ".xml") continue;
    SCOPED_TRACE(entry.path());
    ++files;
    const Outcome run =
        regionmg(2, "--problem=cubes --size=12 --set='coarse: max size=50' --xml='" +
                        entry.path().string() + "'");
    EXPECT_EQ(run.status, 0) << run.errors;
    EXPECT_EQ(run.errors, "");
    EXPECT_GE(run.levels(), 3);
  }
  EXPECT_GT(files, 0);
}

}  // namespace
}  // namespace RegionMG::Test
