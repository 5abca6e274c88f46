#ifndef REGIONMGBENCHMARK_SETTINGS_HPP
#define REGIONMGBENCHMARK_SETTINGS_HPP

#include <optional>
#include <string>
#include <vector>

#include "RegionMGBenchmark_Race.hpp"
#include "RegionMGDriver_CommandLine.hpp"
#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_Numbering.hpp"

namespace RegionMG::Benchmark {

/// The command line of regionmg_benchmark.
struct Settings {
  std::vector<std::string> rows;
  std::vector<std::string> problems;
  std::vector<std::string> meshes;
  std::vector<std::string> solvers;
  ProblemRequest request;
  bool bare = false;
  std::optional<Numbering> numbering;
  std::string assignments;
  std::string belosCg = "Block CG";
  std::string data = defaultDataFolder();
  std::string results;
  std::string peersFrom;
  std::string markdown;
  std::string chart;
  Rules rules;
  int maxIterations = 300;
  bool kernels = true;
  bool reportOnly = false;
  bool iterationsTable = false;
  bool requireConvergence = false;
  bool help = false;
};

/// The options, which write into the settings.
std::vector<Option> optionTable(Settings& s);

}  // namespace RegionMG::Benchmark

#endif
