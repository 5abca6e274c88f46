#ifndef REGIONMG_LAYERSTATE_HPP
#define REGIONMG_LAYERSTATE_HPP

#include "RegionMG_SeamGraph.hpp"

namespace RegionMG::Details {

/// What a segment is asked to do, in an order in which the least of several wishes suits all.
enum Wish : long long { keepAll, keepEnds, dropOpenEnd };

/// The layers that each segment has on one level, and the choice of the next level's.
class LayerState {
 public:
  explicit LayerState(const SeamGraph& graph);

  /// Coarsens each segment by its Wish, and returns each box's layers.
  std::vector<BoxCoarsening> coarsen(const std::vector<long long>& wanted, int rate, int boxes);

  const SeamGraph& graph() const { return *graph_; }

 private:
  const SeamGraph* graph_;
  std::vector<std::vector<int>> layers_;  ///< Finest-level distances, in the segment's direction.
};

}  // namespace RegionMG::Details

#endif
