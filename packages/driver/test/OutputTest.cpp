#include <sys/resource.h>

#include <csignal>

#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_MatrixFiles.hpp"
#include "RegionMGDriver_Report.hpp"
#include "RegionMGDriver_TestTools.hpp"
#include "RegionMG_ScratchFolder.hpp"

namespace RegionMG::Driver {
namespace {

TEST(Output, AWriteThatFailsHalfwayLeavesTheOldFileAndNoOther) {
  const RegionMG::Test::ScratchFolder scratch;
  const std::string path = scratch.write("A.mtx", "earlier result");
  const System system = buildProblem({"jumps", cube(12)}, world());

  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit tight{20000, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tight);
  std::string message;
  try {
    writeMatrix(path, *system.A, *world());
  } catch (const InputError& error) {
    message = error.what();
  }
  setrlimit(RLIMIT_FSIZE, &usual);

  EXPECT_PRED_FORMAT2(testing::IsSubstring, "cannot write", message);
  EXPECT_EQ(RegionMG::Test::contentsOf(path), "earlier result");
  EXPECT_EQ(scratch.fileCount(), 1);
}

TEST(Output, ANameStaysOneTextInTheReport) {
  const auto expectAs = [](const std::string& name, const std::string& written) {
    Report report;
    report.system = name;
    report.summary.notes = {name};
    const std::string json = toJson(report);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "\"system\": \"" + written + "\",\n", json);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "\"notes\": [\"" + written + "\"],\n", json);
  };
  expectAs("007", "007");
  expectAs(R"(a", "converged": true, "b\)", R"(a\", \"converged\": true, \"b\\)");
  expectAs("two\nlines\x1b", R"(two\u000alines\u001b)");
  expectAs("träger-€-𝛑", "träger-€-𝛑");
  // Latin-1, a character cut short, an overlong one and a surrogate are not UTF-8.
  expectAs("tr\xE4ger", "tr\uFFFDger");
  expectAs("\xE2\x82", "\uFFFD\uFFFD");
  expectAs("\xC0\xA2", "\uFFFD\uFFFD");
  expectAs("\xED\xA0\x80", "\uFFFD\uFFFD\uFFFD");
}

}  // namespace
}  // namespace RegionMG::Driver
