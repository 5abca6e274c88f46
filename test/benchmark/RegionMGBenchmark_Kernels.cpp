#include "RegionMGBenchmark_Kernels.hpp"

#include "RegionMG_Multigrid.hpp"

namespace RegionMG::Benchmark {
namespace {

using namespace Details;

double bytesRead(const LevelPart& part) {
  return static_cast<double>(part.bytes()) - part.repeatedBytes();
}

/// Each array that a kernel reads counts once, and so does each that it writes, as in STREAM.
/// The vectors are zero and stay so, which lets floats and doubles take turns in their storage.
void addKernels(const Multigrid& multigrid, std::size_t elementBytes,
                std::vector<Kernel>& kernels) {
  const Hierarchy& hierarchy = multigrid.hierarchy();
  const RegionMatrix& A = hierarchy.matrix(0);
  const Level& stored = hierarchy.levels().front();
  const auto vector = static_cast<double>(A.localRows() * elementBytes);
  const auto coarse = static_cast<double>(hierarchy.matrix(1).localRows() * elementBytes);
  const StencilMatrix& stencil = A.stencil();
  const auto distinct = [&](const Values& array) {
    return static_cast<double>(array.bytes()) - stencil.repeats().repeatedBytes(array);
  };
  const double matrix = distinct(stencil.couplings()) +
                        distinct(stencil.centers().retyped(elementBytes)) +
                        static_cast<double>(A.sparse() != nullptr ? A.sparse()->bytes() : 0);
  const auto add = [&](const std::string& name, double bytes, const auto& run) {
    const std::vector<Level>& levels = hierarchy.levelsFor(elementBytes);
    kernels.push_back({name + (elementBytes == sizeof(float) ? ", 32 bits" : ""), bytes,
                       [&levels, run] { run(levels[0], levels[1]); }});
  };
  if (elementBytes == sizeof(double))
    add("residual", matrix + 3 * vector,
        [&A](const Level& level, const Level&) { A.residual(level.b, level.x, level.r); });
  else if (multigrid.system().takesFloats())
    add("product", matrix + 2 * vector, [&multigrid](const Level& level, const Level&) {
      multigrid.system().multiply(level.x, level.r);
    });
  if (stored.pre)
    add("sweep and residual", matrix + bytesRead(*stored.pre) + 3 * vector,
        [](const Level& level, const Level&) {
          level.pre->smoothAndResidual(level.b, level.x, level.r, Guess::Zero);
        });
  if (stored.post)
    add("sweep", matrix + bytesRead(*stored.post) + 3 * vector,
        [](const Level& level, const Level&) {
          level.post->smooth(level.b, level.x, level.r, Guess::Current, Direction::Backward);
        });
  const double weights = bytesRead(*stored.transfer);
  add("restriction", weights + vector + coarse,
      [](const Level& level, const Level& next) { level.transfer->restrictTo(level.r, next.b); });
  add("prolongation", weights + 2 * vector + coarse, [](const Level& level, const Level& next) {
    level.transfer->prolongAndAdd(next.x, level.x);
  });
}

}  // namespace

std::vector<Kernel> kernelsOf(const Multigrid& multigrid) {
  const Hierarchy& hierarchy = multigrid.hierarchy();
  const Precision precision = hierarchy.matrix(0).precision();
  std::vector<Kernel> kernels;
  if (hierarchy.levels().front().isCoarsest() || precision == Precision::Single) return kernels;
  addKernels(multigrid, sizeof(double), kernels);
  if (precision == Precision::Mixed) addKernels(multigrid, sizeof(float), kernels);
  return kernels;
}

}  // namespace RegionMG::Benchmark
