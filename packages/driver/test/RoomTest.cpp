#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_Room.hpp"
#include "RegionMGDriver_TestTools.hpp"

namespace RegionMG::Driver {
namespace {

/// Whether setup is refused when each rank may map only so many more copies of its rows.
bool isRefused(const System& system, double matrices) {
  const double spare = matrices * static_cast<double>(bytesOf(*system.A)) / world()->getSize();
  double pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  rlimit usual{};
  getrlimit(RLIMIT_AS, &usual);
  const double mapped = pages * static_cast<double>(sysconf(_SC_PAGESIZE));
  const rlimit tight{static_cast<rlim_t>(mapped + spare), usual.rlim_max};
  setrlimit(RLIMIT_AS, &tight);
  bool refused = false;
  try {
    requireRoomForSetup(system, *world());
  } catch (const InputError&) {
    refused = true;
  }
  setrlimit(RLIMIT_AS, &usual);
  return refused;
}

TEST(Room, AnAlgebraicSetupIsRefusedWhereAStructuredOneIsNot) {
#ifdef REGIONMG_SANITIZE
  GTEST_SKIP() << "the address sanitizer cannot run under a limit on the address space";
#endif
  System system = buildProblem({"laplace", cube(64)}, world());
  EXPECT_FALSE(isRefused(system, 1.5));
  system.parameters.set("structured: algorithm", "None");
  EXPECT_TRUE(isRefused(system, 1.5));
  EXPECT_FALSE(isRefused(system, 6));
}

}  // namespace
}  // namespace RegionMG::Driver
