#ifndef REGIONMG_NEARNULLSPACE_HPP
#define REGIONMG_NEARNULLSPACE_HPP

#include <algorithm>
#include <vector>

namespace RegionMG::Details {

/// The vectors that aggregation must reproduce, such as rigid-body modes, on the host. The nodes'
/// coordinates travel with them where the strength of couplings is judged by distance.
struct NearNullSpace {
  /// Zero stands for the constant of each equation, which needs no storage.
  int count = 0;
  int axes = 0;
  /// For each unknown or place in turn: `count` modes, and then `axes` coordinates.
  std::vector<double> values = {};

  std::size_t stride() const { return count + axes; }
  const double* coordinatesOf(std::size_t unknown) const {
    return values.data() + unknown * stride() + count;
  }

  /// The values at some places.
  NearNullSpace at(const std::vector<int>& places) const {
    NearNullSpace picked{count, axes};
    if (stride() == 0) return picked;
    picked.values.resize(places.size() * stride());
    for (std::size_t p = 0; p < places.size(); ++p)
      std::copy_n(&values[places[p] * stride()], stride(), &picked.values[p * stride()]);
    return picked;
  }
};

}  // namespace RegionMG::Details

#endif
