#ifndef REGIONMGFOREST_LEAVES_HPP
#define REGIONMGFOREST_LEAVES_HPP

#include <algorithm>

#include "RegionMGForest_Trees.hpp"
#include "RegionMG_Communicator.hpp"
#include "RegionMG_Forest.hpp"

namespace RegionMG::Details::Adaptive {

/// A cell of the hierarchy, with its index among this rank's leaves if it is one.
struct LevelCell : Cell {
  int leaf;

  bool isLeaf() const { return leaf >= 0; }
};

/// A forest at one moment, as one rank knows it.
struct Leaves {
  Communicator comm;
  std::shared_ptr<const Trees> trees;
  std::vector<Cell> cells;  ///< This rank's, along the Z curve.
  std::vector<Key> starts;  ///< Where the stretch of each rank begins.
  long long total = 0;
  int levels = 0;

  /// The rank whose leaf holds a place. For a cell's corner, that is its first child's rank.
  int rankAt(Key key) const {
    if (starts.size() == 1) return 0;
    for (int& x : key.at) x = std::min(x, rootLength - 1);
    return static_cast<int>(std::upper_bound(starts.begin(), starts.end(), key) - starts.begin()) -
           1;
  }

  /// This rank's cells of each level. A parent belongs to the rank of its first child.
  std::vector<std::vector<LevelCell>> byLevel() const;

  /// Collective.
  PartitionModel partitionModel(int ranks) const;
};

/// The first leaf of a rank, among equal stretches: total rank / ranks, rounded up.
inline long long firstLeafOf(long long rank, long long ranks, long long total) {
  return total / ranks * rank + (total % ranks * rank + ranks - 1) / ranks;
}

}  // namespace RegionMG::Details::Adaptive

#endif
