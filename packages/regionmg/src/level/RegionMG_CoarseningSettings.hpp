#ifndef REGIONMG_COARSENINGSETTINGS_HPP
#define REGIONMG_COARSENINGSETTINGS_HPP

#include <map>
#include <optional>

#include "RegionMG_AlgebraicSettings.hpp"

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
  bool interpolationIsAuto = true;
  bool algorithmIsAuto = true;
  bool ssamg = false;
  bool skip = false;  ///< SSAMG relaxes once per full coarsening.
};

/// How one level is made from the one before.
struct CoarseningSettings {
  PerRegion<StructuredSettings> structured;
  int rate = 2;
  bool allowBoxes = true;
  AlgebraicSettings algebraic;
};

}  // namespace RegionMG::Details

#endif
