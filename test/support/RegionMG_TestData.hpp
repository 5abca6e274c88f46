#ifndef REGIONMG_TESTDATA_HPP
#define REGIONMG_TESTDATA_HPP

#include <gtest/gtest.h>

#include <string>

namespace RegionMG::Test {

/// Whether the build was configured with RegionMG_TEST_DATA_DIR.
bool haveTestData();

/// The path of a file in that folder, such as "matrices/nos7.mtx".
std::string testDataFile(const std::string& name);

}  // namespace RegionMG::Test

/// Ends the calling test as skipped when there is no data folder.
#define REGIONMG_SKIP_WITHOUT_DATA() \
  if (!RegionMG::Test::haveTestData()) GTEST_SKIP() << "RegionMG_TEST_DATA_DIR is not set"

#endif
