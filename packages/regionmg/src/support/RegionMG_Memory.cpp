#include "RegionMG_Memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace RegionMG::Details {

double memoryAtHand(int ranksOnHost) {
  const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
  double bytes = page * static_cast<double>(sysconf(_SC_PHYS_PAGES));
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    double limit = 0;
    if (std::ifstream(path) >> limit) bytes = std::min(bytes, limit);
  }
  bytes /= ranksOnHost;

  // Linux lists the pages in use: first all that are mapped, and sixth those of data.
  double pages[6] = {};
  std::ifstream usage("/proc/self/statm");
  for (double& count : pages) usage >> count;
  const auto respect = [&](auto resource, double pagesInUse) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur) - page * pagesInUse);
  };
  respect(RLIMIT_AS, pages[0]);
  respect(RLIMIT_DATA, pages[5]);
  return std::max(bytes, 0.0);
}

}  // namespace RegionMG::Details
