#include "RegionMG_Coarsening.hpp"

#include <algorithm>
#include <utility>

namespace RegionMG::Details {
namespace {

/// The gap on both sides of a layer, or zero if they differ. The end of a box suits any gap.
int stepAt(const KeptLayer& layer) {
  if (layer.below == 0 || layer.above == 0) return layer.below + layer.above;
  return layer.below == layer.above ? layer.below : 0;
}

void addChunks(const KeptLayer* pencil, int count, std::vector<Chunk>& chunks) {
  for (int first = 0; first < count;) {
    const int step = stepAt(pencil[first]);
    int end = first + 1;
    while (runsOnHost && step != 0 && end < count && stepAt(pencil[end]) == step) ++end;
    chunks.push_back(end - first > 1 ? Chunk{first, end - first, step} : Chunk{first, 1, 0});
    first += chunks.back().count;
  }
}

}  // namespace

Coarsening::Coarsening(Grid fine, const std::vector<BoxCoarsening>& boxes)
    : fine_(std::move(fine)) {
  std::vector<Grid::Extent> extents;
  std::vector<Chunk> chunks;
  for (std::size_t b = 0; b < boxes.size(); ++b) {
    BoxTables tables{};
    Grid::Extent extent{{}, fine_.boxes()[b].region};
    for (int axis = 0; axis < 3; ++axis) {
      extent.axes[axis] = fine_.boxes()[b].axes[axis];
      tables.kept[axis] = static_cast<int>(kept_.size());
      tables.fine[axis] = static_cast<int>(layers_.size());
      extent.nodes[axis] = static_cast<int>(boxes[b].axes[axis].kept.size());
      addAxis(boxes[b].axes[axis]);
      for (std::size_t l = tables.kept[axis]; l < kept_.size(); ++l)
        reach_[axis] = std::max(reach_[axis], kept_[l].above - 1);
    }
    tables.firstChunk = static_cast<int>(chunks.size());
    addChunks(&kept_[tables.kept[0]], extent.nodes[0], chunks);
    tables.endChunk = static_cast<int>(chunks.size());
    tables.rule = boxes[b].rule;
    tables.lineAxis = boxes[b].lineAxis;
    tables_.push_back(tables);
    extents.push_back(extent);
  }
  coarse_ = Grid(extents);
  if (fine_.hasDead()) {
    std::vector<int> dead;
    coarse_.forEachLive([&](const Site& site, int position) {
      if (fine_.isDead(fine_.positionOf(fineSiteOf(site)))) dead.push_back(position);
    });
    coarse_.setDead(dead);
  }
  deviceTables_ = upload(tables_);
  deviceKept_ = upload(kept_);
  deviceLayers_ = upload(layers_);
  chunks_ = upload(chunks);
}

void Coarsening::addAxis(const AxisCoarsening& axis) {
  const std::vector<int>& kept = axis.kept;
  const int count = static_cast<int>(kept.size());
  for (int c = 0; c < count; ++c) {
    const int above = c + 1 < count ? kept[c + 1] - kept[c]
                                    : 2 * (static_cast<int>(axis.linear.size()) - 1 - kept[c]);
    kept_.push_back({kept[c], c > 0 ? kept[c] - kept[c - 1] : 0, above});
    for (int f = kept[c]; f < kept[c] + std::max(above, 1); ++f)
      layers_.push_back({c, axis.linear[f], axis.constant[f], axis.centreOffset[f]});
  }
}

CoarseningView Coarsening::view() const {
  return {fine_.view(),
          coarse_.view(),
          deviceTables_.data(),
          deviceKept_.data(),
          deviceLayers_.data(),
          chunks_.data(),
          {reach_[0], reach_[1], reach_[2]}};
}

Site Coarsening::cellOf(const Site& fine) const {
  Site cell{fine.box, {}};
  for (int axis = 0; axis < 3; ++axis) cell.at[axis] = coarseBelow(fine.box, axis, fine.at[axis]);
  return cell;
}

int Coarsening::droppedAxes(const Site& fine) const {
  const Site corner = fineSiteOf(cellOf(fine));
  int axes = 0;
  for (int axis = 0; axis < 3; ++axis)
    if (corner.at[axis] != fine.at[axis]) axes |= 1 << axis;
  return axes;
}

Site Coarsening::fineSiteOf(const Site& coarse) const {
  Site site{coarse.box, {}};
  for (int axis = 0; axis < 3; ++axis) site.at[axis] = kept(coarse.box, axis, coarse.at[axis]).fine;
  return site;
}

std::size_t Coarsening::bytes() const {
  return 2 * (bytesOf(tables_) + bytesOf(kept_) + bytesOf(layers_)) + bytesOf(chunks_);
}

}  // namespace RegionMG::Details
