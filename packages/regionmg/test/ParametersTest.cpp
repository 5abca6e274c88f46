#include <gmock/gmock.h>

#include <Tpetra_Core.hpp>
#include <sstream>

#include "Distributed.hpp"
#include "RegionMG_ScratchFolder.hpp"

namespace RegionMG::Test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using Teuchos::ParameterList;

std::string errorIn(const std::string& assignments) {
  return errorOf([&] {
    ParameterList list;
    setParameters(list, assignments);
    validateParameters(list);
  });
}

/// Only the first rank's file is read.
ParameterList fromXml(const std::string& bytes) {
  const ScratchFolder folder;
  return readParameters(folder.write("options.xml", bytes), *Tpetra::getDefaultComm());
}

const char* const cleanXml = R"xml(<ParameterList name="options">
  <Parameter name="max levels" type="int" value="3"/>
  <Parameter name="grid: dimensions" type="Array(int)" value="{4, 5}"/>
  <Parameter name="repartition: enable" type="bool" value="FALSE"/>
  <ParameterList name="level 1">
    <Parameter name="sa: damping factor" type="int" value="1"/>
  </ParameterList>
</ParameterList>
)xml";

Summary summaryWith(const std::string& parameters) {
  Model model = tJunction({41, 41, 1}, 20, 20);
  fillMatrix(model, {}, 1);
  return Distributed(model).precondition("coarse: max size=20;" + parameters)->summary();
}

TEST(Parameters, TheValidListIsValidAndChangesNothing) {
  Model model = lattice({26, 26, 26});
  fillMatrix(model, {1, 100}, 1);
  const Distributed problem(model);
  const Vector x = randomVector(model.size(), 1);
  const auto M = CreateTpetraPreconditioner(problem.A, problem.layout, *getValidParameters());
  EXPECT_THAT(M->summary().notes.back(), HasSubstr("twice"));
  EXPECT_EQ(problem.apply(*M, x), problem.apply(*problem.precondition(), x));
}

TEST(Parameters, MistakesAreNamed) {
  EXPECT_THAT(errorIn("max level=3"), HasSubstr("did you mean \"max levels\""));
  EXPECT_THAT(errorIn("aggregation: drop toll=0.1"), HasSubstr("\"aggregation: drop tol\""));
  EXPECT_THAT(errorIn("smoother: params/relaxation: sweep=2"), HasSubstr("\"relaxation: sweeps\""));
  EXPECT_THAT(errorIn("max levels=0"), HasSubstr("\"max levels\" is 0, but must be at least 1"));
  EXPECT_THAT(errorIn("max levels=2.5"), HasSubstr("whole number"));
  EXPECT_THAT(errorIn("cycle type=X"), HasSubstr("one of auto, V, W, F"));
  EXPECT_THAT(errorIn("smoother: type=magic"), AllOf(HasSubstr("magic"), HasSubstr("CHEBYSHEV")));
  EXPECT_THAT(errorIn("coarse: type=magic"), HasSubstr("coarse: type"));
  EXPECT_THAT(errorIn("level 2/precision=full"), HasSubstr("cannot differ by level"));
  EXPECT_THAT(errorIn("grid: dimensions=2x2x2x2"), HasSubstr("needs 1 to 3"));
  EXPECT_THAT(errorIn("structured: coarsening rate=3; structured: interpolation=operator"),
              HasSubstr("linear or constant"));
  EXPECT_THAT(errorIn("Factories/x=1"), HasSubstr("short form"));
  EXPECT_THAT(errorOf([] { validateParameters(ParameterList().set("max levels", "3")); }),
              HasSubstr("must be an int"));
}

TEST(Parameters, MueLuNamesWithoutMeaningGetOneWarning) {
  testing::internal::CaptureStderr();
  summaryWith("aggregation: type=uncoupled; level 1/aggregation: type=uncoupled");
  EXPECT_EQ(testing::internal::GetCapturedStderr(),
            Tpetra::getDefaultComm()->getRank() == 0
                ? "RegionMG: warning: \"aggregation: type\" has no effect here\n"
                : "");
}

