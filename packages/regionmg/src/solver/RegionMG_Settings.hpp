#ifndef REGIONMG_SETTINGS_HPP
#define REGIONMG_SETTINGS_HPP

#include "RegionMG_CoarseningSettings.hpp"
#include "RegionMG_Level.hpp"
#include "RegionMG_Smoother.hpp"
#include "RegionMG_Unknowns.hpp"

namespace RegionMG::Details {

enum class Verbosity { None, Low, Medium, High, Extreme };

struct LevelSettings {
  CoarseningSettings coarsening;  ///< How this level is made.
  PerRegion<SmootherSettings> pre;
  PerRegion<SmootherSettings> post;
  SmootherSettings coarse;  ///< If it is the coarsest. The type may name a direct solver.
};

/// The parameters, checked and parsed.
struct Settings {
  int maxLevels = 0;
  int maxStructuredLevels = 0;
  int coarseMaxSize = 0;
  int equations = 1;
  int coordinateAxes = 0;  ///< So many of the near-null vectors, the last, are coordinates instead.
  Ordering ordering = Ordering::Auto;
  CycleType cycle = CycleType::Auto;
  Verbosity verbosity = Verbosity::Low;
  Precision precision = Precision::Mixed;
  bool maybeSymmetric = true;
  bool reusesCoarseLevels = false;
  std::vector<int> dimensions;
  LevelSettings usual;
  std::map<int, LevelSettings> levels;
  std::vector<std::string> warnings;

  /// Those of all levels.
  std::vector<AggregationSettings> aggregations() const {
    std::vector<AggregationSettings> all = {usual.coarsening.algebraic.aggregation};
    for (const auto& level : levels) all.push_back(level.second.coarsening.algebraic.aggregation);
    return all;
  }

  const LevelSettings& at(int level) const {
    const auto found = levels.find(level);
    return found == levels.end() ? usual : found->second;
  }
};

}  // namespace RegionMG::Details

#endif
