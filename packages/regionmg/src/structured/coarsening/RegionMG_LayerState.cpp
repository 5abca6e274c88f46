#include "RegionMG_LayerState.hpp"

#include <cmath>
#include <numeric>

namespace RegionMG::Details {
namespace {

/// How many intervals each coarse interval takes. What does not divide evenly goes where the fine
/// intervals are widest, so that no thin layer survives from level to level.
std::vector<int> chooseGaps(const std::vector<int>& layers, int rate) {
  const int intervals = static_cast<int>(layers.size()) - 1;
  std::vector<int> gaps(intervals / rate, rate);
  const int rest = intervals % rate;
  if (rest == 0) return gaps;
  int best = 0;
  for (int at = 0; at + rest <= intervals; at += rate)
    if (layers[at + rest] - layers[at] >= layers[best + rest] - layers[best]) best = at;
  const auto odd = gaps.insert(gaps.begin() + best / rate, rest);
  if (rate == 3 && rest == 1 && gaps.size() > 1) *odd = *(best == 0 ? odd + 1 : odd - 1) = 2;
  return gaps;
}

/// For each layer of a segment, the weight of the next cell in its direction, or minus that of the
/// one before, from the centres of the cells. The ends lie on seams, and interpolate from their own
/// cell alone.
std::vector<double> offsetsFromCentre(const std::vector<int>& layers,
                                      const std::vector<int>& cellOf) {
  std::vector<double> centre(cellOf.back() + 1);
  std::vector<int> size(centre.size());
  for (std::size_t f = 0; f < layers.size(); ++f)
    centre[cellOf[f]] += (layers[f] - centre[cellOf[f]]) / ++size[cellOf[f]];
  std::vector<double> centreOffset(layers.size());
  for (std::size_t f = 1; f + 1 < layers.size(); ++f) {
    const double off = layers[f] - centre[cellOf[f]];
    const std::size_t toward = cellOf[f] + (off > 0 ? 1 : -1);
    if (off != 0 && toward < centre.size())
      centreOffset[f] = off / std::abs(centre[toward] - centre[cellOf[f]]);
  }
  return centreOffset;
}

}  // namespace

LayerState::LayerState(const SeamGraph& graph) : graph_(&graph) {
  for (const SeamGraph::Segment& segment : graph.segments()) {
    std::vector<int>& layers = layers_.emplace_back(segment.length + 1);
    std::iota(layers.begin(), layers.end(), 0);
  }
}

std::vector<BoxCoarsening> LayerState::coarsen(const std::vector<long long>& wanted, int rate,
                                               int boxes) {
  const AxisCoarsening firstLayer{{0}, {0}, {0}, {0}};
  std::vector<BoxCoarsening> result(boxes, {{firstLayer, firstLayer, firstLayer}});
  for (std::size_t s = 0; s < layers_.size(); ++s) {
    const SeamGraph::Segment& segment = graph_->segments()[s];
    const std::vector<int>& fine = layers_[s];
    const int intervals = static_cast<int>(fine.size()) - 1;
    AxisCoarsening& axis = result[segment.box].axes[segment.axis];
    const int origin = axis.kept.back();
    const auto inBox = [&](int at) { return origin + (segment.reversed ? intervals - at : at); };
    axis.linear.resize(origin + intervals + 1);
    axis.constant.resize(origin + intervals + 1);

    axis.centreOffset.resize(origin + intervals + 1);

    std::vector<int> coarse = {0};
    std::vector<int> cellOf = {0};
    const std::size_t firstNew = axis.kept.size();
    int at = 0;
    const bool dropsEnd = wanted[s] == dropOpenEnd && intervals % 2 == 1 && intervals > 1;
    for (const int gap : dropsEnd ? std::vector<int>(intervals / 2, 2)
                                  : chooseGaps(fine, wanted[s] != keepAll ? rate : 1)) {
      for (int f = at + 1; f < at + gap; ++f) {
        const double ahead = 1.0 * (fine[f] - fine[at]) / (fine[at + gap] - fine[at]);
        axis.linear[inBox(f)] = segment.reversed ? 1 - ahead : ahead;
        axis.constant[inBox(f)] = (ahead > 0.5) != segment.reversed ? 1 : 0;
        cellOf.push_back(static_cast<int>(coarse.size()) - (ahead > 0.5 ? 0 : 1));
      }
      cellOf.push_back(static_cast<int>(coarse.size()));
      axis.kept.push_back(inBox(segment.reversed ? at : at + gap));
      at += gap;
      coarse.push_back(fine[at]);
    }
    if (dropsEnd) cellOf.push_back(cellOf.back());
    const std::vector<double> centreOffset = offsetsFromCentre(fine, cellOf);
    for (int f = 0; f <= intervals; ++f)
      axis.centreOffset[inBox(f)] = segment.reversed ? -centreOffset[f] : centreOffset[f];
    std::sort(axis.kept.begin() + firstNew, axis.kept.end());
    layers_[s] = std::move(coarse);
  }
  return result;
}

}  // namespace RegionMG::Details
