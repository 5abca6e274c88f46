#ifndef REGIONMGBENCHMARK_KERNELS_HPP
#define REGIONMGBENCHMARK_KERNELS_HPP

#include <functional>
#include <string>
#include <vector>

namespace RegionMG::Details {
class Multigrid;
}

namespace RegionMG::Benchmark {

struct Kernel {
  std::string name;
  double bytes;               ///< What one run must read and write on this rank.
  std::function<void()> run;  ///< Collective.
};

/// The same list on every rank. The kernels work on the multigrid's own storage.
std::vector<Kernel> kernelsOf(const Details::Multigrid& multigrid);

}  // namespace RegionMG::Benchmark

#endif
