#include "RegionMGBenchmark_Kernels.hpp"

#include "RegionMG_Multigrid.hpp"

namespace RegionMG::Benchmark {

std::vector<Kernel> kernelsOf(const Details::Multigrid& multigrid) {
  const Details::Level& finest = multigrid.hierarchy().levels().front();
  if (finest.isCoarsest()) return {};
  const std::size_t bytes = finest.matrix->bytes() + 3 * finest.x.bytes();
  return {{"residual", static_cast<double>(bytes),
           [&finest] { finest.matrix->residual(finest.b, finest.x, finest.r); }}};
}

}  // namespace RegionMG::Benchmark