TEST(Parameters, LevelsAndRegionsOverrideTheList) {
  const Summary summary = summaryWith(
      "smoother: type=chebyshev; structured: interpolation=operator; level 1/smoother: "
      "type=relaxation;"
      "level 2/structured: interpolation=linear; level 2/region 1/smoother: type=auto");
  EXPECT_THAT(summary.levels[0].smoother, HasSubstr("Chebyshev"));
  EXPECT_THAT(summary.levels[1].smoother, HasSubstr("Gauss-Seidel"));
  EXPECT_THAT(summary.levels[2].smoother, AllOf(HasSubstr("Chebyshev"), HasSubstr("Gauss-Seidel")));
  EXPECT_EQ(summary.levels[0].coarsening, "StructMG (operator)");
  EXPECT_EQ(summary.levels[1].coarsening, "StructMG (linear)");

  EXPECT_EQ(summaryWith("level 0/structured: coarsening rate=3").levels[1].rows, 15 * 15);
  EXPECT_DOUBLE_EQ(summaryWith("region 2/structured: algorithm=none").structuredFraction,
                   1 - 400.0 / (41 * 41));
  EXPECT_EQ(summaryWith("structured: max levels=2").levels[2].boxes, 0);
  EXPECT_EQ(summaryWith("max levels=2").levels.size(), 2U);
  EXPECT_THAT(summaryWith("smoother: pre or post=pre").levels[0].smoother, HasSubstr("post: none"));
}

TEST(Parameters, XmlIsReadAsPeopleSaveIt) {
  const ParameterList clean = fromXml(cleanXml);
  EXPECT_EQ(clean.get<int>("max levels"), 3);
  EXPECT_FALSE(clean.get<bool>("repartition: enable"));
  validateParameters(clean);

  std::string windows;
  std::string little = "\xFF\xFE";
  std::string big = "\xFE\xFF";
  for (const char c : std::string(cleanXml)) {
    windows += c == '\n' ? "\r\n" : std::string(1, c);
    little += {c, 0};
    big += {0, c};
  }
  std::string wrapped = cleanXml;
  wrapped.replace(wrapped.find("options"), 7, "MueLu");
  for (const std::string& saved :
       {"\xEF\xBB\xBF" + windows, little, big, "<ParameterList>" + wrapped + "</ParameterList>",
        std::string("<?xml version=\"1.0\"?>\n<!-- \xC3\xA9 <a> -- -->\n") + cleanXml})
    EXPECT_TRUE(Teuchos::haveSameValues(fromXml(saved), clean)) << saved;
}

TEST(Parameters, BadXmlIsRefusedOnEveryRank) {
  const auto errorReading = [](const std::string& bytes) {
    return errorOf([&] { fromXml(bytes); });
  };
  std::string deep;
  for (int depth = 0; depth < 10000; ++depth) deep += "<ParameterList name=\"a\">";
  EXPECT_THAT(errorReading(""), HasSubstr("empty"));
  EXPECT_THAT(errorReading("max levels = 3"), HasSubstr("not XML"));
  EXPECT_THAT(errorReading(std::string(cleanXml, 100)), HasSubstr("cut short"));
  EXPECT_THAT(errorReading(deep), HasSubstr("nested"));
  EXPECT_THAT(errorReading("<ParameterList>\n<Parameter name=x/></ParameterList>"),
              HasSubstr("line 2"));
  EXPECT_THAT(
      errorReading(
          R"(<ParameterList><Parameter name="max levels" type="int" value="x"/></ParameterList>)"),
      HasSubstr("\"max levels\" must be a whole number"));
}

TEST(Parameters, TheReferencePageIsTheTable) {
  std::ostringstream table;
  printParameterReference(table, ReferenceFormat::Markdown);
  EXPECT_NE(contentsOf(REGIONMG_PARAMETER_PAGE).find(table.str()), std::string::npos)
      << "It should hold:\n"
      << table.str();
}

}  // namespace
}  // namespace RegionMG::Test
