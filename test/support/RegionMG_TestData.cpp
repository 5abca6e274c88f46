#include "RegionMG_TestData.hpp"

#include <string_view>

namespace RegionMG::Test {

bool haveTestData() { return !std::string_view(REGIONMG_TEST_DATA_DIR).empty(); }

std::string testDataFile(const std::string& name) { return REGIONMG_TEST_DATA_DIR "/" + name; }

}  // namespace RegionMG::Test
