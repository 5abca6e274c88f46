#include "RegionMGBenchmark_Builds.hpp"

#include <HYPRE_config.h>

#include <Kokkos_Core.hpp>
#include <sstream>

namespace RegionMG::Benchmark {
namespace {

/// The flags that bear on speed, each once.
std::string tuningOf(const char* flags) {
  std::istringstream in(flags);
  std::string kept = " ";
  for (std::string flag; in >> flag;)
    for (const char* start : {"-O", "-m", "-fopenmp", "-fno-", "-ffast", "-flto", "-fsanitize"})
      if (flag.rfind(start, 0) == 0 && kept.find(' ' + flag + ' ') == std::string::npos)
        kept += flag + ' ';
  if (kept == " ") return " no flags for speed";
  kept.pop_back();
  return kept + (kept.find(" -march") == std::string::npos ? ", for a generic processor" : "");
}

#ifdef HYPRE_USING_OPENMP
constexpr const char* hypreThreads = "with";
#else
constexpr const char* hypreThreads = "without";
#endif

}  // namespace

std::vector<std::string> describeBuilds() {
  return {"RegionMG: " REGIONMG_COMPILER " with" + tuningOf(REGIONMG_FLAGS) + ".",
          "MueLu, Belos and Tpetra: Trilinos " REGIONMG_TRILINOS " on Kokkos's " +
              std::string(Kokkos::DefaultExecutionSpace::name()) + " back end, with" +
              tuningOf(REGIONMG_TRILINOS_FLAGS) + ".",
          "hypre: " HYPRE_RELEASE_VERSION " as installed, " + std::string(hypreThreads) +
              " OpenMP. It does not record its flags; distributions build it for a generic "
              "processor."};
}

}  // namespace RegionMG::Benchmark
