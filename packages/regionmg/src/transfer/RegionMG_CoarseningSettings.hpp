#ifndef REGIONMG_COARSENINGSETTINGS_HPP
#define REGIONMG_COARSENINGSETTINGS_HPP

#include <map>
#include <optional>

#include "RegionMG_Factories.hpp"

namespace RegionMG::Details {

/// A setting, and the regions that override it.
template <class T>
struct PerRegion {
  T usual;
  std::map<int, T> overrides;

  const T& in(int region) const {
    const auto found = overrides.find(region);
    return found == overrides.end() ? usual : found->second;
  }
};

struct StructuredSettings {
  StructuredFactory factory;  ///< Empty for "none".
  Interpolation interpolation = Interpolation::Operator;
};

struct AggregationSettings {
  bool smoothed = true;
  double damping = 4.0 / 3;
  std::optional<double> dropTolerance;  ///< Without one, strength is judged row by row.
};

/// How one level is made from the one before.
struct CoarseningSettings {
  PerRegion<StructuredSettings> structured;
  int rate = 2;
  bool allowBoxes = true;
  AggregationSettings aggregation;
  AlgebraicFactory algebraicFactory;  ///< A user's, in place of aggregation.
  std::string algebraicName;
  int leastRowsPerRank = 0;  ///< Smaller algebraic levels move onto fewer ranks.
};

}  // namespace RegionMG::Details

#endif
